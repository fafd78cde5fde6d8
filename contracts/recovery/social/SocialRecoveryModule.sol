// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBit} from "solady/src/utils/LibBit.sol";

import {Signers} from "../../libraries/Signers.sol";
import {Passkey} from "../../validators/PasskeySet.sol";
import {NewOwner, NewOwnerLib} from "../NewOwner.sol";
import {OwnerChange} from "../OwnerChange.sol";
import {GuardianSet} from "./GuardianSet.sol";
import {GuardianSettings} from "./GuardianSettings.sol";
import {ISocialRecovery} from "./ISocialRecovery.sol";
import {RecoveryDigests} from "./RecoveryDigests.sol";
import {RelayedRequest} from "./RelayedRequest.sol";

/// @notice Recovery by guardians, as an ERC-7579 executor or a Safe module. `ISocialRecovery` gives the rules.
/// @dev This file is the guardians' side: approve, execute, finalize.
contract SocialRecoveryModule is GuardianSettings {
    /// @notice How long a request that could be finalized keeps out others with no more approvals than it had.
    uint256 public constant FINALIZATION_WINDOW = 7 days;

    /// @dev Masks over the guardian set. The hash holds the wallet and its nonce, which moves whenever the set does.
    mapping(bytes32 recoveryHash => uint256 approvers) private _approvals;

    /// @inheritdoc ISocialRecovery
    mapping(address wallet => mapping(uint256 relayNonce => bool)) public isRelayNonceSpent;

    constructor(address ownableValidator, address passkeyValidator) OwnerChange(ownableValidator, passkeyValidator) {}

    /// @inheritdoc ISocialRecovery
    function confirmRecovery(address wallet, address[] calldata newOwners, uint256 newThreshold, bool executeNow)
        external
    {
        NewOwner memory newOwner = NewOwnerLib.ofAddresses(newOwners, newThreshold);
        bytes32 hash = _checkedHash(wallet, newOwner);
        _approve(wallet, newOwner, hash, msg.sender);
        if (executeNow) _start(wallet, newOwner, _approvals[hash]);
    }

    /// @inheritdoc ISocialRecovery
    function multiConfirmRecovery(
        address wallet,
        address[] calldata newOwners,
        uint256 newThreshold,
        SignatureData[] calldata signatures,
        bool executeNow
    ) external {
        _multiConfirm(wallet, NewOwnerLib.ofAddresses(newOwners, newThreshold), signatures, executeNow);
    }

    /// @inheritdoc ISocialRecovery
    function multiConfirmPasskeyRecovery(
        address wallet,
        Passkey calldata passkey,
        SignatureData[] calldata signatures,
        bool executeNow
    ) external {
        _multiConfirm(wallet, _ofPasskey(passkey), signatures, executeNow);
    }

    /// @inheritdoc ISocialRecovery
    function executeRecovery(address wallet, address[] calldata newOwners, uint256 newThreshold) external {
        _execute(wallet, NewOwnerLib.ofAddresses(newOwners, newThreshold));
    }

    /// @inheritdoc ISocialRecovery
    function executePasskeyRecovery(address wallet, Passkey calldata passkey) external {
        _execute(wallet, _ofPasskey(passkey));
    }

    /// @inheritdoc ISocialRecovery
    function execute(
        address wallet,
        bytes calldata data,
        uint256 relayNonce,
        bytes calldata signatures,
        uint256 deadline
    ) external {
        NewOwner memory newOwner = NewOwnerLib.ofAddress(RelayedRequest.newOwnerIn(data, wallet));
        _checkOwnerChange(wallet, newOwner);
        if (block.timestamp > deadline) revert RelayedRequestExpired(deadline);
        if (isRelayNonceSpent[wallet][relayNonce]) revert RelayNonceAlreadySpent(relayNonce);
        RelayedRequest.requireCurrent(relayNonce, _recoveries[wallet].nonce);
        _spend(wallet, relayNonce);

        bytes32 digest = RecoveryDigests.ofRelayed(wallet, data, relayNonce, deadline);
        uint256 signers = RelayedRequest.verify(signatures, _recoveries[wallet].guardians, wallet, digest);
        _start(wallet, newOwner, signers);
        if (gracePeriod(wallet) == 0) finalizeRecovery(wallet);
    }

    /// @inheritdoc ISocialRecovery
    function burnRelayNonce(uint256 relayNonce) external {
        _spend(msg.sender, relayNonce);
    }

    /// @inheritdoc ISocialRecovery
    function getRecoveryRequest(address wallet) external view returns (RecoveryRequest memory) {
        (NewOwner memory newOwner, uint256 approvals, uint64 executeAfter) = getPendingRecovery(wallet);
        return RecoveryRequest(approvals, newOwner.threshold, executeAfter, newOwner.owners);
    }

    /// @inheritdoc ISocialRecovery
    function getRecoveryApprovals(address wallet, address[] calldata newOwners, uint256 newThreshold)
        external
        view
        returns (uint256)
    {
        return LibBit.popCount(_approvals[_hash(wallet, NewOwnerLib.ofAddresses(newOwners, newThreshold))]);
    }

    /// @inheritdoc ISocialRecovery
    function hasGuardianApproved(address wallet, address guardian, address[] calldata newOwners, uint256 newThreshold)
        external
        view
        returns (bool)
    {
        GuardianSet storage guardians = _recoveries[wallet].guardians;
        uint256 approvers = _approvals[_hash(wallet, NewOwnerLib.ofAddresses(newOwners, newThreshold))];
        return guardians.contains(guardian) && approvers & guardians.bitOf(guardian) != 0;
    }

    /// @inheritdoc ISocialRecovery
    function getApprovers(address wallet, NewOwner calldata newOwner) external view returns (address[] memory) {
        return _recoveries[wallet].guardians.select(_approvals[_hash(wallet, newOwner)]);
    }

    /// @inheritdoc ISocialRecovery
    function getRecoveryHash(address wallet, address[] calldata newOwners, uint256 newThreshold, uint256 recoveryNonce)
        external
        view
        returns (bytes32)
    {
        return RecoveryDigests.ofOwners(wallet, newOwners, newThreshold, recoveryNonce);
    }

    /// @inheritdoc ISocialRecovery
    function getPasskeyRecoveryHash(address wallet, Passkey calldata passkey, uint256 recoveryNonce)
        external
        view
        returns (bytes32)
    {
        return RecoveryDigests.ofPasskey(wallet, passkey, recoveryNonce);
    }

    /// @inheritdoc ISocialRecovery
    function getRelayedHash(address wallet, bytes calldata data, uint256 relayNonce, uint256 deadline)
        external
        view
        returns (bytes32)
    {
        return RecoveryDigests.ofRelayed(wallet, data, relayNonce, deadline);
    }

    /// @inheritdoc ISocialRecovery
    function finalizeRecovery(address wallet) public {
        (NewOwner memory newOwner,, uint64 executeAfter) = getPendingRecovery(wallet);
        if (executeAfter == 0) revert NoPendingRecovery(wallet);
        if (block.timestamp < executeAfter) revert GracePeriodNotOver(executeAfter);
        _closeRound(wallet);
        emit RecoveryFinalized(wallet, newOwner);
        _changeOwner(wallet, newOwner);
    }

    /// @inheritdoc ISocialRecovery
    function getPendingRecovery(address wallet)
        public
        view
        returns (NewOwner memory newOwner, uint256 approvals, uint64 executeAfter)
    {
        Recovery storage recovery = _recoveries[wallet];
        executeAfter = recovery.executeAfter;
        if (executeAfter != 0) (newOwner, approvals) = (recovery.pendingOwner, recovery.pendingApprovals);
    }

    function _multiConfirm(
        address wallet,
        NewOwner memory newOwner,
        SignatureData[] calldata signatures,
        bool executeNow
    ) private {
        bytes32 hash = _checkedHash(wallet, newOwner);
        if (signatures.length == 0) revert NoGuardianSignatures();
        for (uint256 i; i < signatures.length; ++i) {
            (address signer, bytes calldata signature) = (signatures[i].signer, signatures[i].signature);
            if (i != 0 && signer <= signatures[i - 1].signer) revert GuardiansNotAscending(signer);
            // Membership first, so that a stranger's contract is never asked.
            _approve(wallet, newOwner, hash, signer);
            bool signed = signature.length == 0 ? signer == msg.sender : Signers.signed(signer, wallet, hash, signature);
            if (!signed) revert InvalidGuardianSignature(signer);
        }
        if (executeNow) _start(wallet, newOwner, _approvals[hash]);
    }

    function _approve(address wallet, NewOwner memory newOwner, bytes32 hash, address guardian) private {
        uint256 bit = _recoveries[wallet].guardians.bitOf(guardian);
        if (_approvals[hash] & bit != 0) return;
        _approvals[hash] |= bit;
        emit RecoveryConfirmed(wallet, guardian, hash, newOwner);
    }

    function _execute(address wallet, NewOwner memory newOwner) private {
        _start(wallet, newOwner, _approvals[_checkedHash(wallet, newOwner)]);
    }

    /// @dev The only way to a pending request, for every form of approval.
    function _start(address wallet, NewOwner memory newOwner, uint256 approvers) private {
        Recovery storage recovery = _recoveries[wallet];
        (uint256 approvals, uint256 needed) = (LibBit.popCount(approvers), recovery.guardians.threshold);
        if (needed == 0) revert NoGuardians(wallet);
        if (approvals < needed) revert NotEnoughApprovals(approvals, needed);
        if (recovery.executeAfter != 0 && approvals <= recovery.pendingApprovals) {
            uint256 replaceableAt = recovery.executeAfter + FINALIZATION_WINDOW;
            if (block.timestamp < replaceableAt) {
                revert RecoveryAlreadyPending(recovery.pendingApprovals, replaceableAt);
            }
        }

        _cancel(wallet);
        uint64 executeAfter = uint64(block.timestamp + gracePeriod(wallet));
        (recovery.executeAfter, recovery.pendingApprovals) = (executeAfter, uint8(approvals));
        recovery.pendingOwner = newOwner;
        emit RecoveryExecuted(wallet, newOwner, recovery.guardians.select(approvers), executeAfter);
    }

    function _spend(address wallet, uint256 relayNonce) private {
        isRelayNonceSpent[wallet][relayNonce] = true;
        emit RelayNonceSpent(wallet, relayNonce);
    }

    /// @dev Reverts unless the module is enabled and the change could be made.
    function _checkedHash(address wallet, NewOwner memory newOwner) private view returns (bytes32) {
        _checkOwnerChange(wallet, newOwner);
        return _hash(wallet, newOwner);
    }

    function _hash(address wallet, NewOwner memory newOwner) private view returns (bytes32) {
        uint256 current = _recoveries[wallet].nonce;
        return newOwner.isPasskey()
            ? RecoveryDigests.ofPasskey(wallet, newOwner.passkey, current)
            : RecoveryDigests.ofOwners(wallet, newOwner.owners, newOwner.threshold, current);
    }

    /// @dev A key of zeros would otherwise be read as an empty list of owners.
    function _ofPasskey(Passkey calldata passkey) private pure returns (NewOwner memory newOwner) {
        newOwner = NewOwnerLib.ofPasskey(passkey);
        if (!newOwner.isPasskey()) revert InvalidNewPasskey();
    }
}
