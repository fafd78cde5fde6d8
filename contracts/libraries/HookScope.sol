// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleEntity} from "./ModuleEntity.sol";

/// @dev Names one list of hooks: `kind(1) ‖ subject(24) ‖ zero(3) ‖ generation(4)`. The subject is a validation or a
/// left-aligned selector. Only a validation's lists have a generation.
type HookScope is bytes32;

enum HookScopeKind {
    AccountExecution,
    SelectorExecution,
    ValidationExecution,
    Validation,
    AccountValidation
}

/// @dev The hooks around every execution. ERC-7579 hooks live here.
HookScope constant ACCOUNT_EXECUTION_HOOKS = HookScope.wrap(0);
/// @dev The hooks before and after every validation, the built-in owner's included.
HookScope constant ACCOUNT_VALIDATION_HOOKS = HookScope.wrap(bytes32(uint256(HookScopeKind.AccountValidation) << 248));

library HookScopeLib {
    function kindOf(HookScope scope) internal pure returns (HookScopeKind) {
        return HookScopeKind(uint8(bytes1(HookScope.unwrap(scope))));
    }

    function ofSelector(bytes4 selector) internal pure returns (HookScope) {
        return _pack(HookScopeKind.SelectorExecution, selector, 0);
    }

    function ofValidation(HookScopeKind kind, ModuleEntity validation, uint32 generation)
        internal
        pure
        returns (HookScope)
    {
        return _pack(kind, ModuleEntity.unwrap(validation), generation);
    }

    function _pack(HookScopeKind kind, bytes24 subject, uint32 generation) private pure returns (HookScope) {
        return HookScope.wrap(bytes32(uint256(kind) << 248 | uint256(uint192(subject)) << 56 | generation));
    }
}
