// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

contract Queue {
    uint256[] items;
    uint256 pushed;
    uint256 popped;

    function push(uint256 item) public {
        require(item > 0);
        items.push(item);
        pushed += 1;
    }

    function pop() public {
        require(items.length > 0);
        items.pop();
        popped += 1;
    }

    function check(uint256 i) public view {
        assert(items.length + popped == pushed); // holds
        require(i < items.length);
        assert(items[i] > 0); // holds
        assert(i < 2 || items[i] != items[0] + 7); // fails
    }
}
