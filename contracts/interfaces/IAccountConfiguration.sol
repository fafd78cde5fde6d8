// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1967} from "@openzeppelin/contracts/interfaces/IERC1967.sol";

import {HookScope} from "../libraries/HookScope.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";

/// @notice The functions that change who or what may act for an account, but for ERC-6900's.
/// @dev None can be called while another is waiting on a module's callback.
interface IAccountConfiguration is IERC1967 {
    event ModuleInstalled(uint256 moduleTypeId, address module);
    event ModuleUninstalled(uint256 moduleTypeId, address module);
    /// @notice A module was removed although its `onUninstall` failed, so it may still hold the account's settings.
    event ModuleCleanupFailed(address indexed module);
    /// @notice `newOwner` is zero when the owner was disabled.
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
    event RootSet(ModuleEntity indexed validation, bool isRoot);
    event DelegatecallAllowed(address indexed executor, bool allowed);
    /// @notice `removableAt` is zero when the removal was cancelled.
    event HookRemovalScheduled(HookScope indexed scope, ModuleEntity indexed hook, uint48 removableAt);
    event HookForciblyRemoved(HookScope indexed scope, ModuleEntity indexed hook);
    event RegistrySet(address indexed registry);
    event ExtensionInstalled(address indexed source, bytes32 indexed id, address indexed module);
    event ExtensionUninstalled(address indexed source, bytes32 indexed id, address indexed module);

    /// @notice Gives its first root to an account whose proxy names no owner.
    /// @dev Anyone may call it, once, so it must be part of the deployment or of `upgradeToAndCall`. It always reverts
    /// on the implementation, under EIP-7702, and on a proxy from `createAccount`.
    /// @param initialOwner The built-in owner, or zero for none.
    /// @param setupCalls Calls that the account makes to itself, such as `installModule` and `setRoot`.
    function initialize(address initialOwner, bytes[] calldata setupCalls) external;

    /// @notice Replaces the built-in owner, or brings one back. Root only.
    function transferOwnership(address newOwner) external;

    /// @notice Leaves the account to its other roots. Root only.
    function disableOwner() external;

    /// @notice Makes a global validation without hooks a root, or takes that away. Root only.
    function setRoot(ModuleEntity validation, bool isRoot) external;

    /// @notice Lets an executor use delegate mode, which gives it full control. Root only.
    function setDelegatecallAllowed(address executor, bool allowed) external;

    /// @notice Points the proxy at another ERC-1822 implementation and, if `data` is not empty, runs it there. Root only.
    /// @dev The owner, modules and hooks stay in storage, and apply again if the proxy comes back.
    function upgradeToAndCall(address newImplementation, bytes calldata data) external payable;

    /// @param initData For a fallback handler, `selector(4) ‖ callType(1) ‖ data`, with call type 0x00 (call) or 0xfe
    /// (staticcall). For other types it reaches `onInstall` unchanged.
    function installModule(uint256 moduleTypeId, address module, bytes calldata initData) external payable;

    /// @param deInitData For a fallback handler, `selector(4) ‖ data`. For other types it reaches `onUninstall`
    /// unchanged.
    function uninstallModule(uint256 moduleTypeId, address module, bytes calldata deInitData) external payable;

    /// @notice Like `uninstallModule`, but `onUninstall` gets limited gas and may fail. Hooks need `forceRemoveHook`.
    function forceUninstallModule(uint256 moduleTypeId, address module, bytes calldata deInitData) external;

    /// @notice Safe's name for `installModule(2, module, "")`.
    function enableModule(address module) external;

    /// @notice Names the ERC-7484 registry that must vouch for each module at install, and for executors at each use.
    /// Zero turns that off. Root only.
    /// @param attesters With `threshold`, passed to the registry's `trustAttesters`. Leave both empty to skip that.
    function setRegistry(address registry, address[] calldata attesters, uint8 threshold) external;

    /// @notice Installs the module that `source`, an extension registry, lists under `id`. Root only.
    /// @param data For the module's `onInstall`.
    function installExtension(address source, bytes32 id, bytes calldata data) external;

    /// @notice Removes that module again. Root only.
    /// @param data For the module's `onUninstall`.
    function uninstallExtension(address source, bytes32 id, bytes calldata data) external;

    /// @notice Starts the three-day wait for `forceRemoveHook`. Root only; no hook runs.
    function scheduleHookRemoval(HookScope scope, ModuleEntity hook) external;

    /// @notice Ends that wait. Root only.
    function cancelHookRemoval(HookScope scope, ModuleEntity hook) external;

    /// @notice Removes a hook whose wait is over, whatever the hook does. Root only; no hook runs.
    function forceRemoveHook(HookScope scope, ModuleEntity hook, bytes calldata deInitData) external;
}
