// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_FALLBACK, MODULE_TYPE_HOOK} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {
    ExecutionManifest,
    IERC6900Module,
    ManifestExecutionFunction,
    ManifestExecutionHook
} from "../../interfaces/IERC6900Modules.sol";
import {IErc6900Configurator} from "../../interfaces/IErc6900Configurator.sol";
import {HookScope, HookScopeLib} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {Route, accountStorage} from "../state/AccountStorage.sol";
import {HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, HookLib} from "../state/Hook.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Tables} from "./Tables.sol";

/// @notice Installs an execution manifest: functions, hooks on selectors, and ERC-165 ids.
abstract contract ExecutionInstaller is IErc6900Configurator, ConfiguratorBase {
    function installExecution(address module, ExecutionManifest calldata manifest, bytes calldata installData)
        external
        onlyProxy
        nonReentrant
    {
        bool hasHooks = manifest.executionHooks.length != 0;
        if (hasHooks) _admit(module, MODULE_TYPE_HOOK, false);
        if (!hasHooks || manifest.executionFunctions.length != 0) _admit(module, MODULE_TYPE_FALLBACK, false);
        if (installData.length != 0) IERC6900Module(module).onInstall(installData);

        for (uint256 i; i < manifest.executionFunctions.length; ++i) {
            _addFunction(module, manifest.executionFunctions[i]);
        }
        for (uint256 i; i < manifest.executionHooks.length; ++i) {
            _addHook(module, manifest.executionHooks[i]);
        }
        for (uint256 i; i < manifest.interfaceIds.length; ++i) {
            bytes4 id = manifest.interfaceIds[i];
            if (id == type(IERC6900Module).interfaceId || id == 0xffffffff) revert InterfaceIdReserved(id);
            Tables.setInterface(module, id, true);
        }
        emit ExecutionInstalled(module, manifest);
    }

    function uninstallExecution(address module, ExecutionManifest calldata manifest, bytes calldata uninstallData)
        external
        onlyProxy
        nonReentrant
    {
        bool wasInstalled = manifest.executionFunctions.length != 0;
        for (uint256 i; i < manifest.executionFunctions.length; ++i) {
            _removeFunction(module, manifest.executionFunctions[i].executionSelector);
        }
        for (uint256 i; i < manifest.executionHooks.length; ++i) {
            if (_removeHook(module, manifest.executionHooks[i])) wasInstalled = true;
        }
        for (uint256 i; i < manifest.interfaceIds.length; ++i) {
            if (Tables.setInterface(module, manifest.interfaceIds[i], false)) wasInstalled = true;
        }
        // Otherwise an empty manifest would send `onUninstall` to a module that is in use in another role.
        if (!wasInstalled && uninstallData.length != 0) revert ModuleNotInstalled(MODULE_TYPE_FALLBACK, module);
        bool cleaned = uninstallData.length == 0 || _forceCleanUp(module, uninstallData);
        emit ExecutionUninstalled(module, cleaned, manifest);
    }

    function _addFunction(address module, ManifestExecutionFunction calldata entry) private {
        Route memory route;
        route.module = module;
        route.isPublic = entry.skipRuntimeValidation;
        route.allowsGlobalValidation = entry.allowGlobalValidation;
        Tables.addRoute(entry.executionSelector, route);
    }

    function _removeFunction(address module, bytes4 selector) private {
        Route storage route = accountStorage().routes[selector];
        if (route.module != module || route.isErc7579) revert ModuleNotInstalled(MODULE_TYPE_FALLBACK, module);
        Tables.removeRoute(selector);
    }

    function _addHook(address module, ManifestExecutionHook calldata entry) private {
        uint8 flags = (entry.isPreHook ? HOOK_RUNS_BEFORE : 0) | (entry.isPostHook ? HOOK_RUNS_AFTER : 0);
        ModuleEntity entity = ModuleEntityLib.pack(module, entry.entityId);
        if (flags == 0) revert InvalidHookConfig(ModuleEntity.unwrap(entity));
        Tables.addHook(HookScopeLib.ofSelector(entry.executionSelector), HookLib.pack(entity, flags));
    }

    /// @dev A hook that is already gone is no error: it may have been forced out, or listed once for each half.
    function _removeHook(address module, ManifestExecutionHook calldata entry) private returns (bool found) {
        HookScope scope = HookScopeLib.ofSelector(entry.executionSelector);
        ModuleEntity entity = ModuleEntityLib.pack(module, entry.entityId);
        (found,) = HookLib.find(accountStorage().hooks[scope], entity);
        if (found) Tables.removeHook(scope, entity);
    }
}
