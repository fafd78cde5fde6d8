// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_HOOK} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {HookConfig} from "../../interfaces/IERC6900Account.sol";
import {IERC6900Module} from "../../interfaces/IERC6900Modules.sol";
import {IErc6900Configurator} from "../../interfaces/IErc6900Configurator.sol";
import {ACCOUNT_EXECUTION_HOOKS, ACCOUNT_VALIDATION_HOOKS, HookScope} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {ModuleTypes} from "../../libraries/ModuleTypes.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {EVER_GIVEN_DATA, Grant, INSTALLED} from "../state/Grant.sol";
import {
    HOOK_IS_ERC7579,
    HOOK_IS_FOR_VALIDATION,
    HOOK_RUNS_AFTER,
    HOOK_RUNS_BEFORE,
    Hook,
    HookLib
} from "../state/Hook.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Tables} from "./Tables.sol";

/// @notice Installs hooks that are given as a `HookConfig`.
abstract contract HookInstaller is IErc6900Configurator, ConfiguratorBase {
    uint8 private constant BOTH_HALVES = HOOK_RUNS_BEFORE | HOOK_RUNS_AFTER;

    function installHook(HookConfig config, bytes calldata installData) external onlyProxy nonReentrant {
        Hook hook = _parse(config);
        if (installData.length == 0) _requireNothingStale(hook.entity());
        _setUp(hook, installData);
        Tables.addHook(_accountScope(hook), hook);
        emit HookInstalled(config);
    }

    function uninstallHook(HookConfig config, bytes calldata uninstallData) external onlyProxy nonReentrant {
        Hook named = _parse(config);
        HookScope scope = _accountScope(named);
        // An ERC-7579 hook in the same list has a right to its callback, which `uninstallModule` makes.
        if (Tables.removeHook(scope, named.entity()).has(HOOK_IS_ERC7579)) {
            revert HookNotInstalled(scope, named.entity());
        }
        emit HookUninstalled(config);
        // Even with no data: a hook that runs only afterwards has no other way to object.
        IERC6900Module(named.entity().module()).onUninstall(uninstallData);
    }

    function _prepareValidationsHooks(bytes[] calldata entries, ModuleEntity validation)
        internal
        returns (Hook[] memory hooks)
    {
        hooks = new Hook[](entries.length);
        for (uint256 i; i < entries.length; ++i) {
            hooks[i] = _prepareValidationsHook(entries[i]);
            ModuleEntity entity = hooks[i].entity();
            if (!hooks[i].has(HOOK_IS_ERC7579) && !(entity == validation) && !_giveData(entries, entity)) {
                _requireNothingStale(entity);
            }
        }
    }

    /// @notice Checks and sets up a hook for one validation. An execution hook may be an ERC-7579 hook, as entity 0.
    /// @param entry `HookConfig ‖ installData`
    function _prepareValidationsHook(bytes calldata entry) private returns (Hook hook) {
        if (entry.length < 25) revert InvalidHookConfig(bytes25(entry));
        hook = _parse(HookConfig.wrap(bytes25(entry)));
        ModuleEntity entity = hook.entity();
        if (hook.has(HOOK_IS_FOR_VALIDATION)) {
            // ERC-6900 gives the other two flags no meaning here.
            hook = HookLib.pack(entity, HOOK_IS_FOR_VALIDATION | HOOK_RUNS_BEFORE);
        } else if (entity.entityId() == 0 && !ModuleTypes.isErc6900(entity.module())) {
            hook = HookLib.pack(entity, HOOK_IS_ERC7579 | BOTH_HALVES);
        }
        _setUp(hook, entry[25:]);
    }

    function _setUp(Hook hook, bytes calldata installData) private {
        address module = hook.entity().module();
        _admit(module, MODULE_TYPE_HOOK, hook.has(HOOK_IS_ERC7579));
        if (installData.length != 0 || hook.has(HOOK_IS_ERC7579)) IERC6900Module(module).onInstall(installData);
        if (installData.length != 0) Tables.markGivenData(hook.entity());
    }

    /// @dev With no callback, the hook would go on with the settings that it had before, in whichever role.
    function _requireNothingStale(ModuleEntity hook) private view {
        Grant record = accountStorage().validations[hook];
        if (record.has(EVER_GIVEN_DATA) && !record.has(INSTALLED)) revert InstallDataRequired(hook);
    }

    /// @dev One entity may be listed as two kinds of hook, with its data on either.
    function _giveData(bytes[] calldata entries, ModuleEntity hook) private pure returns (bool) {
        for (uint256 i; i < entries.length; ++i) {
            if (entries[i].length > 25 && ModuleEntity.wrap(bytes24(entries[i])) == hook) return true;
        }
        return false;
    }

    function _parse(HookConfig config) private pure returns (Hook) {
        bytes25 packed = HookConfig.unwrap(config);
        uint8 flags = uint8(packed[24]);
        if (flags == 0 || flags > (BOTH_HALVES | HOOK_IS_FOR_VALIDATION)) revert InvalidHookConfig(packed);
        if (flags == HOOK_IS_FOR_VALIDATION) flags |= HOOK_RUNS_BEFORE;
        return HookLib.pack(ModuleEntity.wrap(bytes24(packed)), flags);
    }

    function _accountScope(Hook hook) private pure returns (HookScope) {
        return hook.has(HOOK_IS_FOR_VALIDATION) ? ACCOUNT_VALIDATION_HOOKS : ACCOUNT_EXECUTION_HOOKS;
    }
}
