// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    EmailGuardian,
    EmailMode,
    IEmailRecoveryManager,
    KeyOverride,
    RecoveryConfig
} from "../../interfaces/IEmailRecoveryManager.sol";

/// @notice All that an account has set up. Its threshold is zero only while it has no guardians.
struct Enrolment {
    RecoveryConfig config;
    uint256 threshold;
    EmailGuardian[] guardians;
    mapping(bytes32 keyHash => mapping(string domain => KeyOverride)) keyOverrides;
}

/// @notice Keeps each account's enrolment, its settings and its recovery nonce.
abstract contract Enrolments is IEmailRecoveryManager {
    /// @notice The least time that a request which met its threshold stays ready.
    uint256 public constant MINIMUM_RECOVERY_WINDOW = 2 days;

    /// @dev Both only ever rise. A new generation is an empty enrolment, so a wipe costs the same whatever it wipes.
    struct Counters {
        uint128 nonce;
        uint128 generation;
    }

    mapping(address account => Counters) private _counters;
    mapping(address account => mapping(uint256 generation => Enrolment)) private _enrolments;

    /// @inheritdoc IEmailRecoveryManager
    function updateRecoveryConfig(RecoveryConfig memory config) external {
        Enrolment storage enrolment = _beginChange();
        if (config.mode != enrolment.config.mode) revert ModeNeedsNewGuardians();
        _setConfig(enrolment, config);
    }

    /// @inheritdoc IEmailRecoveryManager
    function getRecoveryConfig(address account) external view returns (RecoveryConfig memory) {
        return _enrolmentOf(account).config;
    }

    /// @inheritdoc IEmailRecoveryManager
    function isActivated(address account) public view returns (bool) {
        return _enrolmentOf(account).threshold != 0;
    }

    /// @inheritdoc IEmailRecoveryManager
    function getRecoveryNonce(address account) public view returns (uint256) {
        return _counters[account].nonce;
    }

    function _setConfig(Enrolment storage enrolment, RecoveryConfig memory config) internal {
        if (config.expiry < config.delay + MINIMUM_RECOVERY_WINDOW) {
            revert RecoveryWindowTooShort(config.delay, config.expiry, MINIMUM_RECOVERY_WINDOW);
        }
        if ((config.mode == EmailMode.Zk) == (config.circuit == 0)) {
            revert CircuitDoesNotFitMode(config.mode, config.circuit);
        }
        if (config.curator == msg.sender) revert AccountCannotCurateForItself();
        enrolment.config = config;
        emit RecoveryConfigured(msg.sender, config);
    }

    /// @dev Every change to the caller's enrolment starts here, so that no request outlives the rules it began under.
    function _beginChange() internal returns (Enrolment storage enrolment) {
        enrolment = _liveEnrolmentOf(msg.sender);
        _moveNonce(msg.sender);
    }

    function _wipe(address account) internal {
        if (isActivated(account)) emit RecoveryReset(account);
        ++_counters[account].generation;
        _moveNonce(account);
    }

    function _moveNonce(address account) internal {
        emit RecoveryNonceMoved(account, ++_counters[account].nonce);
    }

    /// @dev Reverts unless the account has the module enabled, and guardians in it.
    function _liveEnrolmentOf(address account) internal view returns (Enrolment storage) {
        _requireEnabled(account);
        if (!isActivated(account)) revert RecoveryNotConfigured(account);
        return _enrolmentOf(account);
    }

    function _enrolmentOf(address account) internal view returns (Enrolment storage) {
        return _enrolments[account][_counters[account].generation];
    }

    /// @dev Reverts unless the account has enabled this module in the way that the module is made for. A session key may
    /// call any address that is not one of its account's modules, so without this it could plant guardians for later.
    function _requireEnabled(address account) internal view virtual;
}
