// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";

import {QuirkyToken} from "../../mocks/Tokens.sol";

/// @notice Takes and gives what it was told to, whatever the swap asks for, and reports a huge output.
contract RogueRouter {
    QuirkyToken private immutable SOLD;
    QuirkyToken private immutable BOUGHT;
    uint256 private taken;
    uint256 private given;
    address private callee;
    bytes private callback;

    constructor(QuirkyToken sold, QuirkyToken bought) {
        (SOLD, BOUGHT) = (sold, bought);
    }

    fallback(bytes calldata) external returns (bytes memory) {
        if (callee != address(0)) Address.functionCall(callee, callback);
        SOLD.transferFrom(msg.sender, address(this), taken);
        BOUGHT.mint(msg.sender, given);
        return abi.encode(type(uint256).max);
    }

    function setAmounts(uint256 taken_, uint256 given_) external {
        (taken, given) = (taken_, given_);
    }

    function setCallback(address callee_, bytes calldata callback_) external {
        (callee, callback) = (callee_, callback_);
    }
}
