// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_HOOK} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {HookScope} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {HOOK_IS_ERC7579, Hook} from "../state/Hook.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Tables} from "./Tables.sol";

/// @notice Lets a root remove a hook against its will. The wait keeps a hook meaningful when the root's key is stolen.
abstract contract HookRemoval is IAccountConfiguration, ConfiguratorBase {
    uint48 private constant HOOK_REMOVAL_DELAY = 3 days;

    function scheduleHookRemoval(HookScope scope, ModuleEntity hook) external onlyProxy nonReentrantView {
        _setRemovableAt(scope, hook, uint48(block.timestamp) + HOOK_REMOVAL_DELAY);
    }

    function cancelHookRemoval(HookScope scope, ModuleEntity hook) external onlyProxy nonReentrantView {
        _setRemovableAt(scope, hook, 0);
    }

    function forceRemoveHook(HookScope scope, ModuleEntity hook, bytes calldata deInitData)
        external
        onlyProxy
        nonReentrant
    {
        (Hook[] storage list, uint256 index) = Tables.locateHook(scope, hook);
        Hook entry = list[index];
        if (entry.removableAt() == 0) revert HookRemovalNotScheduled(scope, hook);
        if (block.timestamp < entry.removableAt()) revert HookRemovalTooEarly(entry.removableAt());

        Tables.removeHook(scope, hook);
        emit HookForciblyRemoved(scope, hook);
        if (entry.has(HOOK_IS_ERC7579)) emit ModuleUninstalled(MODULE_TYPE_HOOK, hook.module());
        if (entry.has(HOOK_IS_ERC7579) || deInitData.length != 0) _forceCleanUp(hook.module(), deInitData);
    }

    function _setRemovableAt(HookScope scope, ModuleEntity hook, uint48 time) private {
        (Hook[] storage list, uint256 index) = Tables.locateHook(scope, hook);
        list[index] = list[index].withRemovableAt(time);
        emit HookRemovalScheduled(scope, hook, time);
    }
}
