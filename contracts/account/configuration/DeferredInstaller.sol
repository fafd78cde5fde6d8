// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IERC6900Configuration, ValidationConfig} from "../../interfaces/IERC6900Account.sol";
import {DeferredInstallLib} from "../../libraries/DeferredInstall.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {ValidationData} from "../../libraries/ValidationData.sol";
import {IDeferredInstaller} from "../IDeferredInstaller.sol";
import {RootSignatures} from "../pipeline/RootSignatures.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {Grant, INSTALLED} from "../state/Grant.sol";
import {Lookups} from "../state/Lookups.sol";
import {HAS_ACCOUNT_HOOKS, HAS_SELECTOR_HOOKS} from "../state/Settings.sol";
import {ValidationInstaller} from "./ValidationInstaller.sol";

/// @notice Installs a validation, on a root's signature, inside the operation that first uses it.
/// @dev The nonce is the validation's generation. Removing the validation or cancelling moves that on, and while the
/// validation is installed the payload is ignored, so a signature installs at most once.
abstract contract DeferredInstaller is IDeferredInstaller, ValidationInstaller {
    using DeferredInstallLib for bytes;

    /// @inheritdoc IDeferredInstaller
    function installDeferred(ModuleEntity nonceKey, bytes calldata callData)
        external
        onlyProxy
        returns (uint256 validationData)
    {
        bytes calldata payload = DeferredInstallLib.payloadOf(callData);
        ModuleEntity validation = ModuleEntity.wrap(bytes24(payload.configOf()));
        Grant current = accountStorage().validations[validation];
        if (!current.has(INSTALLED)) {
            bytes32 digest = payload.digest(address(this), current.generation());
            if (!RootSignatures.isValidByLensIfHooked(digest, payload.rootSignatureOf())) return SIG_VALIDATION_FAILED;
            _install(payload);
            validationData = ValidationData.until(payload.deadlineOf());
        }
        if (!(Lookups.byNonceKey(nonceKey).entity() == validation)) revert DeferredInstallNotUsed(validation);
    }

    /// @dev The self-call runs the account's execution hooks, as for any other install. An account without any is spared
    /// it, if there are no lists to pass.
    function _install(bytes calldata payload) private {
        if (!payload.hasLists() && !accountStorage().settings.has(HAS_ACCOUNT_HOOKS | HAS_SELECTOR_HOOKS)) {
            return _installWithoutLists(payload.configOf(), payload.installDataOf());
        }
        (bytes4[] memory selectors, bytes[] memory hooks) = payload.listsOf();
        bytes memory selfCall = abi.encodeCall(
            IERC6900Configuration.installValidation,
            (ValidationConfig.wrap(payload.configOf()), selectors, payload.installDataOf(), hooks)
        );
        if (!LowLevelCall.callNoReturn(address(this), selfCall)) LowLevelCall.bubbleRevert();
    }
}
