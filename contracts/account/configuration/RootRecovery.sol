// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579Module,
    MODULE_TYPE_EXECUTOR,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {Calldata} from "@openzeppelin/contracts/utils/Calldata.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountRecovery} from "../../interfaces/IAccountRecovery.sol";
import {IERC6900Configuration} from "../../interfaces/IERC6900Account.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {Attestations} from "../pipeline/Attestations.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {ERC7579_DIALECT, Grant, MAY_RECOVER, ROOT} from "../state/Grant.sol";
import {ValidationIndex} from "../state/ValidationIndex.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Roots} from "./Roots.sol";
import {Tables} from "./Tables.sol";

/// @notice Replaces every key of the account with one new root.
/// @dev Unlike the other configuration functions, this one checks its own caller.
abstract contract RootRecovery is IAccountRecovery, ConfiguratorBase {
    /// @inheritdoc IAccountRecovery
    function recover(address newOwner, address validator, bytes calldata validatorData)
        external
        onlyProxy
        nonReentrant
    {
        if (!accountStorage().executors[msg.sender].has(MAY_RECOVER)) {
            revert NotARecoveryModule(msg.sender);
        }
        Attestations.requireFor(msg.sender, MODULE_TYPE_EXECUTOR);
        if ((newOwner == address(0)) == (validator == address(0))) revert OneNewRootRequired();
        if (validator == address(0)) Roots.requireUsable(newOwner);

        Grant[] memory removed = _removeValidations();
        Roots.storeOwner(newOwner);
        bool validatorCleaned;
        for (uint256 i; i < removed.length; ++i) {
            _cleanUp(removed[i]);
            if (removed[i].entity().module() == validator && removed[i].has(ERC7579_DIALECT)) validatorCleaned = true;
        }
        if (validator != address(0)) _installRoot(validator, validatorData, validatorCleaned);
        emit Recovered(msg.sender, newOwner, validator);
    }

    /// @dev All go before any module is called, so that no callback finds an old key still working.
    function _removeValidations() private returns (Grant[] memory removed) {
        bytes32[] memory keys = ValidationIndex.values();
        removed = new Grant[](keys.length);
        // From the end, where a set gives up an entry most cheaply.
        for (uint256 i = keys.length; i != 0;) {
            ModuleEntity validation = ModuleEntity.wrap(bytes24(keys[--i]));
            removed[i] = accountStorage().validations[validation];
            Tables.removeValidation(validation);
        }
        accountStorage().rootCount = 0;
    }

    /// @dev The callback is what ends the sessions. An ERC-6900 module needs data that only its installer knows, and
    /// gets none: the account will not install that entity again without new settings.
    function _cleanUp(Grant removed) private {
        ModuleEntity validation = removed.entity();
        bool cleaned = true;
        if (removed.has(ERC7579_DIALECT)) {
            emit IAccountConfiguration.ModuleUninstalled(MODULE_TYPE_VALIDATOR, validation.module());
            cleaned = _forceCleanUp(validation.module(), Calldata.emptyBytes());
        }
        emit IERC6900Configuration.ValidationUninstalled(validation.module(), validation.entityId(), cleaned);
    }

    function _installRoot(address validator, bytes calldata data, bool cleaned) private {
        _admit(validator, MODULE_TYPE_VALIDATOR, true);
        // Keys left there by an earlier, failed cleanup would make it refuse the new ones.
        if (!cleaned) _forceCleanUp(validator, Calldata.emptyBytes());
        IERC7579Module(validator).onInstall(data);
        Tables.addErc7579Validator(validator, ROOT);
        accountStorage().rootCount = 1;
        emit IAccountConfiguration.ModuleInstalled(MODULE_TYPE_VALIDATOR, validator);
        emit IERC6900Configuration.ValidationInstalled(validator, 0);
        emit IAccountConfiguration.RootSet(ModuleEntityLib.pack(validator, 0), true);
    }
}
