// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {CallContextChecker} from "solady/src/utils/CallContextChecker.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountErrors} from "../../interfaces/IAccountErrors.sol";
import {ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {ModuleTypes} from "../../libraries/ModuleTypes.sol";
import {Attestations} from "../pipeline/Attestations.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {ERC7579_DIALECT, Grant, ROOT} from "../state/Grant.sol";
import {NonRootRequests} from "../state/NonRootRequests.sol";
import {ModuleCleanup} from "./ModuleCleanup.sol";

/// @notice What all code that configures an account shares.
/// @dev Callers are checked by the account's faces, never here. Each function is `onlyProxy`, so that it runs on an
/// account's storage alone, and takes or checks one lock, so that a module's callback cannot reconfigure the account.
/// A module is called before its entry is written and after it is removed: it never holds a half-made grant.
abstract contract ConfiguratorBase is IAccountErrors, CallContextChecker, ReentrancyGuardTransient {
    /// @dev The checks of every install, in either dialect.
    function _admit(address module, uint256 moduleTypeId, bool isErc7579) internal view {
        if (isErc7579 ? !ModuleTypes.isErc7579(module, moduleTypeId) : !ModuleTypes.isErc6900(module)) {
            revert NotAModuleOfType(moduleTypeId, module);
        }
        // Whoever may install modules may also call them, as in a batch that installs one and then sets it up.
        if (NonRootRequests.hasCall(module) && !NonRootRequests.hasInstall()) revert CalledBeforeInstall(module);
        Attestations.requireFor(module, moduleTypeId);
        if (isErc7579) _requireNotErc7579Root(module);
    }

    function _forceCleanUp(address module, bytes calldata data) internal returns (bool cleaned) {
        cleaned = !_isErc7579Root(module) && ModuleCleanup.attempt(module, data);
        if (!cleaned) emit IAccountConfiguration.ModuleCleanupFailed(module);
    }

    /// @dev An ERC-7579 module has one set of callbacks for all its roles, and either could change a root's keys.
    function _requireNotErc7579Root(address module) internal view {
        if (_isErc7579Root(module)) revert ValidationIsRoot(ModuleEntityLib.pack(module, 0));
    }

    function _isErc7579Root(address module) private view returns (bool) {
        Grant grant = accountStorage().validations[ModuleEntityLib.pack(module, 0)];
        return grant.has(ROOT) && grant.has(ERC7579_DIALECT);
    }
}
