// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579Execution,
    IERC7579Module,
    MODULE_TYPE_HOOK
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {IAccountConfiguration as Config} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IAccountViews} from "../../interfaces/IAccountViews.sol";
import {IERC6900Configuration, IERC6900Execution} from "../../interfaces/IERC6900Account.sol";
import {AbiSlice} from "../../libraries/AbiSlice.sol";
import {ExecutionData} from "../../libraries/ExecutionData.sol";
import {CALL_TYPE_BATCH, CALL_TYPE_SINGLE, ExecutionMode} from "../../libraries/ExecutionMode.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {GLOBAL, Grant, HAS_SELECTORS, MAY_DELEGATECALL, MAY_RECOVER, ROOT} from "../state/Grant.sol";
import {NonRootRequests} from "../state/NonRootRequests.sol";
import {EVER_HAD_RECOVERY} from "../state/Settings.sol";
import {Selectors} from "./Selectors.sol";

/// @notice Decides whether a grant covers a call to the account, with every self-call nested in it.
/// @dev The account trusts calls from itself and from the EntryPoint only because this ran first. It works from the
/// calldata alone, so no authority has to be remembered between validation and execution.
library Authority {
    using AbiSlice for bytes;

    function requireCovers(Grant grant, bytes calldata data) internal {
        if (grant.has(ROOT)) return;
        // An operation without calldata does nothing but pay for gas.
        if (data.length == 0 && grant.has(GLOBAL)) return;

        (bytes4 selector, bytes calldata arguments) = data.splitSelector();
        bool isExecute = selector == IERC7579Execution.execute.selector;
        // The first test is only a short cut through `_mayCall`, for the commonest case.
        if (!(isExecute && grant.has(GLOBAL)) && !_mayCall(grant, selector)) {
            revert Errors.SelectorNotAllowed(grant.entity(), selector);
        }
        if (isExecute) {
            requireCoversExecution(grant, ExecutionMode.wrap(bytes32(arguments.wordAt(0))), arguments.bytesAt(1));
        } else if (selector == IERC6900Execution.execute.selector) {
            (address target,, bytes calldata callData) = ExecutionData.tuple(arguments);
            _requireCoversCall(grant, target, callData);
        } else if (selector == IERC6900Execution.executeBatch.selector) {
            _requireCoversBatch(grant, arguments);
        } else {
            _checkConfiguration(grant, selector, arguments);
        }
    }

    function requireCoversExecution(Grant grant, ExecutionMode mode, bytes calldata data) internal {
        bool isPlainSingle = ExecutionMode.unwrap(mode) == 0;
        if (!isPlainSingle && !mode.isSupported()) revert Errors.UnsupportedExecutionMode(ExecutionMode.unwrap(mode));
        if (isPlainSingle || mode.callType() == CALL_TYPE_SINGLE) {
            (address target,, bytes calldata callData) = ExecutionData.single(data);
            _requireCoversCall(grant, target, callData);
        } else if (mode.callType() == CALL_TYPE_BATCH) {
            _requireCoversBatch(grant, data);
        } else if (!grant.has(MAY_DELEGATECALL)) {
            revert Errors.DelegatecallNotAllowed(grant.entity());
        }
    }

    function _requireCoversBatch(Grant grant, bytes calldata data) private {
        (uint256 count, bytes calldata calls) = ExecutionData.batch(data);
        for (uint256 i; i < count; ++i) {
            (address target,, bytes calldata callData) = ExecutionData.callAt(calls, i);
            // Validators written for other accounts look for our address to stop self-calls, and would miss the alias.
            if (target == address(0) && callData.length != 0) revert Errors.ZeroTargetNotAllowed(grant.entity());
            _requireCoversCall(grant, target, callData);
        }
    }

    function _requireCoversCall(Grant grant, address target, bytes calldata callData) private {
        if (callData.length == 0) return;
        if (target == address(this)) return requireCovers(grant, callData);
        // It would plant settings in a module that is not installed yet, to take effect when a root installs it.
        if (bytes4(callData) == IERC7579Module.onInstall.selector) {
            revert Errors.ModuleCallNotAllowed(grant.entity(), target);
        }
        // A module takes the account's call as an order, so this could name a guardian, add a key or lift a limit.
        if (grant.has(GLOBAL) ? _isRecoveryModule(target) : IAccountViews(address(this)).usesModule(target)) {
            revert Errors.ModuleCallNotAllowed(grant.entity(), target);
        }
        NonRootRequests.noteCall(target);
    }

    function _checkConfiguration(Grant grant, bytes4 selector, bytes calldata arguments) private {
        bool installsHook;
        if (selector == Config.uninstallModule.selector || selector == Config.forceUninstallModule.selector) {
            address module = arguments.addressAt(1);
            if (_isRecoveryModule(module)) revert Errors.ModuleCallNotAllowed(grant.entity(), module);
            return;
        } else if (selector == Config.installModule.selector) {
            installsHook = arguments.wordAt(0) == MODULE_TYPE_HOOK;
        } else if (selector == IERC6900Configuration.installExecution.selector) {
            (uint256 manifestHooks,) = arguments.tailAt(1).arrayAt(1);
            installsHook = manifestHooks != 0;
        } else if (
            selector != Config.enableModule.selector && selector != IERC6900Configuration.installValidation.selector
        ) {
            return;
        }
        // Whoever can keep adding hooks can keep the roots locked out.
        if (installsHook) revert Errors.OnlyRootInstallsHooks(grant.entity());
        NonRootRequests.noteInstall();
    }

    function _isRecoveryModule(address target) private view returns (bool) {
        AccountStorage storage $ = accountStorage();
        return $.settings.has(EVER_HAD_RECOVERY) && $.executors[target].has(MAY_RECOVER);
    }

    function _mayCall(Grant grant, bytes4 selector) private view returns (bool) {
        AccountStorage storage $ = accountStorage();
        if (grant.has(GLOBAL) && (Selectors.isOpenToGlobal(selector) || $.routes[selector].allowsGlobalValidation)) {
            return true;
        }
        // An executor has no selectors, and must not borrow those of a validation with the same name.
        return grant.has(HAS_SELECTORS) && EnumerableSetLib.contains($.selectors[grant.id()], selector);
    }
}
