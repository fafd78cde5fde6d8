// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccount} from "@account-abstraction/contracts/interfaces/IAccount.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {IAggregator} from "@account-abstraction/contracts/interfaces/IAggregator.sol";
import {IPaymaster} from "@account-abstraction/contracts/interfaces/IPaymaster.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {IERC5267} from "@openzeppelin/contracts/interfaces/IERC5267.sol";
import {IERC7579Execution, IERC7579Hook, IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC1155Receiver} from "@openzeppelin/contracts/token/ERC1155/IERC1155Receiver.sol";
import {IERC721Receiver} from "@openzeppelin/contracts/token/ERC721/IERC721Receiver.sol";

import {IAccountConfiguration as Config} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountRecovery} from "../../interfaces/IAccountRecovery.sol";
import {IAccountViews as Views} from "../../interfaces/IAccountViews.sol";
import {IERC6900AccountView, IERC6900Configuration, IERC6900Execution} from "../../interfaces/IERC6900Account.sol";
import {
    IERC6900ExecutionHookModule,
    IERC6900ExecutionModule,
    IERC6900Module,
    IERC6900ValidationHookModule,
    IERC6900ValidationModule
} from "../../interfaces/IERC6900Modules.sol";
import {IERC7579Validator} from "../../interfaces/IERC7579Validator.sol";
import {IErc6900Configurator} from "../../interfaces/IErc6900Configurator.sol";
import {IMortiseAccount} from "../../interfaces/IMortiseAccount.sol";
import {IPostValidationHook} from "../../interfaces/IPostValidationHook.sol";

/// @notice Sorts the account's own functions by who may reach them.
library Selectors {
    bytes4 private constant EXECUTE_WITH_AUTHORIZATION = bytes4(keccak256("executeWithAuthorization(bytes,bytes)"));

    /// @return Whether a global validation or an executor may call it.
    function isOpenToGlobal(bytes4 selector) internal pure returns (bool) {
        return selector == IERC7579Execution.execute.selector || selector == IERC6900Execution.execute.selector
            || selector == IERC6900Execution.executeBatch.selector || selector == IMortiseAccount.performCreate.selector
            || selector == IMortiseAccount.performCreate2.selector || selector == Config.installModule.selector
            || selector == Config.uninstallModule.selector || selector == Config.forceUninstallModule.selector
            || selector == Config.enableModule.selector || selector == IERC6900Configuration.installValidation.selector
            || selector == IERC6900Configuration.uninstallValidation.selector
            || selector == IERC6900Configuration.installExecution.selector
            || selector == IERC6900Configuration.uninstallExecution.selector
            || selector == IErc6900Configurator.cancelDeferredInstall.selector;
    }

    function isNative(bytes4 selector) internal pure returns (bool) {
        return isOpenToGlobal(selector) || !isGrantable(selector) || isView(selector);
    }

    /// @return Whether a validation that is no root can be given it by name.
    function isGrantable(bytes4 selector) internal pure returns (bool) {
        return !_isRootOnly(selector) && !_hasOwnGuard(selector);
    }

    function isHookRemoval(bytes4 selector) internal pure returns (bool) {
        return selector == Config.scheduleHookRemoval.selector || selector == Config.forceRemoveHook.selector;
    }

    /// @dev Routing one of these would let a stranger speak to a module, or to the EntryPoint, as the account.
    function isCallback(bytes4 selector) internal pure returns (bool) {
        return selector == IERC7579Module.onInstall.selector || selector == IERC7579Module.onUninstall.selector
            || selector == IERC7579Module.isModuleType.selector || selector == IERC7579Hook.preCheck.selector
            || selector == IERC7579Hook.postCheck.selector || selector == IERC7579Validator.validateUserOp.selector
            || selector == IERC7579Validator.isValidSignatureWithSender.selector
            || selector == IPaymaster.validatePaymasterUserOp.selector || selector == IPaymaster.postOp.selector
            || selector == IAggregator.validateSignatures.selector
            || selector == IAggregator.validateUserOpSignature.selector
            || selector == IAggregator.aggregateSignatures.selector || _isErc6900Callback(selector);
    }

    function isView(bytes4 selector) internal pure returns (bool) {
        return selector == IERC1271.isValidSignature.selector || selector == IERC5267.eip712Domain.selector
            || selector == IMortiseAccount.entryPoint.selector || selector == IMortiseAccount.owner.selector
            || selector == IMortiseAccount.proxiableUUID.selector || selector == Views.getConfiguration.selector
            || selector == Views.accountId.selector || selector == Views.supportsExecutionMode.selector
            || selector == Views.supportsModule.selector || selector == Views.supportsInterface.selector
            || selector == Views.isModuleInstalled.selector || selector == Views.isModuleEnabled.selector
            || selector == Views.getValidatorsPaginated.selector || selector == Views.getExecutorsPaginated.selector
            || selector == Views.isSignedByRoot.selector || selector == Views.usesModule.selector
            || selector == Views.getActiveHook.selector || selector == Views.getDeferredInstallNonce.selector
            || selector == IERC6900AccountView.getExecutionData.selector
            || selector == IERC6900AccountView.getValidationData.selector
            || selector == IERC721Receiver.onERC721Received.selector
            || selector == IERC1155Receiver.onERC1155Received.selector
            || selector == IERC1155Receiver.onERC1155BatchReceived.selector;
    }

    function _isRootOnly(bytes4 selector) private pure returns (bool) {
        return selector == Config.transferOwnership.selector || selector == Config.disableOwner.selector
            || selector == Config.setRoot.selector || selector == Config.setDelegatecallAllowed.selector
            || selector == Config.upgradeToAndCall.selector || selector == Config.cancelHookRemoval.selector
            || selector == Config.setRegistry.selector || selector == Config.installExtension.selector
            || selector == Config.uninstallExtension.selector || selector == IErc6900Configurator.uninstallHook.selector
            || selector == IErc6900Configurator.installHook.selector || isHookRemoval(selector);
    }

    function _hasOwnGuard(bytes4 selector) private pure returns (bool) {
        return selector == IAccount.validateUserOp.selector || selector == IAccountExecute.executeUserOp.selector
            || selector == IERC7579Execution.executeFromExecutor.selector || selector == Config.initialize.selector
            || selector == IERC6900Execution.executeWithRuntimeValidation.selector
            || selector == EXECUTE_WITH_AUTHORIZATION || selector == IAccountRecovery.recover.selector;
    }

    function _isErc6900Callback(bytes4 selector) private pure returns (bool) {
        return selector == IERC6900Module.moduleId.selector
            || selector == IERC6900ExecutionModule.executionManifest.selector
            || selector == IERC6900ValidationModule.validateUserOp.selector
            || selector == IERC6900ValidationModule.validateRuntime.selector
            || selector == IERC6900ValidationModule.validateSignature.selector
            || selector == IERC6900ValidationHookModule.preUserOpValidationHook.selector
            || selector == IERC6900ValidationHookModule.preRuntimeValidationHook.selector
            || selector == IERC6900ValidationHookModule.preSignatureValidationHook.selector
            || selector == IPostValidationHook.postUserOpValidationHook.selector
            || selector == IPostValidationHook.postRuntimeValidationHook.selector
            || selector == IPostValidationHook.postSignatureValidationHook.selector
            || selector == IERC6900ExecutionHookModule.preExecutionHook.selector
            || selector == IERC6900ExecutionHookModule.postExecutionHook.selector;
    }
}
