// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

contract Counter {
    uint256 count;

    function step() public {
        if (count < 20) count += 1;
    }

    function check() public view {
        assert(count <= 20); // holds
        assert(count != 3); // fails
    }
}
