// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

import {IERC6900Module, IERC6900ValidationHookModule} from "../interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";

/// @notice What the hooks that confine a validation have in common.
/// @dev Settings are by entity id and then account, as ERC-7562 requires. No `onInstall` reads the clock or another
/// contract, so each can run in a deferred install.
abstract contract PermissionHook is IERC6900ValidationHookModule {
    /// @notice The entity's settings were replaced. The install data is in `data`.
    event PermissionSet(address indexed account, uint32 indexed entityId, bytes data);
    event PermissionCleared(address indexed account, uint32 indexed entityId);

    /// @notice The entity has no settings, and so allows nothing.
    error NotConfigured(uint32 entityId);
    /// @notice No rule can limit what a signed message allows.
    error SignaturesRefused();

    /// @notice Replaces all of the entity's settings and usage, because an account may have skipped `onUninstall`.
    /// @param data Starts with the entity id, in one word.
    function onInstall(bytes calldata data) external {
        uint32 entityId = _entityIdOf(data);
        _clear(entityId);
        _configure(entityId, data);
        emit PermissionSet(msg.sender, entityId, data);
    }

    /// @param data `abi.encode(uint32 entityId)`
    function onUninstall(bytes calldata data) external {
        uint32 entityId = _entityIdOf(data);
        _clear(entityId);
        emit PermissionCleared(msg.sender, entityId);
    }

    function preSignatureValidationHook(uint32, address, bytes32, bytes calldata) external view virtual {
        revert SignaturesRefused();
    }

    function supportsInterface(bytes4 interfaceId) public pure virtual returns (bool) {
        return interfaceId == type(IERC165).interfaceId || interfaceId == type(IERC6900Module).interfaceId
            || interfaceId == type(IERC6900ValidationHookModule).interfaceId;
    }

    function _configure(uint32 entityId, bytes calldata data) internal virtual;

    /// @dev Its cost must not grow with the settings.
    function _clear(uint32 entityId) internal virtual;

    function _entityIdOf(bytes calldata data) private pure returns (uint32) {
        uint256 entityId = AbiSlice.wordAt(data, 0);
        if (entityId > type(uint32).max) revert AbiSlice.MalformedCalldata();
        return uint32(entityId);
    }
}
