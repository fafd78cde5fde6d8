// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Hook} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC6900ExecutionHookModule} from "../../interfaces/IERC6900Modules.sol";
import {ACCOUNT_EXECUTION_HOOKS, HookScopeKind, HookScopeLib} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {Grant, HAS_EXECUTION_HOOKS} from "../state/Grant.sol";
import {HOOK_IS_ERC7579, HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "../state/Hook.sol";
import {HAS_ACCOUNT_HOOKS, HAS_SELECTOR_HOOKS} from "../state/Settings.sol";

/// @dev A hook whose second half is still due, with what its first half returned.
struct OpenHook {
    Hook hook;
    bytes context;
}

/// @notice Runs hooks of both dialects around an execution: the validation's, then the account-wide ones, then the
/// selector's, each in the order installed. They close in reverse.
/// @dev The lists are copied before any hook runs, so a call that changes them still closes exactly what it opened.
library ExecutionHooks {
    /// @notice Opens every hook that applies to the current call.
    /// @param grant The validation of a direct call, or an empty one.
    function openForCall(Grant grant) internal returns (OpenHook[] memory opened) {
        AccountStorage storage $ = accountStorage();
        opened = _validationsHooks(grant);
        if ($.settings.has(HAS_ACCOUNT_HOOKS)) opened = _append(opened, $.hooks[ACCOUNT_EXECUTION_HOOKS]);
        if ($.settings.has(HAS_SELECTOR_HOOKS)) opened = _append(opened, $.hooks[HookScopeLib.ofSelector(msg.sig)]);
        _open(opened, msg.data);
    }

    /// @notice Opens the validation's hooks alone, for a function that goes on to call the one that opens the rest.
    function openForValidation(Grant grant, bytes calldata data) internal returns (OpenHook[] memory opened) {
        opened = _validationsHooks(grant);
        _open(opened, data);
    }

    function close(OpenHook[] memory opened) internal {
        for (uint256 i = opened.length; i != 0;) {
            OpenHook memory due = opened[--i];
            ModuleEntity hook = due.hook.entity();
            if (due.hook.has(HOOK_IS_ERC7579)) {
                IERC7579Hook(hook.module()).postCheck(due.context);
            } else if (due.hook.has(HOOK_RUNS_AFTER)) {
                IERC6900ExecutionHookModule(hook.module()).postExecutionHook(hook.entityId(), due.context);
            }
        }
    }

    function _open(OpenHook[] memory opened, bytes calldata data) private {
        for (uint256 i; i < opened.length; ++i) {
            OpenHook memory due = opened[i];
            ModuleEntity hook = due.hook.entity();
            if (due.hook.has(HOOK_IS_ERC7579)) {
                due.context = IERC7579Hook(hook.module()).preCheck(msg.sender, msg.value, data);
            } else if (due.hook.has(HOOK_RUNS_BEFORE)) {
                due.context = IERC6900ExecutionHookModule(hook.module())
                    .preExecutionHook(hook.entityId(), msg.sender, msg.value, data);
            }
        }
    }

    function _validationsHooks(Grant grant) private view returns (OpenHook[] memory hooks) {
        if (grant.has(HAS_EXECUTION_HOOKS)) {
            hooks = _append(hooks, accountStorage().hooks[grant.scope(HookScopeKind.ValidationExecution)]);
        }
    }

    function _append(OpenHook[] memory head, Hook[] storage tail) private view returns (OpenHook[] memory all) {
        all = new OpenHook[](head.length + tail.length);
        for (uint256 i; i < all.length; ++i) {
            all[i].hook = i < head.length ? head[i].hook : tail[i - head.length];
        }
    }
}
