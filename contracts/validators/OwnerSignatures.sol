// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {Signers} from "../libraries/Signers.sol";

/// @notice Counts how many of a set of owners signed a digest.
/// @dev A sole owner's signature is taken whole. Among several, each signs in a 65-byte slot, in any order: a key as
/// `r ‖ s ‖ v`, a contract as `owner(32) ‖ offset(32) ‖ 0x00`, with `length(32) ‖ signature` at that offset, after the
/// slots. Wrong, repeated and malformed slots count for nothing and never revert, so a stub costs what a signature does.
library OwnerSignatures {
    uint256 private constant SLOT = 65;

    function meetThreshold(
        address[] memory owners,
        uint256 threshold,
        address account,
        bytes32 digest,
        bytes calldata signatures
    ) internal view returns (bool) {
        if (threshold == 0) return false;
        if (owners.length == 1) return Signers.signed(owners[0], account, digest, signatures);
        return _countSigners(owners, account, digest, signatures) >= threshold;
    }

    function _countSigners(address[] memory owners, address account, bytes32 digest, bytes calldata signatures)
        private
        view
        returns (uint256 count)
    {
        // One bit for each owner who has been counted.
        uint256 counted;
        // One slot for each owner at most, or a relayer could pad the signature to burn the account's gas.
        uint256 slotsEnd = Math.min(signatures.length, owners.length * SLOT);
        for (uint256 start; start + SLOT <= slotsEnd; start += SLOT) {
            uint256 bit;
            if (signatures[start + 64] != 0) {
                bit = _bitOf(owners, ECDSA.tryRecoverCalldata(digest, signatures[start:start + SLOT]));
            } else {
                if (_wordAt(signatures, start + 32) < slotsEnd) slotsEnd = _wordAt(signatures, start + 32);
                bit = _contractBit(owners, account, digest, signatures, start);
            }
            if (bit & ~counted != 0) {
                counted |= bit;
                ++count;
            }
        }
    }

    function _contractBit(
        address[] memory owners,
        address account,
        bytes32 digest,
        bytes calldata signatures,
        uint256 start
    ) private view returns (uint256 bit) {
        address signer = address(uint160(_wordAt(signatures, start)));
        bit = _bitOf(owners, signer);
        uint256 offset = _wordAt(signatures, start + 32);
        if (bit == 0 || offset > signatures.length - 32) return 0;

        uint256 length = _wordAt(signatures, offset);
        signatures = signatures[offset + 32:];
        if (length > signatures.length) return 0;
        if (!Signers.approvedByContract(signer, account, digest, signatures[:length])) return 0;
    }

    /// @dev No owner is zero, so a failed recovery matches none. The loop never stops early, to keep the cost even.
    function _bitOf(address[] memory owners, address signer) private pure returns (uint256 bit) {
        for (uint256 i; i < owners.length; ++i) {
            if (owners[i] == signer) bit = 1 << i;
        }
    }

    function _wordAt(bytes calldata data, uint256 offset) private pure returns (uint256) {
        return uint256(bytes32(data[offset:offset + 32]));
    }
}
