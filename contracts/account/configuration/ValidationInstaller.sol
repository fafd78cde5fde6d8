// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR, MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {DIRECT_CALL_ENTITY_ID, ValidationConfig} from "../../interfaces/IERC6900Account.sol";
import {IERC6900Module} from "../../interfaces/IERC6900Modules.sol";
import {HookScopeKind} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {ModuleTypes} from "../../libraries/ModuleTypes.sol";
import {Attestations} from "../pipeline/Attestations.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {CALLER_ONLY, ERC6900_FLAGS, ERC7579_DIALECT, EVER_GIVEN_DATA, Grant, INSTALLED, ROOT} from "../state/Grant.sol";
import {HOOK_IS_ERC7579, Hook} from "../state/Hook.sol";
import {HookInstaller} from "./HookInstaller.sol";
import {ModuleCleanup} from "./ModuleCleanup.sol";
import {Tables} from "./Tables.sol";

/// @notice Installs validations with their selectors and hooks. Entity 0 of an ERC-7579 validator is one too.
abstract contract ValidationInstaller is HookInstaller {
    function installValidation(
        ValidationConfig config,
        bytes4[] calldata selectors,
        bytes calldata installData,
        bytes[] calldata hooks
    ) external onlyProxy nonReentrant {
        Grant grant = _prepare(ValidationConfig.unwrap(config), installData);
        Hook[] memory prepared = _prepareValidationsHooks(hooks, grant.entity());
        // A hook may be the same entity.
        if (accountStorage().validations[grant.entity()].has(EVER_GIVEN_DATA)) {
            grant = grant.withFlag(EVER_GIVEN_DATA, true);
        }
        _record(grant, selectors, prepared);
    }

    function uninstallValidation(ModuleEntity validation, bytes calldata uninstallData, bytes[] calldata hookData)
        external
        onlyProxy
        nonReentrant
    {
        Grant grant = accountStorage().validations[validation];
        if (!grant.has(INSTALLED)) revert ValidationNotInstalled(validation);
        if (grant.has(ROOT)) revert ValidationIsRoot(validation);
        Tables.removeValidation(validation);

        bool cleaned = hookData.length == 0 || _cleanUpHooks(grant, hookData);
        if (grant.has(ERC7579_DIALECT)) {
            emit IAccountConfiguration.ModuleUninstalled(MODULE_TYPE_VALIDATOR, validation.module());
        }
        // A direct caller may be any address, such as a module that is in use in another role.
        if (!grant.has(CALLER_ONLY)) {
            cleaned = _cleanUp(validation.module(), grant.has(ERC7579_DIALECT), uninstallData) && cleaned;
        }
        emit ValidationUninstalled(validation.module(), validation.entityId(), cleaned);
    }

    function cancelDeferredInstall(ModuleEntity validation) external onlyProxy nonReentrantView {
        Grant grant = accountStorage().validations[validation];
        if (grant.has(INSTALLED)) revert ValidationAlreadyInstalled(validation);
        Tables.removeValidation(validation);
        emit DeferredInstallCancelled(validation, grant.generation());
    }

    /// @notice `installValidation` with no selectors and no hooks.
    function _installWithoutLists(bytes25 config, bytes calldata installData) internal nonReentrant {
        bytes4[] memory noSelectors;
        Hook[] memory noHooks;
        _record(_prepare(config, installData), noSelectors, noHooks);
    }

    function _record(Grant grant, bytes4[] memory selectors, Hook[] memory hooks) private {
        Tables.putValidation(grant, selectors, hooks);
        ModuleEntity validation = grant.entity();
        emit ValidationInstalled(validation.module(), validation.entityId());
    }

    /// @return grant What to record, once the module has been checked and set up.
    function _prepare(bytes25 config, bytes calldata installData) private returns (Grant grant) {
        ModuleEntity validation = ModuleEntity.wrap(bytes24(config));
        if (uint8(config[24]) > ERC6900_FLAGS) revert InvalidValidationConfig(config);
        grant = accountStorage().validations[validation];
        if (grant.has(ROOT)) revert ValidationIsRoot(validation);

        bool isNew = !grant.has(INSTALLED);
        if (isNew) grant = grant.issue(validation, _dialectOf(validation));
        grant = grant.withFlag(ERC6900_FLAGS, false).withFlag(uint8(config[24]), true);

        if (grant.has(CALLER_ONLY)) {
            address caller = validation.module();
            if (installData.length != 0 || caller == address(0) || caller == address(this)) {
                revert NotAModuleOfType(MODULE_TYPE_VALIDATOR, caller);
            }
            // Only then is the caller's code read, which ERC-7562 would not allow a deferred install to do for an EOA.
            if (accountStorage().registry != address(0)) Attestations.requireForDirectCaller(caller);
            return grant;
        }
        bool callsDirectly = validation.entityId() == DIRECT_CALL_ENTITY_ID;
        _admit(
            validation.module(),
            callsDirectly ? MODULE_TYPE_EXECUTOR : MODULE_TYPE_VALIDATOR,
            grant.has(ERC7579_DIALECT)
        );
        return _setUpModule(grant, isNew, installData);
    }

    function _setUpModule(Grant grant, bool isNew, bytes calldata installData) private returns (Grant) {
        address module = grant.entity().module();
        if (isNew && grant.has(ERC7579_DIALECT)) {
            IERC6900Module(module).onInstall(installData);
            emit IAccountConfiguration.ModuleInstalled(MODULE_TYPE_VALIDATOR, module);
        } else if (installData.length != 0) {
            IERC6900Module(module).onInstall(installData);
        } else if (isNew && grant.has(EVER_GIVEN_DATA)) {
            // With no callback, the module would go on with the key that it had before.
            revert InstallDataRequired(grant.entity());
        }
        return installData.length == 0 ? grant : grant.withFlag(EVER_GIVEN_DATA, true);
    }

    /// @dev A module that speaks both dialects is taken as ERC-6900 here, and as ERC-7579 by `installModule`.
    function _dialectOf(ModuleEntity validation) private view returns (uint256) {
        if (ModuleTypes.isErc6900(validation.module())) return 0;
        if (validation.entityId() == DIRECT_CALL_ENTITY_ID) return CALLER_ONLY;
        return validation.entityId() == 0 ? ERC7579_DIALECT : 0;
    }

    /// @dev The lists are still there, under the generation that has just ended.
    function _cleanUpHooks(Grant ended, bytes[] calldata hookData) private returns (bool cleaned) {
        Hook[] memory first = accountStorage().hooks[ended.scope(HookScopeKind.Validation)];
        Hook[] memory second = accountStorage().hooks[ended.scope(HookScopeKind.ValidationExecution)];
        if (hookData.length != first.length + second.length) revert WrongHookDataCount(first.length + second.length);

        cleaned = true;
        for (uint256 i; i < hookData.length; ++i) {
            Hook hook = i < first.length ? first[i] : second[i - first.length];
            if (!_cleanUp(hook.entity().module(), hook.has(HOOK_IS_ERC7579), hookData[i])) cleaned = false;
        }
    }

    function _cleanUp(address module, bool isErc7579, bytes calldata data) private returns (bool) {
        if (isErc7579) return _forceCleanUp(module, data);
        return data.length == 0 || ModuleCleanup.attempt(module, data);
    }
}
