// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC4337Factory} from "solady/src/accounts/ERC4337Factory.sol";

import {SoladyAccount} from "./SoladyAccount.sol";

/// @notice Solady's factory, which here also deploys its implementation.
contract SoladyAccountFactory is ERC4337Factory {
    constructor() ERC4337Factory(address(new SoladyAccount())) {}
}
