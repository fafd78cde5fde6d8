// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IERC6900Configuration, ValidationConfig} from "../../interfaces/IERC6900Account.sol";
import {ERC1271_INVALID, ERC1271_VALID} from "../../libraries/AccountDomain.sol";
import {DeferredInstall, DeferredInstallLib} from "../../libraries/DeferredInstall.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {Signers} from "../../libraries/Signers.sol";
import {ValidationData} from "../../libraries/ValidationData.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {Grant, INSTALLED, ROOT} from "../state/Grant.sol";
import {Hook} from "../state/Hook.sol";
import {Lookups} from "../state/Lookups.sol";
import {SignatureValidation} from "./SignatureValidation.sol";

/// @notice Installs a validation, on a root's signature, inside the operation that first uses it.
/// @dev The nonce is the validation's generation. Removing the validation or cancelling moves that on, and while the
/// validation is installed the payload is ignored, so a signature installs at most once.
library DeferredInstalls {
    /// @param key The operation's nonce key.
    /// @return Validation data that ends at the deadline, or a failure if no root signed.
    function run(ModuleEntity key, bytes calldata callData) internal returns (uint256) {
        bytes calldata payload = DeferredInstallLib.payloadOf(callData);
        (DeferredInstall memory install, bytes calldata signature) = DeferredInstallLib.read(payload);
        ModuleEntity validation = ModuleEntity.wrap(bytes24(ValidationConfig.unwrap(install.config)));
        Grant current = accountStorage().validations[validation];
        if (!current.has(INSTALLED)) {
            if (!isSignedByRoot(DeferredInstallLib.digest(install, address(this), current.generation()), signature)) {
                return SIG_VALIDATION_FAILED;
            }
            // A self-call, so that it meets the same checks and hooks as any other install. The payload starts with
            // that function's arguments.
            bytes memory selfCall = abi.encodePacked(IERC6900Configuration.installValidation.selector, payload);
            if (!LowLevelCall.callNoReturn(address(this), selfCall)) LowLevelCall.bubbleRevert();
        }
        if (!(Lookups.byNonceKey(key).entity() == validation)) revert Errors.DeferredInstallNotUsed(validation);
        return current.has(INSTALLED) ? 0 : ValidationData.until(install.deadline);
    }

    /// @dev The digest already names the account, so the owner signs it as it is. Another root answers by ERC-1271.
    /// Either way it is a signature of the account, and meets the account-wide signature hooks.
    function isSignedByRoot(bytes32 digest, bytes calldata signature) internal view returns (bool) {
        (Grant signer, bytes calldata rest) = Lookups.bySignature(signature);
        if (signer.has(INSTALLED)) {
            return signer.has(ROOT) && IERC1271(address(this)).isValidSignature(digest, signature) == ERC1271_VALID;
        }
        Hook[] memory hooks = SignatureValidation.runBefore(digest, signature);
        bool signed = Signers.signed(BuiltInOwner.current(accountStorage().settings), address(this), digest, rest);
        SignatureValidation.runAfter(hooks, digest, signed ? ERC1271_VALID : ERC1271_INVALID);
        return signed;
    }
}
