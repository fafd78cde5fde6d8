// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";

import {ISessionRule} from "../interfaces/ISessionRule.sol";
import {Limit} from "../libraries/Limit.sol";
import {SessionHead} from "./SessionHead.sol";

/// @notice Reads a session's operation signature. A slice that is cut short reverts.
/// @dev The signature is `head(128) ‖ keySignatureLength(2) ‖ keySignature ‖ proof*`, with a proof for each call.
/// - head: see `SessionHeadLib`
/// - proof: `leafLength(2) ‖ depth(1) ‖ leaf ‖ siblings(32 each)`
/// - leaf: `validAfter(6) ‖ validUntil(6) ‖ sessionValidationModule(20) ‖ sessionKeyData`
///
/// A leaf's hash is `keccak256(keccak256(salt ‖ leaf))`. The outer preimage is 32 bytes and an inner node's is 64, so
/// neither can pass for the other. Pairs are hashed in ascending order.
library SessionSignature {
    uint256 private constant KEY_SIGNATURE_START = 130;

    error MalformedSessionSignature();

    function readHead(bytes calldata signature)
        internal
        pure
        returns (SessionHead head, bytes calldata keySignature, bytes calldata proofs)
    {
        bool fits;
        assembly ("memory-safe") {
            head := signature.offset
            keySignature.offset := add(signature.offset, KEY_SIGNATURE_START)
            keySignature.length := shr(240, calldataload(sub(keySignature.offset, 2)))
            fits := iszero(gt(add(KEY_SIGNATURE_START, keySignature.length), signature.length))
            proofs.offset := add(keySignature.offset, keySignature.length)
            proofs.length := sub(signature.length, add(KEY_SIGNATURE_START, keySignature.length))
        }
        if (!fits) revert MalformedSessionSignature();
    }

    /// @return root What the first proof in `proofs` leads to.
    function readProof(bytes calldata proofs, SessionHead head)
        internal
        pure
        returns (bytes32 root, bytes calldata leaf, bytes calldata rest)
    {
        uint256 depth;
        bool fits;
        assembly ("memory-safe") {
            leaf.offset := add(proofs.offset, 3)
            leaf.length := shr(240, calldataload(proofs.offset))
            depth := byte(2, calldataload(proofs.offset))
            let end := add(add(3, leaf.length), shl(5, depth))
            fits := and(gt(leaf.length, 31), iszero(gt(end, proofs.length)))
            rest.offset := add(proofs.offset, end)
            rest.length := sub(proofs.length, end)
        }
        if (!fits) revert MalformedSessionSignature();
        root = head.hashLeaf(leaf);
        // The siblings follow the leaf.
        for (uint256 i; i < depth; ++i) {
            root = Hashes.commutativeKeccak256(root, bytes32(_word(leaf, leaf.length + 32 * i)));
        }
    }

    /// @return window The leaf's times, as ERC-4337 validation data.
    function windowOf(bytes calldata leaf) internal pure returns (uint256 window) {
        assembly ("memory-safe") {
            window := shl(160, shr(160, calldataload(leaf.offset)))
        }
    }

    function moduleOf(bytes calldata leaf) internal pure returns (address module) {
        assembly ("memory-safe") {
            module := shr(96, calldataload(add(leaf.offset, 12)))
        }
    }

    /// @dev `readProof` accepts no leaf shorter than the word that this leaves out.
    function dataOf(bytes calldata leaf) internal pure returns (bytes calldata data) {
        assembly ("memory-safe") {
            data.offset := add(leaf.offset, 32)
            data.length := sub(leaf.length, 32)
        }
    }

    /// @notice Calls the leaf's module with the leaf's data. A revert is passed on.
    /// @dev The arguments are laid out by hand, and without padding, to save gas on every call.
    function askRule(bytes calldata leaf, address target, uint256 value, bytes calldata data)
        internal
        view
        returns (uint256 amount, Limit limit)
    {
        bytes4 selector = ISessionRule.validateSessionUserOp.selector;
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 0x04), caller())
            mstore(add(input, 0x24), shr(96, shl(96, target)))
            mstore(add(input, 0x44), value)
            mstore(add(input, 0x64), 0xa0)
            mstore(add(input, 0x84), add(0xc0, data.length))
            mstore(add(input, 0xa4), data.length)
            calldatacopy(add(input, 0xc4), data.offset, data.length)
            // The leaf's first word is overwritten by the length of what follows it.
            let rule := add(add(input, 0xc4), data.length)
            calldatacopy(rule, leaf.offset, leaf.length)
            mstore(rule, sub(leaf.length, 32))

            let success :=
                staticcall(gas(), calldataload(leaf.offset), input, sub(add(rule, leaf.length), input), 0, 64)
            if or(iszero(success), lt(returndatasize(), 64)) {
                returndatacopy(input, 0, returndatasize())
                revert(input, returndatasize())
            }
            amount := mload(0)
            limit := mload(32)
        }
    }

    /// @dev Unchecked: each caller checks the slice's length before it relies on the word.
    function _word(bytes calldata data, uint256 offset) private pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, offset))
        }
    }
}
