// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {ExecutionDataView, HookConfig, ValidationDataView} from "../../interfaces/IERC6900Account.sol";
import {HookScope, HookScopeKind, HookScopeLib} from "../../libraries/HookScope.sol";
import {ModuleEntity, OWNER_VALIDATION} from "../../libraries/ModuleEntity.sol";
import {Selectors} from "../pipeline/Selectors.sol";
import {Route, accountStorage} from "./AccountStorage.sol";
import {BuiltInOwner} from "./BuiltInOwner.sol";
import {ERC6900_FLAGS, Grant} from "./Grant.sol";
import {HOOK_IS_FOR_VALIDATION, HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "./Hook.sol";

/// @notice Reads the shared tables in ERC-6900's terms. Account-wide hooks have no place in them.
library Erc6900Views {
    using EnumerableSetLib for EnumerableSetLib.Bytes32Set;

    function executionData(bytes4 selector) internal view returns (ExecutionDataView memory) {
        HookConfig[] memory hooks = _configs(HookScopeLib.ofSelector(selector));
        if (Selectors.isNative(selector)) {
            return
                ExecutionDataView(address(this), Selectors.isView(selector), Selectors.isOpenToGlobal(selector), hooks);
        }
        Route storage route = accountStorage().routes[selector];
        return ExecutionDataView(route.module, route.isPublic, route.allowsGlobalValidation, hooks);
    }

    function validationData(ModuleEntity validation) internal view returns (ValidationDataView memory data) {
        if (validation == OWNER_VALIDATION) {
            if (BuiltInOwner.current(accountStorage().settings) != address(0)) {
                data.validationFlags = uint8(ERC6900_FLAGS);
            }
            return data;
        }
        Grant grant = accountStorage().validations[validation];
        data.validationFlags = uint8(Grant.unwrap(grant) & ERC6900_FLAGS);
        data.validationHooks = _configs(grant.scope(HookScopeKind.Validation));
        data.executionHooks = _configs(grant.scope(HookScopeKind.ValidationExecution));
        data.selectors = selectorsOf(grant);
    }

    function selectorsOf(Grant grant) internal view returns (bytes4[] memory selectors) {
        bytes32[] memory words = accountStorage().selectors[grant.id()].values();
        selectors = new bytes4[](words.length);
        for (uint256 i; i < words.length; ++i) {
            selectors[i] = bytes4(words[i]);
        }
    }

    function _configs(HookScope scope) private view returns (HookConfig[] memory configs) {
        Hook[] memory hooks = accountStorage().hooks[scope];
        configs = new HookConfig[](hooks.length);
        for (uint256 i; i < hooks.length; ++i) {
            Hook hook = hooks[i];
            uint8 flags = hook.has(HOOK_IS_FOR_VALIDATION)
                ? HOOK_IS_FOR_VALIDATION
                : hook.flags() & (HOOK_RUNS_BEFORE | HOOK_RUNS_AFTER);
            configs[i] = HookConfig.wrap(bytes25(ModuleEntity.unwrap(hook.entity())) | bytes25(uint200(flags)));
        }
    }
}
