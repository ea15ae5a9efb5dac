// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

contract Ledger {
    mapping(uint256 => uint256) accounts;

    function deposit(uint256 amount) public {
        require(amount < 100);
        accounts[1] += amount;
        accounts[0] += amount;
    }

    function borrow(uint256 amount) public {
        require(amount < 100);
        accounts[2] += amount;
        accounts[0] += amount;
    }

    function check() public view {
        assert(accounts[0] == accounts[1] + accounts[2]); // holds
        assert(accounts[3] == 0); // holds
        assert(accounts[2] < 450); // fails
    }
}
