// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {HookScope} from "../libraries/HookScope.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";

/// @notice Why an account refuses a call.
interface IAccountErrors {
    /// @notice Only the EntryPoint may call this function.
    error NotEntryPoint(address caller);
    /// @notice The caller is not the EntryPoint, the account or its owner, and has no right to call it directly.
    error UnauthorizedCaller(address caller);
    error NotAnExecutor(address caller);
    error NotARecoveryModule(address caller);

    error ValidationNotInstalled(ModuleEntity validation);
    error ValidationAlreadyInstalled(ModuleEntity validation);
    error NotForUserOps(ModuleEntity validation);
    error NotForSignatures(ModuleEntity validation);
    /// @notice An ERC-7579 validator, or a direct caller that is no module, cannot validate a runtime call.
    error NotForRuntimeCalls(ModuleEntity validation);
    /// @notice The validation has execution hooks, so the calldata must start with `executeUserOp`'s selector.
    error ExecuteUserOpRequired(ModuleEntity validation);
    /// @notice The signature is not `{hookIndex(1) ‖ length(4) ‖ data}* ‖ 0xff ‖ signature` with ascending, known indexes.
    error MalformedSegments();
    /// @notice A hook's validation data had an authorizer other than 0 or 1.
    error HookNamedAnAggregator(ModuleEntity hook);
    /// @notice The operation carries the install of a validation that its nonce key does not select.
    error DeferredInstallNotUsed(ModuleEntity validation);
    /// @notice The validation, or the executor of that name, may not call this function of the account.
    error SelectorNotAllowed(ModuleEntity validation, bytes4 selector);
    /// @notice A validation that is not global may not call the account's modules or its registry, and only a
    /// root may call or remove a recovery module, or any contract's `onInstall`.
    error ModuleCallNotAllowed(ModuleEntity validation, address module);
    /// @notice Delegate mode is for roots, and for executors named by `setDelegatecallAllowed`.
    error DelegatecallNotAllowed(ModuleEntity validation);
    /// @notice In a batch, address zero stands for the account. Only a root may send data there.
    error ZeroTargetNotAllowed(ModuleEntity validation);
    /// @notice A hook that would also bind the roots can only be installed by one of them.
    error OnlyRootInstallsHooks(ModuleEntity validation);
    /// @notice Something other than a root has asked to install a module in this transaction.
    error OnlyRootInstallsRecovery(address module);
    /// @notice In this transaction, something other than a root was cleared to call this address while it was no module.
    /// Send the install again.
    error CalledBeforeInstall(address module);

    error UnsupportedExecutionMode(bytes32 mode);
    /// @notice The account has no such function, and no module serves it.
    error UnknownSelector(bytes4 selector);
    error NoCodeAt(address target);
    /// @notice CREATE or CREATE2 gave no address and no reason: the address is taken, or value or gas ran short.
    error CreationFailed();

    error AlreadyInitialized();
    /// @notice The zero address, the EntryPoint and (outside EIP-7702) the account itself could never sign.
    error UnusableOwner(address owner);
    /// @notice The change would leave nobody able to control the account.
    error NoRootLeft();
    /// @notice A recovery names a new owner or a validator, never both or neither.
    error OneNewRootRequired();
    /// @notice A root cannot be changed or removed, nor its ERC-7579 module in any role.
    /// Call `setRoot(validation, false)` first.
    error ValidationIsRoot(ModuleEntity validation);
    /// @notice A root is a global validation of user operations with no hooks of its own.
    error CannotBeRoot(ModuleEntity validation);
    /// @notice An EIP-7702 account changes its code by a new authorization, not by an upgrade.
    error NotUpgradeable();
    /// @notice The address does not answer `proxiableUUID` with the ERC-1967 slot.
    error NotAnImplementation(address implementation);

    error UnsupportedModuleType(uint256 moduleTypeId);
    /// @notice The address is the account itself, or does not declare itself a module of this type.
    error NotAModuleOfType(uint256 moduleTypeId, address module);
    error ModuleAlreadyInstalled(uint256 moduleTypeId, address module);
    error ModuleNotInstalled(uint256 moduleTypeId, address module);
    /// @notice A handler's data must start with its selector and, to install, a call type of 0x00 or 0xfe.
    error MalformedHandlerData();
    /// @notice The selector belongs to the account, to ERC-4337 or to a module's callbacks.
    error SelectorReserved(bytes4 selector);
    /// @notice The function is for roots only or has a guard of its own, so no validation can be given it.
    error SelectorNotGrantable(bytes4 selector);
    error InterfaceIdReserved(bytes4 interfaceId);
    /// @notice Its flags have bits that ERC-6900 does not define.
    error InvalidValidationConfig(bytes25 config);
    /// @notice It is cut short, has unknown flags, or runs neither before nor after.
    error InvalidHookConfig(bytes25 config);
    /// @notice This entity id has had install data before. Give it new data, or use another id.
    error InstallDataRequired(ModuleEntity validation);
    /// @notice Give no hook data, or one entry for each hook.
    error WrongHookDataCount(uint256 expected);
    error SelectorTaken(bytes4 selector, address module);
    /// @notice A forced removal needs this much gas left, so that a low limit cannot skip the module's cleanup.
    error NotEnoughGasForCleanup(uint256 required);

    error HookAlreadyInstalled(HookScope scope, ModuleEntity hook);
    error HookNotInstalled(HookScope scope, ModuleEntity hook);
    /// @notice A hook is only forced out through `scheduleHookRemoval` and then `forceRemoveHook`.
    error UseForceRemoveHook();
    error HookRemovalNotScheduled(HookScope scope, ModuleEntity hook);
    error HookRemovalTooEarly(uint48 removableAt);

    /// @notice The cursor is not in the list, or the size is zero.
    error InvalidPage(address cursor, uint256 size);
}
