// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DynamicArrayLib} from "solady/src/utils/DynamicArrayLib.sol";
import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {
    AccountConfiguration,
    ExecutorInfo,
    HookInfo,
    RouteInfo,
    ValidationInfo
} from "../../interfaces/IAccountViews.sol";
import {
    ACCOUNT_EXECUTION_HOOKS,
    ACCOUNT_VALIDATION_HOOKS,
    HookScope,
    HookScopeKind
} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {Route, accountStorage} from "./AccountStorage.sol";
import {BuiltInOwner} from "./BuiltInOwner.sol";
import {Erc6900Views} from "./Erc6900Views.sol";
import {
    ERC7579_DIALECT,
    GLOBAL,
    Grant,
    MAY_DELEGATECALL,
    MAY_RECOVER,
    ROOT,
    VALIDATES_SIGNATURES,
    VALIDATES_USER_OPS
} from "./Grant.sol";
import {HOOK_IS_ERC7579, HOOK_IS_FOR_VALIDATION, HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "./Hook.sol";
import {ValidationIndex} from "./ValidationIndex.sol";

/// @notice Lists the tables. Its cost grows with them, so it suits `eth_call`, and few modules.
library Listings {
    using DynamicArrayLib for DynamicArrayLib.DynamicArray;
    using EnumerableSetLib for EnumerableSetLib.AddressSet;
    using EnumerableSetLib for EnumerableSetLib.Bytes32Set;

    address private constant SENTINEL = address(1);

    function configuration() internal view returns (AccountConfiguration memory) {
        address owner = BuiltInOwner.current(accountStorage().settings);
        return AccountConfiguration(owner, _validations(), _executors(), _routes(), _hooks(), accountStorage().registry);
    }

    function includes(address module) internal view returns (bool) {
        if (accountStorage().executorIndex.contains(module) || accountStorage().registry == module) return true;
        bytes32[] memory keys = ValidationIndex.values();
        for (uint256 i; i < keys.length; ++i) {
            if (address(bytes20(keys[i])) == module) return true;
        }
        RouteInfo[] memory routes = _routes();
        for (uint256 i; i < routes.length; ++i) {
            if (routes[i].module == module) return true;
        }
        HookInfo[] memory hooks = _hooks();
        for (uint256 i; i < hooks.length; ++i) {
            if (hooks[i].hook.module() == module) return true;
        }
        return false;
    }

    function erc7579Validators() internal view returns (address[] memory) {
        DynamicArrayLib.DynamicArray memory found;
        ValidationInfo[] memory all = _validations();
        for (uint256 i; i < all.length; ++i) {
            if (all[i].isErc7579) found.p(all[i].validation.module());
        }
        return found.asAddressArray();
    }

    function executorAddresses() internal view returns (address[] memory) {
        return accountStorage().executorIndex.values();
    }

    function firstErc7579Hook() internal view returns (address) {
        Hook[] storage hooks = accountStorage().hooks[ACCOUNT_EXECUTION_HOOKS];
        for (uint256 i; i < hooks.length; ++i) {
            if (hooks[i].has(HOOK_IS_ERC7579)) return hooks[i].entity().module();
        }
        return address(0);
    }

    /// @return entries Up to `size` entries after `cursor`.
    /// @return next The cursor for the following page, or the sentinel after the last.
    function page(address[] memory all, address cursor, uint256 size)
        internal
        pure
        returns (address[] memory entries, address next)
    {
        DynamicArrayLib.DynamicArray memory list = DynamicArrayLib.wrap(all);
        uint256 start;
        if (cursor != SENTINEL) {
            if (!list.contains(cursor)) revert Errors.InvalidPage(cursor, size);
            start = list.indexOf(cursor) + 1;
        }
        if (size == 0) revert Errors.InvalidPage(cursor, size);
        if (size >= all.length - start) return (list.slice(start).asAddressArray(), SENTINEL);
        return (list.slice(start, start + size).asAddressArray(), all[start + size - 1]);
    }

    function _validations() private view returns (ValidationInfo[] memory list) {
        bytes32[] memory keys = ValidationIndex.values();
        list = new ValidationInfo[](keys.length);
        for (uint256 i; i < keys.length; ++i) {
            Grant grant = accountStorage().validations[ModuleEntity.wrap(bytes24(keys[i]))];
            list[i].validation = grant.entity();
            list[i].isErc7579 = grant.has(ERC7579_DIALECT);
            list[i].isRoot = grant.has(ROOT);
            list[i].isGlobal = grant.has(GLOBAL);
            list[i].validatesUserOps = grant.has(VALIDATES_USER_OPS);
            list[i].validatesSignatures = grant.has(VALIDATES_SIGNATURES);
            list[i].selectors = Erc6900Views.selectorsOf(grant);
        }
    }

    function _executors() private view returns (ExecutorInfo[] memory list) {
        address[] memory executors = executorAddresses();
        list = new ExecutorInfo[](executors.length);
        for (uint256 i; i < executors.length; ++i) {
            Grant grant = accountStorage().executors[executors[i]];
            list[i] = ExecutorInfo(executors[i], grant.has(MAY_DELEGATECALL), grant.has(MAY_RECOVER));
        }
    }

    function _routes() private view returns (RouteInfo[] memory list) {
        bytes32[] memory selectors = accountStorage().routeIndex.values();
        list = new RouteInfo[](selectors.length);
        for (uint256 i; i < selectors.length; ++i) {
            Route storage route = accountStorage().routes[bytes4(selectors[i])];
            list[i] = RouteInfo(bytes4(selectors[i]), route.module, route.isErc7579, route.isStatic, route.isPublic);
        }
    }

    function _hooks() private view returns (HookInfo[] memory list) {
        bytes32[] memory scopes = _scopes();
        uint256 count;
        for (uint256 i; i < scopes.length; ++i) {
            count += accountStorage().hooks[HookScope.wrap(scopes[i])].length;
        }
        list = new HookInfo[](count);
        count = 0;
        for (uint256 i; i < scopes.length; ++i) {
            Hook[] memory hooks = accountStorage().hooks[HookScope.wrap(scopes[i])];
            for (uint256 j; j < hooks.length; ++j) {
                list[count++] = _describe(HookScope.wrap(scopes[i]), hooks[j]);
            }
        }
    }

    function _scopes() private view returns (bytes32[] memory) {
        DynamicArrayLib.DynamicArray memory scopes = DynamicArrayLib.wrap(accountStorage().selectorScopeIndex.values());
        scopes.p(HookScope.unwrap(ACCOUNT_EXECUTION_HOOKS)).p(HookScope.unwrap(ACCOUNT_VALIDATION_HOOKS));
        bytes32[] memory keys = ValidationIndex.values();
        for (uint256 i; i < keys.length; ++i) {
            Grant grant = accountStorage().validations[ModuleEntity.wrap(bytes24(keys[i]))];
            scopes.p(HookScope.unwrap(grant.scope(HookScopeKind.Validation)));
            scopes.p(HookScope.unwrap(grant.scope(HookScopeKind.ValidationExecution)));
        }
        return scopes.asBytes32Array();
    }

    function _describe(HookScope scope, Hook hook) private pure returns (HookInfo memory) {
        return HookInfo({
            scope: scope,
            hook: hook.entity(),
            isErc7579: hook.has(HOOK_IS_ERC7579),
            isForValidation: hook.has(HOOK_IS_FOR_VALIDATION),
            runsBefore: hook.has(HOOK_RUNS_BEFORE),
            runsAfter: hook.has(HOOK_RUNS_AFTER),
            removableAt: hook.removableAt()
        });
    }
}
