// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579ModuleConfig,
    MODULE_TYPE_EXECUTOR,
    MODULE_TYPE_HOOK,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountViews} from "../interfaces/IAccountViews.sol";
import {ModuleTypes} from "./ModuleTypes.sol";

/// @notice The addresses that take a call from an account as an order about the account itself.
library ProtectedTargets {
    uint256 private constant ENTRY_POINT_V06 = uint160(0x5FF137D4b0FDCD49DcA30c7CF57E578a026d2789);
    uint256 private constant ENTRY_POINT_V07 = uint160(0x0000000071727De22E5E9d8BAf0edAc6f37da032);
    uint256 private constant ENTRY_POINT_V08 = uint160(0x4337084D9E255Ff0702461CF8895CE9E3b5Ff108);

    error ProtectedTarget(address target);
    error NotEnoughGasForModuleCheck(address target);

    /// @notice Refuses the account, its stand-in address zero, the calling module, and the EntryPoints with its deposits.
    function requireOrdinary(address account, address target) internal view {
        // As a number, the address is cleaned once and not for each comparison.
        uint256 word = uint160(target);
        if (
            word == uint160(account) || word == 0 || word == uint160(address(this)) || word == ENTRY_POINT_V07
                || word == ENTRY_POINT_V08 || word == ENTRY_POINT_V06
        ) revert ProtectedTarget(target);
    }

    /// @dev It asks the account, because ERC-7562 forbids asking an unknown target. Another vendor's account can name
    /// its validators, executors and hooks, but not its fallback handlers.
    function requireNoModule(address account, address target) internal view {
        (bool answered, bytes32 answer,) =
            LowLevelCall.staticcallReturn64Bytes(account, abi.encodeCall(IAccountViews.usesModule, (target)));
        bool isModule = answered && LowLevelCall.returnDataSize() == 32 ? answer != 0 : _hasElsewhere(account, target);
        if (isModule) revert ProtectedTarget(target);
    }

    /// @dev A Mortise account's answer costs more with each module, so a chosen gas limit can fail it and leave enough
    /// to go on. The questions below would then miss its ERC-6900 modules. Each question here has a fixed cost.
    function _hasElsewhere(address account, address target) private view returns (bool) {
        (bool isMortise,,) = LowLevelCall.staticcallReturn64Bytes(
            account, abi.encodeWithSelector(IAccountViews.getDeferredInstallNonce.selector, 0)
        );
        if (isMortise && LowLevelCall.returnDataSize() == 32) revert NotEnoughGasForModuleCheck(target);
        return _hasSafeModule(account, target) || _has(account, MODULE_TYPE_VALIDATOR, target)
            || _has(account, MODULE_TYPE_EXECUTOR, target) || _has(account, MODULE_TYPE_HOOK, target)
            || _hasGlobalHook(account, target);
    }

    function _has(address account, uint256 moduleTypeId, address module) private view returns (bool) {
        return ModuleTypes.answersYes(
            account, abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (moduleTypeId, module, ""))
        );
    }

    /// @dev The Safe7579 adapter is one. It takes the Safe's word for who called, so a call to it is full control.
    function _hasSafeModule(address account, address module) private view returns (bool) {
        return ModuleTypes.answersYes(account, abi.encodeCall(IAccountViews.isModuleEnabled, (module)));
    }

    /// @dev Safe7579 wants a hook's kind and selector as context. Zeros name its global hook.
    function _hasGlobalHook(address account, address module) private view returns (bool) {
        return ModuleTypes.answersYes(
            account, abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_HOOK, module, new bytes(64)))
        );
    }
}
