// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Passkey} from "../../validators/PasskeySet.sol";
import {NewOwner} from "../NewOwner.sol";

/// @notice Guardians agree on a new owner for an account, which has a grace period in which to cancel.
/// @dev Approvals belong to the account's recovery nonce, and whatever advances it voids them: a change of guardians,
/// threshold or grace period, installing, uninstalling, cancelling, executing and finalizing. All of these but executing
/// also end the pending request. Functions without a `wallet` act on the caller's account.
interface ISocialRecovery {
    /// @param signature Empty if the signer is the caller.
    struct SignatureData {
        address signer;
        bytes signature;
    }

    /// @dev All zero when nothing is pending. A request for a passkey has no `newOwners` and no `newThreshold`.
    struct RecoveryRequest {
        uint256 guardiansApprovalCount;
        uint256 newThreshold;
        uint64 executeAfter;
        address[] newOwners;
    }

    /// @notice The account has no guardians and the default grace period.
    event SettingsCleared(address indexed wallet);
    event GuardianAdded(address indexed wallet, address indexed guardian);
    event GuardianRevoked(address indexed wallet, address indexed guardian);
    event GuardianThresholdSet(address indexed wallet, uint256 threshold);
    event GracePeriodSet(address indexed wallet, uint256 gracePeriod);
    /// @param nonce The new recovery nonce.
    event ApprovalsVoided(address indexed wallet, uint256 nonce);
    event RecoveryConfirmed(
        address indexed wallet, address indexed guardian, bytes32 indexed recoveryHash, NewOwner newOwner
    );
    /// @notice The grace period has begun.
    event RecoveryExecuted(address indexed wallet, NewOwner newOwner, address[] approvers, uint64 executeAfter);
    /// @notice The pending request is gone: the account ended it, or another took its place.
    event RecoveryCanceled(address indexed wallet);
    event RecoveryFinalized(address indexed wallet, NewOwner newOwner);
    /// @notice A relayed request used the nonce, or the account burned it.
    event RelayNonceSpent(address indexed wallet, uint256 indexed nonce);

    error GracePeriodTooLong(uint256 gracePeriod, uint256 limit);
    error NoGuardians(address wallet);
    error NoGuardianSignatures();
    /// @notice Signatures must be given in ascending order of signer, each signer once.
    error GuardiansNotAscending(address guardian);
    error InvalidGuardianSignature(address guardian);
    error NotEnoughApprovals(uint256 approvals, uint256 threshold);
    /// @notice Until `replaceableAt`, only more approvals than the pending request had can replace it.
    error RecoveryAlreadyPending(uint256 pendingApprovals, uint256 replaceableAt);
    error NoPendingRecovery(address wallet);
    error GracePeriodNotOver(uint256 executeAfter);
    error RelayedRequestExpired(uint256 deadline);
    error RelayNonceAlreadySpent(uint256 nonce);

    function addGuardianWithThreshold(address guardian, uint256 newThreshold) external;

    /// @param prev The entry before `guardian` in `getGuardians`, or `address(1)` for the first.
    function revokeGuardianWithThreshold(address prev, address guardian, uint256 newThreshold) external;

    function changeThreshold(uint256 newThreshold) external;

    /// @param period In seconds, at most a year. Zero leaves the account no time to cancel.
    function setGracePeriod(uint256 period) external;

    /// @notice Ends the pending request, if there is one, and voids every approval.
    function cancelRecovery() external;

    /// @notice Stops the relayed request that was signed with this nonce.
    function burnRelayNonce(uint256 relayNonce) external;

    /// @notice Records the calling guardian's approval.
    /// @param executeNow Whether to execute as well, which reverts below the threshold.
    function confirmRecovery(address wallet, address[] calldata newOwners, uint256 newThreshold, bool executeNow)
        external;

    /// @notice Records approvals from signatures over `getRecoveryHash`. Anyone may bring them.
    function multiConfirmRecovery(
        address wallet,
        address[] calldata newOwners,
        uint256 newThreshold,
        SignatureData[] calldata signatures,
        bool executeNow
    ) external;

    /// @notice Records approvals from signatures over `getPasskeyRecoveryHash`, for a Mortise account.
    function multiConfirmPasskeyRecovery(
        address wallet,
        Passkey calldata passkey,
        SignatureData[] calldata signatures,
        bool executeNow
    ) external;

    /// @notice Starts the grace period of a request that has met the threshold. Anyone may call.
    function executeRecovery(address wallet, address[] calldata newOwners, uint256 newThreshold) external;

    function executePasskeyRecovery(address wallet, Passkey calldata passkey) external;

    /// @notice The relayed form: starts the grace period, or changes the owner at once where that is zero.
    /// @dev Its signatures must meet the threshold alone. They are never added to recorded approvals.
    /// @param data `transferOwnership(wallet, newOwner)`.
    /// @param relayNonce Any unspent number. Only a bound one, see `RelayedRequest`, ends with the recovery nonce.
    /// @param signatures Over `getRelayedHash`, concatenated in ascending order of guardian.
    /// @param deadline The last second in which the request is accepted.
    function execute(
        address wallet,
        bytes calldata data,
        uint256 relayNonce,
        bytes calldata signatures,
        uint256 deadline
    ) external;

    /// @notice Changes the owner, from `executeAfter` on. Anyone may call.
    function finalizeRecovery(address wallet) external;

    function isGuardian(address wallet, address guardian) external view returns (bool);

    function guardiansCount(address wallet) external view returns (uint256);

    function getGuardians(address wallet) external view returns (address[] memory);

    function threshold(address wallet) external view returns (uint256);

    function gracePeriod(address wallet) external view returns (uint256);

    /// @notice The recovery nonce. It only ever rises.
    function nonce(address wallet) external view returns (uint256);

    function isRelayNonceSpent(address wallet, uint256 relayNonce) external view returns (bool);

    function getRecoveryRequest(address wallet) external view returns (RecoveryRequest memory);

    /// @notice Like `getRecoveryRequest`, and also shows a passkey.
    function getPendingRecovery(address wallet)
        external
        view
        returns (NewOwner memory newOwner, uint256 approvals, uint64 executeAfter);

    function getRecoveryApprovals(address wallet, address[] calldata newOwners, uint256 newThreshold)
        external
        view
        returns (uint256);

    function hasGuardianApproved(address wallet, address guardian, address[] calldata newOwners, uint256 newThreshold)
        external
        view
        returns (bool);

    /// @notice The guardians whose approval of this new owner is on record, for addresses and passkeys alike.
    function getApprovers(address wallet, NewOwner calldata newOwner) external view returns (address[] memory);

    function getRecoveryHash(address wallet, address[] calldata newOwners, uint256 newThreshold, uint256 recoveryNonce)
        external
        view
        returns (bytes32);

    function getPasskeyRecoveryHash(address wallet, Passkey calldata passkey, uint256 recoveryNonce)
        external
        view
        returns (bytes32);

    function getRelayedHash(address wallet, bytes calldata data, uint256 relayNonce, uint256 deadline)
        external
        view
        returns (bytes32);
}
