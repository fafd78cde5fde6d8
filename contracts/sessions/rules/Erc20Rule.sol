// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ISessionRule} from "../../interfaces/ISessionRule.sol";
import {Limit} from "../../libraries/Limit.sol";
import {Erc20Check} from "./Erc20Check.sol";

/// @notice Lets a session transfer one token, and approve it to named spenders, under one limit.
/// @dev `Erc20Check` gives the form of its data.
contract Erc20Rule is ISessionRule {
    function validateSessionUserOp(address, address target, uint256 value, bytes calldata callData, bytes calldata rule)
        external
        pure
        returns (uint256, Limit)
    {
        return Erc20Check.run(target, value, callData, rule);
    }
}
