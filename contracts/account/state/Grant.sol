// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {HookScope, HookScopeKind, HookScopeLib} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";

/// @dev What one validation or executor may do: `entity(24) ‖ generation(4) ‖ flags(4)`.
/// A validation's selectors and hooks are stored under its generation. Revoking it moves to the next one, which drops
/// them all at a fixed cost and leaves nothing for a reinstall to find.
type Grant is uint256;

using GrantLib for Grant global;

// The first three are ERC-6900's validation flags, in its positions.
uint256 constant VALIDATES_USER_OPS = 1 << 0;
uint256 constant VALIDATES_SIGNATURES = 1 << 1;
uint256 constant GLOBAL = 1 << 2;
uint256 constant ERC6900_FLAGS = VALIDATES_USER_OPS | VALIDATES_SIGNATURES | GLOBAL;

uint256 constant INSTALLED = 1 << 3;
uint256 constant ERC7579_DIALECT = 1 << 4;
uint256 constant ROOT = 1 << 5;
uint256 constant MAY_DELEGATECALL = 1 << 6;
uint256 constant HAS_VALIDATION_HOOKS = 1 << 7;
uint256 constant HAS_EXECUTION_HOOKS = 1 << 8;
uint256 constant HAS_SELECTORS = 1 << 9;
/// @dev A direct caller that is no module, so the account never asks it anything.
uint256 constant CALLER_ONLY = 1 << 10;
/// @dev The module may still hold a key or settings for this entity, as a validation or a hook.
/// It is the one flag that outlives a generation.
uint256 constant EVER_GIVEN_DATA = 1 << 11;
/// @dev An executor that may call `recover`.
uint256 constant MAY_RECOVER = 1 << 12;

library GrantLib {
    /// @dev With a `return` statement the optimizer would not inline this.
    function has(Grant self, uint256 anyOfFlags) internal pure returns (bool result) {
        result = Grant.unwrap(self) & anyOfFlags != 0;
    }

    function withFlag(Grant self, uint256 flags, bool on) internal pure returns (Grant) {
        return Grant.wrap(on ? Grant.unwrap(self) | flags : Grant.unwrap(self) & ~flags);
    }

    function entity(Grant self) internal pure returns (ModuleEntity) {
        return ModuleEntity.wrap(bytes24(bytes32(Grant.unwrap(self))));
    }

    function generation(Grant self) internal pure returns (uint32) {
        return uint32(Grant.unwrap(self) >> 32);
    }

    /// @return The entity and generation, which no other install shares.
    function id(Grant self) internal pure returns (uint256) {
        return Grant.unwrap(self) >> 32;
    }

    function scope(Grant self, HookScopeKind kind) internal pure returns (HookScope) {
        return HookScopeLib.ofValidation(kind, self.entity(), self.generation());
    }

    /// @dev A new grant in the slot that held `self`.
    function issue(Grant self, ModuleEntity entity_, uint256 flags) internal pure returns (Grant) {
        uint256 name = uint256(bytes32(ModuleEntity.unwrap(entity_)));
        return
            Grant.wrap(
                name | uint256(self.generation()) << 32 | Grant.unwrap(self) & EVER_GIVEN_DATA | flags | INSTALLED
            );
    }

    function revoke(Grant self) internal pure returns (Grant) {
        return Grant.wrap(uint256(self.generation() + 1) << 32 | Grant.unwrap(self) & EVER_GIVEN_DATA);
    }
}
