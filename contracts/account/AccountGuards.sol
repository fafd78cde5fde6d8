// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors} from "../interfaces/IAccountErrors.sol";
import {ExecutionHooks, OpenHook} from "./pipeline/ExecutionHooks.sol";
import {accountStorage} from "./state/AccountStorage.sol";
import {BuiltInOwner} from "./state/BuiltInOwner.sol";
import {HAS_ACCOUNT_HOOKS} from "./state/Settings.sol";

/// @notice The checks and hooks that stand in front of the account's functions.
abstract contract AccountGuards is IAccountErrors {
    address internal immutable ENTRY_POINT;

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

    constructor(address entryPoint_) {
        ENTRY_POINT = entryPoint_;
    }

    /// @dev What the EntryPoint and the account itself send has already passed `Authority`.
    function _requireAuthorized() internal view {
        if (msg.sender == ENTRY_POINT || msg.sender == address(this)) return;
        if (msg.sender != BuiltInOwner.current(accountStorage().settings) || msg.sender == address(0)) {
            revert UnauthorizedCaller(msg.sender);
        }
    }

    function _openHooks() internal returns (OpenHook[] memory opened) {
        if (accountStorage().settings.has(HAS_ACCOUNT_HOOKS)) opened = ExecutionHooks.openAccountHooks();
    }

    function _enter() private returns (OpenHook[] memory) {
        _requireAuthorized();
        return _openHooks();
    }
}
