// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {CallContextChecker} from "solady/src/utils/CallContextChecker.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountErrors} from "../../interfaces/IAccountErrors.sol";
import {ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {ERC7579_DIALECT, Grant, ROOT} from "../state/Grant.sol";

/// @notice What every part of the configurator shares.
/// @dev Callers are checked by `ConfigurationFace`, never here. Each function is `onlyProxy`, so that it runs on an
/// account's storage alone, and takes or checks one lock, so that a module's callback cannot reconfigure the account.
/// A module is called before its entry is written and after it is removed: it never holds a half-made grant.
abstract contract ConfiguratorBase is
    IAccountConfiguration,
    IAccountErrors,
    CallContextChecker,
    ReentrancyGuardTransient
{
    uint256 private constant CLEANUP_GAS = 300_000;
    // The call keeps back a 64th, and the rest covers its own cost.
    uint256 private constant GAS_BEFORE_CLEANUP = CLEANUP_GAS + CLEANUP_GAS / 63 + 5000;

    /// @dev Calls `onUninstall` so that nothing the module does can undo its removal.
    function _tryCleanUp(address module, bytes calldata data) internal returns (bool cleaned) {
        // One module may serve in several roles, and `onUninstall` may erase the keys of all of them.
        if (!_isErc7579Root(module)) {
            bytes memory callback = abi.encodeCall(IERC7579Module.onUninstall, (data));
            if (gasleft() < GAS_BEFORE_CLEANUP) revert NotEnoughGasForCleanup(GAS_BEFORE_CLEANUP);
            (cleaned,,) = LibCall.tryCall(module, 0, CLEANUP_GAS, 0, callback);
        }
        if (!cleaned) emit ModuleCleanupFailed(module);
    }

    function _isErc7579Root(address module) internal view returns (bool) {
        Grant grant = accountStorage().validations[ModuleEntityLib.pack(module, 0)];
        return grant.has(ROOT) && grant.has(ERC7579_DIALECT);
    }
}
