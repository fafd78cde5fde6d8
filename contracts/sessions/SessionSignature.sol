// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";

import {Limit} from "../libraries/Limit.sol";

/// @dev What holds for a whole session, and where one operation has got to.
/// @param time When the sender says that it is. The validity window that is returned makes the EntryPoint check that.
/// @param window ERC-4337 validation data, narrowed by each leaf and period that the operation uses.
struct SessionContext {
    bytes12 salt;
    address paymaster;
    uint48 periodsStart;
    Limit nativeLimit;
    Limit gasLimit;
    uint48 time;
    bytes32 root;
    bytes32 storageKey;
    uint256 window;
}

/// @notice Reads a session's operation signature. A slice that is cut short reverts.
/// @dev The signature is `terms(102) ‖ time(6) ‖ keySignatureLength(2) ‖ keySignature ‖ proof*`, with a proof for each call.
/// - terms: `salt(12) ‖ paymaster(20) ‖ nativeLimit(32) ‖ gasLimit(32) ‖ periodsStart(6)`
/// - proof: `leafLength(2) ‖ depth(1) ‖ leaf ‖ siblings(32 each)`
/// - leaf: `validAfter(6) ‖ validUntil(6) ‖ sessionValidationModule(20) ‖ sessionKeyData`
///
/// A leaf's hash is `keccak256(keccak256(salt ‖ leaf))`. The outer preimage is 32 bytes and an inner node's is 64, so
/// neither can pass for the other. Pairs are hashed in ascending order. The session's id is `keccak256(root ‖ terms)`.
library SessionSignature {
    uint256 private constant TERMS_LENGTH = 102;
    uint256 private constant HEAD_LENGTH = 110;

    error MalformedSessionSignature();

    function readHead(bytes calldata signature)
        internal
        pure
        returns (SessionContext memory context, bytes calldata keySignature, bytes calldata proofs)
    {
        uint256 end = HEAD_LENGTH + (_word(signature, 108) >> 240);
        if (end > signature.length) revert MalformedSessionSignature();
        context.salt = bytes12(bytes32(_word(signature, 0)));
        context.paymaster = address(uint160(_word(signature, 0)));
        context.nativeLimit = Limit.wrap(_word(signature, 32));
        context.gasLimit = Limit.wrap(_word(signature, 64));
        context.periodsStart = uint48(_word(signature, 96) >> 208);
        context.time = uint48(_word(signature, TERMS_LENGTH) >> 208);
        return (context, signature[HEAD_LENGTH:end], signature[end:]);
    }

    /// @return root What the first proof in `proofs` leads to.
    function readProof(bytes calldata proofs, bytes12 salt)
        internal
        pure
        returns (bytes32 root, bytes calldata leaf, bytes calldata rest)
    {
        uint256 position;
        uint256 end;
        // Sixteen and eight bits cannot overflow.
        unchecked {
            position = 3 + (_word(proofs, 0) >> 240);
            end = position + 32 * uint256(uint8(_word(proofs, 0) >> 232));
        }
        if (position < 35 || end > proofs.length) revert MalformedSessionSignature();
        leaf = proofs[3:position];
        root = keccak256(abi.encode(keccak256(abi.encodePacked(salt, leaf))));
        for (; position < end; position += 32) {
            root = Hashes.commutativeKeccak256(root, bytes32(_word(proofs, position)));
        }
        rest = proofs[end:];
    }

    function idOf(bytes calldata signature, bytes32 root) internal pure returns (bytes32) {
        return keccak256(abi.encodePacked(root, signature[:TERMS_LENGTH]));
    }

    /// @return The leaf's times, as ERC-4337 validation data.
    function windowOf(bytes calldata leaf) internal pure returns (uint256) {
        return _word(leaf, 0) >> 160 << 160;
    }

    function moduleOf(bytes calldata leaf) internal pure returns (address) {
        return address(uint160(_word(leaf, 0)));
    }

    /// @dev Unchecked: each caller checks the slice's length before it relies on the word.
    function _word(bytes calldata data, uint256 offset) private pure returns (uint256 word) {
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, offset))
        }
    }
}
