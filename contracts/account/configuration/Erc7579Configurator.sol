// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579Module,
    MODULE_TYPE_EXECUTOR,
    MODULE_TYPE_FALLBACK,
    MODULE_TYPE_HOOK,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {Calldata} from "@openzeppelin/contracts/utils/Calldata.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountRecovery, IRecoveryModule} from "../../interfaces/IAccountRecovery.sol";
import {IERC6900Configuration} from "../../interfaces/IERC6900Account.sol";
import {CALL_TYPE_SINGLE, CALL_TYPE_STATIC} from "../../libraries/ExecutionMode.sol";
import {ACCOUNT_EXECUTION_HOOKS} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {ModuleTypes} from "../../libraries/ModuleTypes.sol";
import {Route} from "../state/AccountStorage.sol";
import {Erc7579Roles} from "../state/Erc7579Roles.sol";
import {HOOK_IS_ERC7579, HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, HookLib} from "../state/Hook.sol";
import {NonRootRequests} from "../state/NonRootRequests.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Tables} from "./Tables.sol";

/// @notice Maps ERC-7579's four module types onto the shared tables.
abstract contract Erc7579Configurator is IAccountConfiguration, ConfiguratorBase {
    function installModule(uint256 moduleTypeId, address module, bytes calldata initData)
        external
        payable
        onlyProxy
        nonReentrant
    {
        _install(moduleTypeId, module, initData);
    }

    function enableModule(address module) external onlyProxy nonReentrant {
        _install(MODULE_TYPE_EXECUTOR, module, Calldata.emptyBytes());
    }

    function uninstallModule(uint256 moduleTypeId, address module, bytes calldata deInitData)
        external
        payable
        onlyProxy
        nonReentrant
    {
        _requireNotErc7579Root(module);
        bytes calldata moduleData = _remove(moduleTypeId, module, deInitData);
        IERC7579Module(module).onUninstall(moduleData);
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) emit IERC6900Configuration.ValidationUninstalled(module, 0, true);
    }

    function forceUninstallModule(uint256 moduleTypeId, address module, bytes calldata deInitData)
        external
        onlyProxy
        nonReentrant
    {
        if (moduleTypeId == MODULE_TYPE_HOOK) revert UseForceRemoveHook();
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) _requireNotErc7579Root(module);
        bool cleaned = _forceCleanUp(module, _remove(moduleTypeId, module, deInitData));
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) {
            emit IERC6900Configuration.ValidationUninstalled(module, 0, cleaned);
        }
    }

    function _install(uint256 moduleTypeId, address module, bytes calldata initData) private {
        if (!Erc7579Roles.isSupported(moduleTypeId)) revert UnsupportedModuleType(moduleTypeId);
        if (Erc7579Roles.isInstalled(moduleTypeId, module, initData)) {
            revert ModuleAlreadyInstalled(moduleTypeId, module);
        }
        _admit(module, moduleTypeId, true);

        if (moduleTypeId == MODULE_TYPE_FALLBACK) {
            _installHandler(module, initData);
        } else {
            IERC7579Module(module).onInstall(initData);
            _add(moduleTypeId, module);
        }
        emit ModuleInstalled(moduleTypeId, module);
    }

    function _installHandler(address module, bytes calldata initData) private {
        if (initData.length < 5 || (initData[4] != CALL_TYPE_SINGLE && initData[4] != CALL_TYPE_STATIC)) {
            revert MalformedHandlerData();
        }
        IERC7579Module(module).onInstall(initData[5:]);
        bool isStatic = initData[4] == CALL_TYPE_STATIC;
        Tables.addRoute(
            bytes4(initData),
            Route({module: module, isErc7579: true, isStatic: isStatic, isPublic: true, allowsGlobalValidation: true})
        );
    }

    function _add(uint256 moduleTypeId, address module) private {
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) {
            Tables.addErc7579Validator(module, 0);
            emit IERC6900Configuration.ValidationInstalled(module, 0);
        } else if (moduleTypeId == MODULE_TYPE_EXECUTOR) {
            _addExecutor(module);
        } else {
            uint8 flags = HOOK_IS_ERC7579 | HOOK_RUNS_BEFORE | HOOK_RUNS_AFTER;
            Tables.addHook(ACCOUNT_EXECUTION_HOOKS, HookLib.pack(ModuleEntityLib.pack(module, 0), flags));
        }
    }

    function _addExecutor(address module) private {
        bool recovers = ModuleTypes.answersYes(module, abi.encodeCall(IRecoveryModule.isRecoveryModule, ()));
        // Calldata does not show what a module is, and one that was asked earlier could change its answer.
        if (recovers && NonRootRequests.hasInstall()) revert OnlyRootInstallsRecovery(module);
        Tables.addExecutor(module, recovers);
        if (recovers) emit IAccountRecovery.RecoveryModuleInstalled(module);
    }

    /// @return moduleData The part of `deInitData` that is meant for `onUninstall`.
    function _remove(uint256 moduleTypeId, address module, bytes calldata deInitData)
        private
        returns (bytes calldata moduleData)
    {
        if (moduleTypeId == MODULE_TYPE_FALLBACK && deInitData.length < 4) revert MalformedHandlerData();
        if (!Erc7579Roles.isInstalled(moduleTypeId, module, deInitData)) {
            revert ModuleNotInstalled(moduleTypeId, module);
        }
        emit ModuleUninstalled(moduleTypeId, module);

        ModuleEntity entity = ModuleEntityLib.pack(module, 0);
        if (moduleTypeId == MODULE_TYPE_FALLBACK) {
            Tables.removeRoute(bytes4(deInitData));
            return deInitData[4:];
        }
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) Tables.removeValidation(entity);
        else if (moduleTypeId == MODULE_TYPE_EXECUTOR) Tables.removeExecutor(module);
        else Tables.removeHook(ACCOUNT_EXECUTION_HOOKS, entity);
        return deInitData;
    }
}
