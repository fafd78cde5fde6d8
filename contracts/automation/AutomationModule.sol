// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579Module,
    IERC7579ModuleConfig,
    MODULE_TYPE_EXECUTOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";

import {ModuleTypes} from "../libraries/ModuleTypes.sol";

/// @notice An ERC-7579 executor that keeps standing orders for accounts.
/// @dev Each order belongs to an epoch. Installing or removing the module starts a new one, which ends every order at a
/// fixed cost. So nothing that was written while the module was not installed can ever take effect.
abstract contract AutomationModule is IERC7579Module {
    using TransientSlot for bytes32;
    using TransientSlot for TransientSlot.BooleanSlot;

    mapping(address account => uint32) public epochOf;

    /// @notice All of the account's orders in this module have ended.
    event EpochStarted(address indexed account, uint32 epoch);

    error ExecutorNotInstalled(address account);

    /// @dev One lock for each account. From inside a lock that all shared, a stranger could submit another account's
    /// pending operation, and so make it fail.
    modifier locks(address account) {
        _setLock(account, true);
        _;
        _setLock(account, false);
    }

    function onInstall(bytes calldata) external virtual {
        _startEpoch();
    }

    function onUninstall(bytes calldata) external virtual {
        _startEpoch();
    }

    function isModuleType(uint256 moduleTypeId) external pure virtual returns (bool) {
        return moduleTypeId == MODULE_TYPE_EXECUTOR;
    }

    /// @return Whether the account has this module as an executor.
    function isInitialized(address account) public view returns (bool) {
        return ModuleTypes.answersYes(
            account, abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_EXECUTOR, address(this), ""))
        );
    }

    function _startEpoch() internal {
        emit EpochStarted(msg.sender, ++epochOf[msg.sender]);
    }

    function _requireInstalled(address account) internal view {
        if (!isInitialized(account)) revert ExecutorNotInstalled(account);
    }

    function _setLock(address account, bool locked) private {
        TransientSlot.BooleanSlot lock = keccak256(abi.encodePacked("mortise.automation.lock", account)).asBoolean();
        if (locked && lock.tload()) revert ReentrancyGuardTransient.ReentrancyGuardReentrantCall();
        lock.tstore(locked);
    }
}
