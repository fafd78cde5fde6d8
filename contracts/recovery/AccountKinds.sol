// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579ModuleConfig, MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

import {IAccountRecovery} from "../interfaces/IAccountRecovery.sol";
import {ISafe} from "../interfaces/ISafe.sol";
import {ModuleTypes} from "../libraries/ModuleTypes.sol";

/// @dev A Safe with the Safe7579 adapter is a `Safe` to its Safe modules, and an `Erc7579` to its executors.
enum AccountKind {
    Mortise,
    Safe,
    Erc7579
}

/// @notice Finds out in which way an account has installed the calling module.
library AccountKinds {
    /// @notice The account has the module neither as an ERC-7579 executor nor as a Safe module.
    error RecoveryModuleNotEnabled(address account);

    /// @dev Reverts unless it is installed.
    function kindOf(address account) internal view returns (AccountKind) {
        if (ModuleTypes.answersYes(account, abi.encodeCall(ISafe.isModuleEnabled, (address(this))))) {
            bytes memory question = abi.encodeCall(IERC165.supportsInterface, (type(IAccountRecovery).interfaceId));
            return ModuleTypes.answersYes(account, question) ? AccountKind.Mortise : AccountKind.Safe;
        }
        bytes memory asExecutor =
            abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_EXECUTOR, address(this), ""));
        if (!ModuleTypes.answersYes(account, asExecutor)) revert RecoveryModuleNotEnabled(account);
        return AccountKind.Erc7579;
    }
}
