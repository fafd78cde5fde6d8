// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {Signers} from "../../libraries/Signers.sol";
import {GuardianSet} from "./GuardianSet.sol";
import {ISocialRecovery} from "./ISocialRecovery.sol";

/// @notice Reads the parts of a relayed request: its data, its nonce and its signatures.
library RelayedRequest {
    bytes4 private constant TRANSFER_OWNERSHIP = bytes4(keccak256("transferOwnership(address,address)"));
    /// @dev A bound nonce is `marker(8) ‖ recovery nonce(8) ‖ random(16)`.
    bytes8 private constant BOUND_NONCE_MARKER = "mortise1";
    uint256 private constant SLOT = 65;

    /// @notice The data must be exactly `transferOwnership(wallet, newOwner)`.
    error NotAnOwnershipTransfer();
    /// @notice The request was signed for a recovery nonce that is not the current one.
    error StaleRelayNonce(uint256 signedFor, uint256 current);
    /// @notice The slot at this byte is cut short, recovers no key, or points outside the signatures.
    error MalformedGuardianSlot(uint256 position);

    function newOwnerIn(bytes calldata data, address wallet) internal pure returns (address newOwner) {
        if (data.length != 68) revert NotAnOwnershipTransfer();
        newOwner = address(bytes20(data[48:]));
        if (keccak256(data) != keccak256(abi.encodeWithSelector(TRANSFER_OWNERSHIP, wallet, newOwner))) {
            revert NotAnOwnershipTransfer();
        }
    }

    /// @dev The signed type has no field for the recovery nonce, so a signer who wants that binding puts it here.
    function requireCurrent(uint256 relayNonce, uint64 recoveryNonce) internal pure {
        if (bytes8(bytes32(relayNonce)) != BOUND_NONCE_MARKER) return;
        uint64 signedFor = uint64(relayNonce >> 128);
        if (signedFor != recoveryNonce) revert StaleRelayNonce(signedFor, recoveryNonce);
    }

    /// @dev The slots are those of `OwnerSignatures`: a key's `r ‖ s ‖ v`, or a contract's
    /// `guardian(32) ‖ offset(32) ‖ 0x00` with `length(32) ‖ signature` at that offset, after the slots.
    /// Here the signers must ascend and every slot must be good, so that a relayer learns what is wrong.
    /// @return signers A mask over `guardians`.
    function verify(bytes calldata signatures, GuardianSet storage guardians, address wallet, bytes32 digest)
        internal
        view
        returns (uint256 signers)
    {
        uint256 slotsEnd = _endOfSlots(signatures);
        address previous;
        for (uint256 start; start < slotsEnd; start += SLOT) {
            address signer = _signerAt(signatures, start, digest);
            signers |= guardians.bitOf(signer);
            if (signer <= previous) revert ISocialRecovery.GuardiansNotAscending(signer);
            previous = signer;
            if (_isContractSlot(signatures, start)) _askContract(signatures, start, signer, wallet, digest);
        }
    }

    /// @return end Where the first contract signature starts, or else the length.
    function _endOfSlots(bytes calldata signatures) private pure returns (uint256 end) {
        end = signatures.length;
        for (uint256 start; start < end; start += SLOT) {
            if (start + SLOT > end) revert MalformedGuardianSlot(start);
            if (!_isContractSlot(signatures, start)) continue;
            uint256 offset = _wordAt(signatures, start + 32);
            if (offset < start + SLOT || offset > signatures.length - 32) revert MalformedGuardianSlot(start);
            if (_wordAt(signatures, offset) > signatures.length - 32 - offset) revert MalformedGuardianSlot(start);
            if (offset < end) end = offset;
        }
    }

    function _signerAt(bytes calldata signatures, uint256 start, bytes32 digest) private view returns (address signer) {
        signer = _isContractSlot(signatures, start)
            ? address(uint160(_wordAt(signatures, start)))
            : ECDSA.tryRecoverCalldata(digest, signatures[start:start + SLOT]);
        if (signer == address(0)) revert MalformedGuardianSlot(start);
    }

    function _askContract(bytes calldata signatures, uint256 start, address signer, address wallet, bytes32 digest)
        private
        view
    {
        signatures = signatures[_wordAt(signatures, start + 32):];
        if (!Signers.approvedByContract(signer, wallet, digest, signatures[32:32 + _wordAt(signatures, 0)])) {
            revert ISocialRecovery.InvalidGuardianSignature(signer);
        }
    }

    function _isContractSlot(bytes calldata signatures, uint256 start) private pure returns (bool) {
        return signatures[start + 64] == 0;
    }

    function _wordAt(bytes calldata data, uint256 offset) private pure returns (uint256) {
        return uint256(bytes32(data[offset:offset + 32]));
    }
}
