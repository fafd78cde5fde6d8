// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

struct ManifestExecutionFunction {
    bytes4 executionSelector;
    bool skipRuntimeValidation;
    bool allowGlobalValidation;
}

struct ManifestExecutionHook {
    bytes4 executionSelector;
    uint32 entityId;
    bool isPreHook;
    bool isPostHook;
}

struct ExecutionManifest {
    ManifestExecutionFunction[] executionFunctions;
    ManifestExecutionHook[] executionHooks;
    bytes4[] interfaceIds;
}

/// @notice What every ERC-6900 v0.8 module has. An account skips either callback when its data is empty.
interface IERC6900Module is IERC165 {
    function onInstall(bytes calldata data) external;

    function onUninstall(bytes calldata data) external;

    /// @return `vendor.module.semver`
    function moduleId() external view returns (string memory);
}

interface IERC6900ValidationModule is IERC6900Module {
    /// @return ERC-4337 validation data.
    function validateUserOp(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        returns (uint256);

    /// @dev Reverts to refuse.
    function validateRuntime(
        address account,
        uint32 entityId,
        address sender,
        uint256 value,
        bytes calldata data,
        bytes calldata authorization
    ) external;

    /// @return ERC-1271's magic value, or 0xffffffff.
    function validateSignature(address account, uint32 entityId, address sender, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4);
}

/// @dev Each hook gets its own segment of the signature. The last two revert to refuse.
interface IERC6900ValidationHookModule is IERC6900Module {
    /// @return ERC-4337 validation data, whose authorizer must be 0 or 1.
    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        returns (uint256);

    function preRuntimeValidationHook(
        uint32 entityId,
        address sender,
        uint256 value,
        bytes calldata data,
        bytes calldata authorization
    ) external;

    function preSignatureValidationHook(uint32 entityId, address sender, bytes32 hash, bytes calldata signature)
        external
        view;
}

interface IERC6900ExecutionModule is IERC6900Module {
    function executionManifest() external pure returns (ExecutionManifest memory);
}

interface IERC6900ExecutionHookModule is IERC6900Module {
    /// @return What `postExecutionHook` will be given.
    function preExecutionHook(uint32 entityId, address sender, uint256 value, bytes calldata data)
        external
        returns (bytes memory);

    function postExecutionHook(uint32 entityId, bytes calldata preExecHookData) external;
}
