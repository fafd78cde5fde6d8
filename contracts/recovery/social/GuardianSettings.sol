// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module, MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {ISafe} from "../../interfaces/ISafe.sol";
import {AccountKinds} from "../AccountKinds.sol";
import {NewOwner} from "../NewOwner.sol";
import {OwnerChange} from "../OwnerChange.sol";
import {GuardianSet} from "./GuardianSet.sol";
import {ISocialRecovery} from "./ISocialRecovery.sol";

/// @notice The account's side of social recovery: its guardians, its grace period and its veto.
abstract contract GuardianSettings is ISocialRecovery, IERC7579Module, OwnerChange {
    uint256 public constant DEFAULT_GRACE_PERIOD = 3 days;
    uint256 public constant MAX_GRACE_PERIOD = 365 days;

    /// @param executeAfter Zero when nothing is pending. `pendingApprovals` and `pendingOwner` are then stale.
    struct Recovery {
        uint64 nonce;
        bool choseGracePeriod;
        uint32 gracePeriod;
        uint64 executeAfter;
        uint8 pendingApprovals;
        GuardianSet guardians;
        NewOwner pendingOwner;
    }

    mapping(address wallet => Recovery) internal _recoveries;

    /// @dev Nothing can be set before the module is enabled, and no approval outlives the settings it was given under.
    modifier changesSettings() {
        _requireRecoverable(msg.sender);
        _cancel(msg.sender);
        _;
    }

    /// @notice Starts afresh, whatever was set before.
    /// @param data Empty, or `abi.encode(guardians, threshold, gracePeriod)`.
    function onInstall(bytes calldata data) external {
        _clear();
        if (data.length == 0) return;
        // Other accounts come here again when they install the module. A Safe would keep what was planted.
        if (_isSafe(msg.sender)) AccountKinds.kindOf(msg.sender);

        (address[] memory guardians, uint256 newThreshold, uint256 period) =
            abi.decode(data, (address[], uint256, uint256));
        for (uint256 i; i < guardians.length; ++i) {
            _addGuardian(guardians[i]);
        }
        _setThreshold(newThreshold);
        _setGracePeriod(period);
    }

    /// @dev A Safe tells no module that it is disabled, so it should call this first.
    function onUninstall(bytes calldata) external {
        _clear();
    }

    /// @inheritdoc ISocialRecovery
    function addGuardianWithThreshold(address guardian, uint256 newThreshold) external changesSettings {
        _addGuardian(guardian);
        _setThreshold(newThreshold);
    }

    /// @inheritdoc ISocialRecovery
    function revokeGuardianWithThreshold(address prev, address guardian, uint256 newThreshold)
        external
        changesSettings
    {
        _recoveries[msg.sender].guardians.remove(prev, guardian);
        emit GuardianRevoked(msg.sender, guardian);
        _setThreshold(newThreshold);
    }

    /// @inheritdoc ISocialRecovery
    function changeThreshold(uint256 newThreshold) external changesSettings {
        _setThreshold(newThreshold);
    }

    /// @inheritdoc ISocialRecovery
    function setGracePeriod(uint256 period) external changesSettings {
        _setGracePeriod(period);
    }

    /// @inheritdoc ISocialRecovery
    function cancelRecovery() external {
        // An owner who calls from the wrong address must not be left believing that it worked.
        if (_recoveries[msg.sender].guardians.count == 0) revert NoGuardians(msg.sender);
        _cancel(msg.sender);
    }

    /// @inheritdoc ISocialRecovery
    function isGuardian(address wallet, address guardian) external view returns (bool) {
        return _recoveries[wallet].guardians.contains(guardian);
    }

    /// @inheritdoc ISocialRecovery
    function guardiansCount(address wallet) external view returns (uint256) {
        return _recoveries[wallet].guardians.count;
    }

    /// @inheritdoc ISocialRecovery
    function getGuardians(address wallet) external view returns (address[] memory) {
        return _recoveries[wallet].guardians.list();
    }

    /// @inheritdoc ISocialRecovery
    function threshold(address wallet) external view returns (uint256) {
        return _recoveries[wallet].guardians.threshold;
    }

    /// @inheritdoc ISocialRecovery
    function nonce(address wallet) external view returns (uint256) {
        return _recoveries[wallet].nonce;
    }

    function isInitialized(address wallet) external view returns (bool) {
        return _recoveries[wallet].guardians.count != 0;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_EXECUTOR;
    }

    /// @inheritdoc ISocialRecovery
    function gracePeriod(address wallet) public view returns (uint256) {
        Recovery storage recovery = _recoveries[wallet];
        return recovery.choseGracePeriod ? recovery.gracePeriod : DEFAULT_GRACE_PERIOD;
    }

    function _cancel(address wallet) internal {
        Recovery storage recovery = _recoveries[wallet];
        if (recovery.executeAfter != 0) emit RecoveryCanceled(wallet);
        _closeRound(wallet);
    }

    /// @dev Leaves nothing pending and nothing approved.
    function _closeRound(address wallet) internal {
        Recovery storage recovery = _recoveries[wallet];
        recovery.executeAfter = 0;
        emit ApprovalsVoided(wallet, ++recovery.nonce);
    }

    /// @dev Its cost is fixed, so it fits the gas that an account gives to a forced removal.
    function _clear() private {
        _cancel(msg.sender);
        Recovery storage recovery = _recoveries[msg.sender];
        recovery.guardians.clear();
        recovery.choseGracePeriod = false;
        emit SettingsCleared(msg.sender);
    }

    function _addGuardian(address guardian) private {
        _recoveries[msg.sender].guardians.add(msg.sender, guardian);
        emit GuardianAdded(msg.sender, guardian);
    }

    function _setThreshold(uint256 newThreshold) private {
        _recoveries[msg.sender].guardians.setThreshold(newThreshold);
        emit GuardianThresholdSet(msg.sender, newThreshold);
    }

    function _setGracePeriod(uint256 period) private {
        if (period > MAX_GRACE_PERIOD) revert GracePeriodTooLong(period, MAX_GRACE_PERIOD);
        Recovery storage recovery = _recoveries[msg.sender];
        (recovery.choseGracePeriod, recovery.gracePeriod) = (true, uint32(period));
        emit GracePeriodSet(msg.sender, period);
    }

    function _isSafe(address account) private view returns (bool) {
        (bool answered, bytes memory answer) = account.staticcall(abi.encodeCall(ISafe.getThreshold, ()));
        return answered && answer.length == 32 && bytes32(answer) != 0;
    }
}
