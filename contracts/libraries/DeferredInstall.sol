// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EfficientHashLib} from "solady/src/utils/EfficientHashLib.sol";

import {AbiSlice} from "./AbiSlice.sol";
import {AccountDomain} from "./AccountDomain.sol";

/// @notice The form in which an operation carries a signed install, and the digest that is signed.
/// @dev The install ends the operation's calldata, which the new validation's key signs, so a bundler can neither strip
/// nor swap it: `calls ‖ payload ‖ payloadLength(4) ‖ marker(8)`.
/// - payload: `config(25) ‖ deadline(6) ‖ installDataLength(4) ‖ signatureLength(4) ‖ installData ‖ signature ‖ lists`
/// - lists: `abi.encode(selectors, hooks)`, or nothing if there are none
///
/// The functions that take a `payload` rely on the lengths that `payloadOf` has checked.
library DeferredInstallLib {
    uint256 private constant MARKER = uint256(keccak256("mortise.deferred-install")) >> 192;
    uint256 private constant TRAILER_LENGTH = 12;
    uint256 private constant HEAD_LENGTH = 39;
    bytes32 private constant EMPTY_LIST_HASH = keccak256("");
    bytes32 private constant TYPEHASH = keccak256(
        "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)"
    );

    function isCarriedBy(bytes calldata callData) internal pure returns (bool) {
        uint256 ending;
        assembly ("memory-safe") {
            ending := shr(192, calldataload(sub(add(callData.offset, callData.length), 8)))
        }
        return callData.length >= TRAILER_LENGTH && ending == MARKER;
    }

    /// @dev `isCarriedBy` must hold.
    function payloadOf(bytes calldata callData) internal pure returns (bytes calldata payload) {
        bool fits;
        assembly ("memory-safe") {
            let end := sub(add(callData.offset, callData.length), TRAILER_LENGTH)
            payload.length := shr(224, calldataload(end))
            payload.offset := sub(end, payload.length)
            let lengths := shr(192, calldataload(add(payload.offset, 31)))
            let needed := add(HEAD_LENGTH, add(shr(32, lengths), and(lengths, 0xffffffff)))
            fits := iszero(or(gt(add(payload.length, TRAILER_LENGTH), callData.length), gt(needed, payload.length)))
        }
        if (!fits) revert AbiSlice.MalformedCalldata();
    }

    function configOf(bytes calldata payload) internal pure returns (bytes25 config) {
        assembly ("memory-safe") {
            config := shl(56, shr(56, calldataload(payload.offset)))
        }
    }

    /// @return deadline The last second at which the install may happen. Zero means no deadline.
    function deadlineOf(bytes calldata payload) internal pure returns (uint48 deadline) {
        assembly ("memory-safe") {
            deadline := shr(208, calldataload(add(payload.offset, 25)))
        }
    }

    function installDataOf(bytes calldata payload) internal pure returns (bytes calldata installData) {
        assembly ("memory-safe") {
            installData.offset := add(payload.offset, HEAD_LENGTH)
            installData.length := shr(224, calldataload(add(payload.offset, 31)))
        }
    }

    function rootSignatureOf(bytes calldata payload) internal pure returns (bytes calldata signature) {
        assembly ("memory-safe") {
            signature.offset := add(add(payload.offset, HEAD_LENGTH), shr(224, calldataload(add(payload.offset, 31))))
            signature.length := shr(224, calldataload(add(payload.offset, 35)))
        }
    }

    function hasLists(bytes calldata payload) internal pure returns (bool) {
        return _listsStart(payload) != payload.length;
    }

    function listsOf(bytes calldata payload) internal pure returns (bytes4[] memory selectors, bytes[] memory hooks) {
        if (hasLists(payload)) return abi.decode(payload[_listsStart(payload):], (bytes4[], bytes[]));
    }

    function digest(bytes calldata payload, address account, uint32 nonce) internal view returns (bytes32) {
        (bytes32 selectorsHash, bytes32 hooksHash) =
            hasLists(payload) ? _hashLists(payload) : (EMPTY_LIST_HASH, EMPTY_LIST_HASH);
        bytes32 dataHash = EfficientHashLib.hashCalldata(installDataOf(payload));
        bytes32 deadline = bytes32(uint256(deadlineOf(payload)));
        bytes32 config = configOf(payload);
        return AccountDomain.digestOf(
            account,
            EfficientHashLib.hash(
                TYPEHASH, config, selectorsHash, dataHash, hooksHash, bytes32(uint256(nonce)), deadline
            )
        );
    }

    function _hashLists(bytes calldata payload) private pure returns (bytes32 selectorsHash, bytes32 hooksHash) {
        (bytes4[] memory selectors, bytes[] memory hooks) = listsOf(payload);
        bytes32[] memory hookHashes = new bytes32[](hooks.length);
        for (uint256 i; i < hooks.length; ++i) {
            hookHashes[i] = keccak256(hooks[i]);
        }
        return (keccak256(abi.encodePacked(selectors)), keccak256(abi.encodePacked(hookHashes)));
    }

    function _listsStart(bytes calldata payload) private pure returns (uint256 start) {
        assembly ("memory-safe") {
            let lengths := shr(192, calldataload(add(payload.offset, 31)))
            start := add(HEAD_LENGTH, add(shr(32, lengths), and(lengths, 0xffffffff)))
        }
    }
}
