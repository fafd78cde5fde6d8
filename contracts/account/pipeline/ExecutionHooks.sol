// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Hook} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {ACCOUNT_EXECUTION_HOOKS} from "../../libraries/HookScope.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {Hook} from "../state/Hook.sol";

/// @dev A hook whose second half is still due, with what its first half returned.
struct OpenHook {
    Hook hook;
    bytes context;
}

/// @notice Runs hooks around an execution: first installed first, and in reverse afterwards.
/// @dev The list is copied before any hook runs, so a call that changes it still closes exactly what it opened.
library ExecutionHooks {
    function openAccountHooks() internal returns (OpenHook[] memory opened) {
        Hook[] memory hooks = accountStorage().hooks[ACCOUNT_EXECUTION_HOOKS];
        opened = new OpenHook[](hooks.length);
        for (uint256 i; i < hooks.length; ++i) {
            bytes memory context = IERC7579Hook(hooks[i].entity().module()).preCheck(msg.sender, msg.value, msg.data);
            opened[i] = OpenHook(hooks[i], context);
        }
    }

    function close(OpenHook[] memory opened) internal {
        for (uint256 i = opened.length; i != 0;) {
            OpenHook memory due = opened[--i];
            IERC7579Hook(due.hook.entity().module()).postCheck(due.context);
        }
    }
}
