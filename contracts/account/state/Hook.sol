// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleEntity} from "../../libraries/ModuleEntity.sol";

/// @dev One entry of a hook list: `entity(24) ‖ flags(1) ‖ zero(1) ‖ removableAt(6)`. The first 25 bytes are laid out as
/// an ERC-6900 `HookConfig`. The removal time lives and dies with the entry, so each install starts a fresh wait.
type Hook is uint256;

using HookLib for Hook global;

uint8 constant HOOK_IS_FOR_VALIDATION = 1 << 0;
uint8 constant HOOK_RUNS_AFTER = 1 << 1;
uint8 constant HOOK_RUNS_BEFORE = 1 << 2;
uint8 constant HOOK_IS_ERC7579 = 1 << 7;

library HookLib {
    function pack(ModuleEntity entity_, uint8 flags_) internal pure returns (Hook) {
        return Hook.wrap(uint256(bytes32(ModuleEntity.unwrap(entity_))) | uint256(flags_) << 56);
    }

    function entity(Hook self) internal pure returns (ModuleEntity) {
        return ModuleEntity.wrap(bytes24(bytes32(Hook.unwrap(self))));
    }

    function flags(Hook self) internal pure returns (uint8) {
        return uint8(Hook.unwrap(self) >> 56);
    }

    function has(Hook self, uint8 anyOfFlags) internal pure returns (bool) {
        return self.flags() & anyOfFlags != 0;
    }

    /// @return Zero unless a forced removal is scheduled.
    function removableAt(Hook self) internal pure returns (uint48) {
        return uint48(Hook.unwrap(self));
    }

    function withRemovableAt(Hook self, uint48 time) internal pure returns (Hook) {
        return Hook.wrap(Hook.unwrap(self) >> 48 << 48 | time);
    }

    function find(Hook[] storage list, ModuleEntity entity_) internal view returns (bool found, uint256 index) {
        for (uint256 length = list.length; index < length; ++index) {
            if (list[index].entity() == entity_) return (true, index);
        }
    }
}
