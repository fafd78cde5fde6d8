// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Limit} from "../libraries/Limit.sol";

/// @dev Where a session's signature starts in the current calldata, once `SessionSignature` has checked its length.
type SessionHead is uint256;

using SessionHeadLib for SessionHead global;

/// @notice Reads `terms(102) ‖ key(20) ‖ time(6)` in place.
/// @dev The terms are `salt(12) ‖ paymaster(20) ‖ nativeLimit(32) ‖ gasLimit(32) ‖ periodsStart(6)`.
library SessionHeadLib {
    uint256 private constant TERMS_LENGTH = 102;

    function paymaster(SessionHead self) internal pure returns (address value) {
        assembly ("memory-safe") {
            value := shr(96, calldataload(add(self, 12)))
        }
    }

    function nativeLimit(SessionHead self) internal pure returns (Limit value) {
        assembly ("memory-safe") {
            value := calldataload(add(self, 32))
        }
    }

    function gasLimit(SessionHead self) internal pure returns (Limit value) {
        assembly ("memory-safe") {
            value := calldataload(add(self, 64))
        }
    }

    function periodsStart(SessionHead self) internal pure returns (uint48 value) {
        assembly ("memory-safe") {
            value := shr(208, calldataload(add(self, 96)))
        }
    }

    /// @return value The key that the session's id names.
    function key(SessionHead self) internal pure returns (address value) {
        assembly ("memory-safe") {
            value := shr(96, calldataload(add(self, TERMS_LENGTH)))
        }
    }

    /// @return value When the sender says that it is. The validity window makes the EntryPoint check that.
    function time(SessionHead self) internal pure returns (uint48 value) {
        assembly ("memory-safe") {
            value := shr(208, calldataload(add(self, 122)))
        }
    }

    /// @return hash `keccak256(root ‖ terms)`: all that a session may do.
    function policyHash(SessionHead self, bytes32 root) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            let scratch := mload(0x40)
            mstore(scratch, root)
            calldatacopy(add(scratch, 32), self, TERMS_LENGTH)
            hash := keccak256(scratch, add(32, TERMS_LENGTH))
        }
    }

    /// @return hash `keccak256(keccak256(salt ‖ leaf))`
    function hashLeaf(SessionHead self, bytes calldata leaf) internal pure returns (bytes32 hash) {
        assembly ("memory-safe") {
            let scratch := mload(0x40)
            mstore(scratch, calldataload(self))
            calldatacopy(add(scratch, 12), leaf.offset, leaf.length)
            mstore(0, keccak256(scratch, add(12, leaf.length)))
            hash := keccak256(0, 32)
        }
    }
}
