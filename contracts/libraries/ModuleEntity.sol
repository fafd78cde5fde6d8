// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev `module(20) ‖ entityId(4)`. It names a validation or a hook in both dialects: an ERC-7579 module has entity 0.
type ModuleEntity is bytes24;

using ModuleEntityLib for ModuleEntity global;
using {isSameEntity as ==} for ModuleEntity global;

/// @dev The built-in owner, wherever a validation is named.
ModuleEntity constant OWNER_VALIDATION = ModuleEntity.wrap(0);

function isSameEntity(ModuleEntity a, ModuleEntity b) pure returns (bool) {
    return ModuleEntity.unwrap(a) == ModuleEntity.unwrap(b);
}

library ModuleEntityLib {
    function pack(address module_, uint32 entityId_) internal pure returns (ModuleEntity) {
        return ModuleEntity.wrap(bytes24(bytes20(module_)) | bytes24(uint192(entityId_)));
    }

    /// @dev An ERC-4337 nonce is `key(24) ‖ sequence(8)`.
    function fromNonce(uint256 nonce) internal pure returns (ModuleEntity) {
        return ModuleEntity.wrap(bytes24(bytes32(nonce)));
    }

    function module(ModuleEntity self) internal pure returns (address) {
        return address(bytes20(ModuleEntity.unwrap(self)));
    }

    function entityId(ModuleEntity self) internal pure returns (uint32) {
        return uint32(uint192(ModuleEntity.unwrap(self)));
    }
}
