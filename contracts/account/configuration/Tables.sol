// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {HookScope} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {Selectors} from "../pipeline/Selectors.sol";
import {AccountStorage, Route, accountStorage} from "../state/AccountStorage.sol";
import {GLOBAL, Grant} from "../state/Grant.sol";
import {Hook, HookLib} from "../state/Hook.sol";
import {HAS_ACCOUNT_HOOKS} from "../state/Settings.sol";

/// @notice The only code that adds or removes a table entry. It keeps indexes and flags in step, and calls no module.
library Tables {
    using EnumerableSetLib for EnumerableSetLib.AddressSet;
    using EnumerableSetLib for EnumerableSetLib.Bytes32Set;

    function addValidation(ModuleEntity validation, uint256 flags) internal {
        AccountStorage storage $ = accountStorage();
        $.validations[validation] = $.validations[validation].issue(validation, flags);
        $.validationIndex.add(ModuleEntity.unwrap(validation));
    }

    function removeValidation(ModuleEntity validation) internal {
        AccountStorage storage $ = accountStorage();
        $.validations[validation] = $.validations[validation].revoke();
        $.validationIndex.remove(ModuleEntity.unwrap(validation));
    }

    function addExecutor(address executor) internal {
        AccountStorage storage $ = accountStorage();
        $.executors[executor] = Grant.wrap(0).issue(ModuleEntityLib.pack(executor, 0), GLOBAL);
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

    function addHook(HookScope scope, Hook hook) internal {
        Hook[] storage list = accountStorage().hooks[scope];
        (bool found,) = HookLib.find(list, hook.entity());
        if (found) revert Errors.HookAlreadyInstalled(scope, hook.entity());
        list.push(hook);
        _flagHooks(true);
    }

    /// @dev Later hooks move up, since their order is the order in which they run.
    function removeHook(HookScope scope, ModuleEntity hook) internal {
        (Hook[] storage list, uint256 index) = locateHook(scope, hook);
        for (uint256 last = list.length - 1; index < last; ++index) {
            list[index] = list[index + 1];
        }
        list.pop();
        _flagHooks(list.length != 0);
    }

    function locateHook(HookScope scope, ModuleEntity hook) internal view returns (Hook[] storage list, uint256 index) {
        list = accountStorage().hooks[scope];
        bool found;
        (found, index) = HookLib.find(list, hook);
        if (!found) revert Errors.HookNotInstalled(scope, hook);
    }

    function _flagHooks(bool any) private {
        AccountStorage storage $ = accountStorage();
        $.settings = $.settings.withFlag(HAS_ACCOUNT_HOOKS, any);
    }
}
