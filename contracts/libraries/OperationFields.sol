// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

/// @notice Reads an operation's dynamic fields without Solidity's check of their offsets.
/// @dev Only for an operation that the EntryPoint has encoded, or whose caller can harm nobody but itself.
library OperationFields {
    function callDataOf(PackedUserOperation calldata userOp) internal pure returns (bytes calldata field) {
        assembly ("memory-safe") {
            let start := add(userOp, calldataload(add(userOp, 0x60)))
            field.offset := add(start, 32)
            field.length := calldataload(start)
        }
    }

    function paymasterAndDataOf(PackedUserOperation calldata userOp) internal pure returns (bytes calldata field) {
        assembly ("memory-safe") {
            let start := add(userOp, calldataload(add(userOp, 0xe0)))
            field.offset := add(start, 32)
            field.length := calldataload(start)
        }
    }

    function signatureOf(PackedUserOperation calldata userOp) internal pure returns (bytes calldata field) {
        assembly ("memory-safe") {
            let start := add(userOp, calldataload(add(userOp, 0x100)))
            field.offset := add(start, 32)
            field.length := calldataload(start)
        }
    }
}
