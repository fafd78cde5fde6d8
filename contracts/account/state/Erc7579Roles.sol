// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    MODULE_TYPE_EXECUTOR,
    MODULE_TYPE_FALLBACK,
    MODULE_TYPE_HOOK,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {ACCOUNT_EXECUTION_HOOKS} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {AccountStorage, Route, accountStorage} from "./AccountStorage.sol";
import {ERC7579_DIALECT, INSTALLED} from "./Grant.sol";
import {HOOK_IS_ERC7579, Hook, HookLib} from "./Hook.sol";

/// @notice Reads the shared tables in ERC-7579's terms.
library Erc7579Roles {
    function isSupported(uint256 moduleTypeId) internal pure returns (bool) {
        return moduleTypeId >= MODULE_TYPE_VALIDATOR && moduleTypeId <= MODULE_TYPE_HOOK;
    }

    /// @param context For a fallback handler, it starts with the selector.
    function isInstalled(uint256 moduleTypeId, address module, bytes calldata context) internal view returns (bool) {
        AccountStorage storage $ = accountStorage();
        ModuleEntity entity = ModuleEntityLib.pack(module, 0);
        if (moduleTypeId == MODULE_TYPE_VALIDATOR) return $.validations[entity].has(ERC7579_DIALECT);
        if (moduleTypeId == MODULE_TYPE_EXECUTOR) return $.executors[module].has(INSTALLED);
        if (moduleTypeId == MODULE_TYPE_FALLBACK) {
            Route storage route = $.routes[bytes4(context)];
            return context.length >= 4 && route.isErc7579 && route.module == module;
        }
        if (moduleTypeId != MODULE_TYPE_HOOK) return false;
        Hook[] storage hooks = $.hooks[ACCOUNT_EXECUTION_HOOKS];
        (bool found, uint256 index) = HookLib.find(hooks, entity);
        return found && hooks[index].has(HOOK_IS_ERC7579);
    }
}
