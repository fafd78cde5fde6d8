// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev The first four are ERC-7579's types, in its order. The rest are ERC-6900 modules.
enum ExtensionKind {
    Validator,
    Executor,
    Handler,
    Hook,
    Validation,
    Execution,
    AccountHook
}

/// @notice A listed module, and how an account installs it. Fields that its kind does not use are empty.
/// @param entityId For `Validation` and `AccountHook`.
/// @param flags The flags of a `ValidationConfig` or a `HookConfig`, or a `Handler`'s call type.
/// @param selectors What a `Validation` may call, or what a `Handler` serves.
/// @param manifest For `Execution`: `abi.encode(executionManifest())`, as it was when the module was listed.
struct Extension {
    address module;
    ExtensionKind kind;
    uint32 entityId;
    uint8 flags;
    bytes4[] selectors;
    bytes manifest;
}

/// @notice The part of an extension registry that an account reads.
interface IExtensionSource {
    /// @dev Reverts for an id that is not listed. The answer for an id never changes.
    function getExtension(bytes32 id) external view returns (Extension memory);
}
