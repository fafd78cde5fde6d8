// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors} from "../interfaces/IAccountErrors.sol";
import {Calls} from "../libraries/Calls.sol";
import {IAccountGateway} from "./IAccountGateway.sol";
import {ExecutionHooks, OpenHook} from "./pipeline/ExecutionHooks.sol";
import {accountStorage} from "./state/AccountStorage.sol";
import {BuiltInOwner} from "./state/BuiltInOwner.sol";
import {Grant} from "./state/Grant.sol";
import {HAS_ACCOUNT_HOOKS, HAS_ACCOUNT_VALIDATION_HOOKS, HAS_SELECTOR_HOOKS, Settings} from "./state/Settings.sol";

/// @notice The checks and hooks that stand in front of the account's functions.
/// @dev What the EntryPoint and the account itself send has already passed `Authority`.
abstract contract AccountGuards is IAccountErrors {
    address internal immutable ENTRY_POINT;
    address internal immutable GATEWAY;

    modifier onlyEntryPoint() {
        if (msg.sender != ENTRY_POINT) revert NotEntryPoint(msg.sender);
        _;
    }

    /// @dev Checks the caller, then runs the function inside the hooks.
    modifier guarded() {
        OpenHook[] memory opened = _enter();
        _;
        if (opened.length != 0) ExecutionHooks.close(opened);
    }

    /// @dev For a root, with no hook of any kind.
    modifier pastHooks() {
        if (
            msg.sender != ENTRY_POINT && msg.sender != address(this)
                && !BuiltInOwner.isCaller(accountStorage().settings)
        ) {
            revert UnauthorizedCaller(msg.sender);
        }
        _;
    }

    constructor(address entryPoint_, address gateway) {
        ENTRY_POINT = entryPoint_;
        GATEWAY = _requireCode(gateway);
    }

    function _enter() internal returns (OpenHook[] memory) {
        if (msg.sender == ENTRY_POINT || msg.sender == address(this)) return _openHooks();
        Settings settings = accountStorage().settings;
        if (!settings.has(HAS_ACCOUNT_VALIDATION_HOOKS) && BuiltInOwner.isCaller(settings)) return _openHooks();

        bytes memory request = abi.encodeCall(IAccountGateway.authorizeDirectCall, (msg.data));
        return ExecutionHooks.openForCall(Grant.wrap(Calls.delegateForWord(GATEWAY, request)));
    }

    function _openHooks() internal returns (OpenHook[] memory opened) {
        if (accountStorage().settings.has(HAS_ACCOUNT_HOOKS | HAS_SELECTOR_HOOKS)) {
            opened = ExecutionHooks.openForCall(Grant.wrap(0));
        }
    }

    /// @dev A delegatecall to an address without code succeeds, so a missing companion would approve everything.
    function _requireCode(address companion) internal view returns (address) {
        if (companion.code.length == 0) revert NoCodeAt(companion);
        return companion;
    }
}
