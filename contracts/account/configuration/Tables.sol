// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {HookScope, HookScopeKind, HookScopeLib} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {Selectors} from "../pipeline/Selectors.sol";
import {AccountStorage, Route, accountStorage} from "../state/AccountStorage.sol";
import {
    ERC6900_FLAGS,
    ERC7579_DIALECT,
    EVER_GIVEN_DATA,
    GLOBAL,
    Grant,
    HAS_EXECUTION_HOOKS,
    HAS_SELECTORS,
    HAS_VALIDATION_HOOKS,
    INSTALLED,
    MAY_RECOVER
} from "../state/Grant.sol";
import {HOOK_IS_FOR_VALIDATION, HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook, HookLib} from "../state/Hook.sol";
import {
    EVER_HAD_RECOVERY,
    HAS_ACCOUNT_HOOKS,
    HAS_ACCOUNT_VALIDATION_HOOKS,
    HAS_SELECTOR_HOOKS
} from "../state/Settings.sol";
import {ValidationIndex} from "../state/ValidationIndex.sol";

/// @notice The only code that adds or removes a table entry. It keeps indexes and flags in step, and calls no module.
library Tables {
    using EnumerableSetLib for EnumerableSetLib.AddressSet;
    using EnumerableSetLib for EnumerableSetLib.Bytes32Set;

    /// @notice Records a validation, new or changed, and adds to its selectors and hooks.
    function putValidation(Grant grant, bytes4[] memory selectors, Hook[] memory hooks) internal {
        AccountStorage storage $ = accountStorage();
        for (uint256 i; i < selectors.length; ++i) {
            if (!Selectors.isGrantable(selectors[i])) revert Errors.SelectorNotGrantable(selectors[i]);
            $.selectors[grant.id()].add(selectors[i]);
            grant = grant.withFlag(HAS_SELECTORS, true);
        }
        for (uint256 i; i < hooks.length; ++i) {
            bool validates = hooks[i].has(HOOK_IS_FOR_VALIDATION);
            addHook(grant.scope(validates ? HookScopeKind.Validation : HookScopeKind.ValidationExecution), hooks[i]);
            grant = grant.withFlag(validates ? HAS_VALIDATION_HOOKS : HAS_EXECUTION_HOOKS, true);
        }
        ModuleEntity validation = grant.entity();
        if (!$.validations[validation].has(INSTALLED)) ValidationIndex.add(validation);
        $.validations[validation] = grant;
    }

    function addErc7579Validator(address module, uint256 extraFlags) internal {
        ModuleEntity entity = ModuleEntityLib.pack(module, 0);
        Grant previous = accountStorage().validations[entity];
        // Its place may be taken by the same module as an ERC-6900 validation.
        if (previous.has(INSTALLED)) revert Errors.ValidationAlreadyInstalled(entity);
        uint256 flags = ERC7579_DIALECT | ERC6900_FLAGS | EVER_GIVEN_DATA | extraFlags;
        putValidation(previous.issue(entity, flags), new bytes4[](0), new Hook[](0));
    }

    function removeValidation(ModuleEntity validation) internal {
        AccountStorage storage $ = accountStorage();
        $.validations[validation] = $.validations[validation].revoke();
        ValidationIndex.remove(validation);
    }

    function markGivenData(ModuleEntity entity) internal {
        AccountStorage storage $ = accountStorage();
        $.validations[entity] = $.validations[entity].withFlag(EVER_GIVEN_DATA, true);
    }

    function addExecutor(address executor, bool mayRecover) internal {
        AccountStorage storage $ = accountStorage();
        uint256 flags = mayRecover ? GLOBAL | MAY_RECOVER : GLOBAL;
        $.executors[executor] = Grant.wrap(0).issue(ModuleEntityLib.pack(executor, 0), flags);
        if (mayRecover) $.settings = $.settings.withFlag(EVER_HAD_RECOVERY, true);
        $.executorIndex.add(executor);
    }

    function removeExecutor(address executor) internal {
        AccountStorage storage $ = accountStorage();
        $.executors[executor] = Grant.wrap(0);
        $.executorIndex.remove(executor);
    }

    function addRoute(bytes4 selector, Route memory route) internal {
        AccountStorage storage $ = accountStorage();
        if (Selectors.isNative(selector) || Selectors.isCallback(selector)) revert Errors.SelectorReserved(selector);
        if (!$.routeIndex.add(selector)) revert Errors.SelectorTaken(selector, $.routes[selector].module);
        $.routes[selector] = route;
    }

    function removeRoute(bytes4 selector) internal {
        AccountStorage storage $ = accountStorage();
        delete $.routes[selector];
        $.routeIndex.remove(selector);
    }

    function setInterface(address module, bytes4 interfaceId, bool provided) internal returns (bool changed) {
        EnumerableSetLib.AddressSet storage providers = accountStorage().interfaceProviders[interfaceId];
        return provided ? providers.add(module) : providers.remove(module);
    }

    /// @dev ERC-6900 may give a hook's two halves as two entries. They become one.
    function addHook(HookScope scope, Hook hook) internal {
        Hook[] storage list = accountStorage().hooks[scope];
        (bool found, uint256 index) = HookLib.find(list, hook.entity());
        if (!found) {
            list.push(hook);
            _flagScope(scope, true);
        } else if (list[index].has(hook.flags() & (HOOK_RUNS_BEFORE | HOOK_RUNS_AFTER))) {
            revert Errors.HookAlreadyInstalled(scope, hook.entity());
        } else {
            list[index] = HookLib.pack(hook.entity(), list[index].flags() | hook.flags());
        }
    }

    /// @dev Later hooks move up, since their order is the order in which they run.
    function removeHook(HookScope scope, ModuleEntity hook) internal returns (Hook removed) {
        (Hook[] storage list, uint256 index) = locateHook(scope, hook);
        removed = list[index];
        for (uint256 last = list.length - 1; index < last; ++index) {
            list[index] = list[index + 1];
        }
        list.pop();
        _flagScope(scope, list.length != 0);
    }

    function locateHook(HookScope scope, ModuleEntity hook) internal view returns (Hook[] storage list, uint256 index) {
        list = accountStorage().hooks[scope];
        bool found;
        (found, index) = HookLib.find(list, hook);
        if (!found) revert Errors.HookNotInstalled(scope, hook);
    }

    /// @dev A validation keeps its flags until it is removed, so that its signatures keep their form.
    function _flagScope(HookScope scope, bool hasHooks) private {
        AccountStorage storage $ = accountStorage();
        HookScopeKind kind = HookScopeLib.kindOf(scope);
        if (kind == HookScopeKind.AccountExecution) {
            $.settings = $.settings.withFlag(HAS_ACCOUNT_HOOKS, hasHooks);
        } else if (kind == HookScopeKind.AccountValidation) {
            $.settings = $.settings.withFlag(HAS_ACCOUNT_VALIDATION_HOOKS, hasHooks);
        } else if (kind == HookScopeKind.SelectorExecution) {
            if (hasHooks) $.selectorScopeIndex.add(HookScope.unwrap(scope));
            else $.selectorScopeIndex.remove(HookScope.unwrap(scope));
            $.settings = $.settings.withFlag(HAS_SELECTOR_HOOKS, $.selectorScopeIndex.length() != 0);
        }
    }
}
