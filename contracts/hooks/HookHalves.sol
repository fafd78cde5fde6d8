// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {HookInfo, IAccountViews} from "../interfaces/IAccountViews.sol";
import {HookScope, HookScopeKind, HookScopeLib} from "../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../libraries/ModuleEntity.sol";

/// @notice Lets a validation hook make sure that its execution hook will run.
/// @dev A hook is not told which validation it serves, so every validation that has the one must have the other.
library HookHalves {
    /// @notice The entity is a validation's validation hook, but not its execution hook both before and after.
    error ExecutionHookMissing(uint32 entityId);

    function requireBoth(address account, uint32 entityId) internal view {
        ModuleEntity self = ModuleEntityLib.pack(address(this), entityId);
        HookInfo[] memory hooks = IAccountViews(account).getConfiguration().hooks;
        for (uint256 i; i < hooks.length; ++i) {
            if (hooks[i].hook == self && hooks[i].isForValidation && !_wraps(hooks, self, hooks[i].scope)) {
                revert ExecutionHookMissing(entityId);
            }
        }
    }

    function _wraps(HookInfo[] memory hooks, ModuleEntity self, HookScope validation) private pure returns (bool) {
        for (uint256 i; i < hooks.length; ++i) {
            HookInfo memory info = hooks[i];
            // A validation's two scopes differ only in their first byte.
            if (
                info.hook == self && HookScopeLib.kindOf(info.scope) == HookScopeKind.ValidationExecution
                    && HookScope.unwrap(info.scope) << 8 == HookScope.unwrap(validation) << 8
            ) return info.runsBefore && info.runsAfter;
        }
        return false;
    }
}
