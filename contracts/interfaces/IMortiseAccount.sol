// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccount} from "@account-abstraction/contracts/interfaces/IAccount.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IAccountConfiguration} from "./IAccountConfiguration.sol";
import {IAccountErrors} from "./IAccountErrors.sol";
import {IAccountRecovery} from "./IAccountRecovery.sol";
import {IAccountViews} from "./IAccountViews.sol";
import {IERC6900Execution} from "./IERC6900Account.sol";
import {IErc6900Configurator} from "./IErc6900Configurator.sol";

/// @notice A modular ERC-4337 account. It is unaudited.
/// @dev Who may call what:
/// - The EntryPoint, once `validateUserOp` has checked that the chosen validation covers the operation's calldata.
/// - The built-in owner, directly.
/// - The account itself. Every self-call is checked beforehand against the validation or executor that causes it.
/// - An executor, through `executeFromExecutor`.
/// - A recovery module, through `recover`.
/// - A caller with a direct-call validation that covers the call.
/// - Anyone, through `executeWithRuntimeValidation`, with an authorization that a covering validation accepts.
///
/// A *root* is the built-in owner or a validation named by `setRoot`. Only a root may use delegate mode, install a
/// hook that binds the roots, install, call or remove a recovery module, or call the functions marked "root only". The
/// account always has one.
///
/// Assumptions:
/// - The EntryPoint follows ERC-4337.
/// - A global validation or an executor can move every asset and install further modules, so it is fully trusted. The
///   root-only list stops it from taking code-level control in one step; it does not make it safe to distrust.
/// - Code that runs by delegatecall, or after an upgrade, can do anything. So can a recovery module, which names a root.
interface IMortiseAccount is
    IAccount,
    IAccountExecute,
    IERC7579Execution,
    IERC6900Execution,
    IErc6900Configurator,
    IAccountConfiguration,
    IAccountRecovery,
    IAccountViews,
    IAccountErrors
{
    /// @notice A call failed in try mode. `index` is its position in the batch.
    event TryExecuteUnsuccessful(uint256 index, bytes result);
    event ContractCreated(address indexed created);

    /// @notice Deploys a contract with CREATE, sending it `value` from the account's balance.
    function performCreate(uint256 value, bytes calldata initCode) external payable returns (address created);

    /// @notice Deploys a contract with CREATE2, sending it `value` from the account's balance.
    function performCreate2(uint256 value, bytes calldata initCode, bytes32 salt)
        external
        payable
        returns (address created);

    function entryPoint() external view returns (address);

    /// @return The built-in owner, or zero where there is none.
    function owner() external view returns (address);

    /// @notice ERC-1822. It reverts behind a proxy, so that no account can be upgraded to another account.
    function proxiableUUID() external view returns (bytes32);
}
