// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IERC6900Configuration, ValidationConfig} from "../../interfaces/IERC6900Account.sol";
import {AbiSlice} from "../../libraries/AbiSlice.sol";
import {AccountDomain, ERC1271_VALID} from "../../libraries/AccountDomain.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {Signers} from "../../libraries/Signers.sol";
import {ValidationData} from "../../libraries/ValidationData.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {Grant, INSTALLED, ROOT} from "../state/Grant.sol";
import {Lookups} from "../state/Lookups.sol";

/// @notice Installs a validation, on a root's signature, inside the operation that first uses it.
/// @dev The install ends the operation's calldata, which the new validation's key signs, so a bundler can neither strip
/// nor swap it: `calls ‖ payload ‖ payloadLength(4) ‖ marker(8)`. The payload is
/// `abi.encode(config, selectors, installData, hooks, deadline, rootSignature)`.
///
/// The nonce is the validation's generation. Removing the validation or cancelling moves that on, and while the
/// validation is installed the payload is ignored, so a signature installs at most once.
library DeferredInstalls {
    struct Install {
        ValidationConfig config;
        bytes4[] selectors;
        bytes installData;
        bytes[] hooks;
        uint48 deadline;
    }

    bytes8 private constant MARKER = bytes8(keccak256("mortise.deferred-install"));
    uint256 private constant TRAILER_LENGTH = 12;
    bytes32 private constant TYPEHASH = keccak256(
        "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)"
    );

    function isCarriedBy(bytes calldata callData) internal pure returns (bool) {
        return callData.length >= TRAILER_LENGTH && bytes8(callData[callData.length - 8:]) == MARKER;
    }

    /// @param key The operation's nonce key.
    /// @return Validation data that ends at the deadline, or a failure if no root signed.
    function run(ModuleEntity key, bytes calldata callData) internal returns (uint256) {
        bytes calldata payload = _payloadOf(callData);
        Install memory install;
        (install.config, install.selectors, install.installData, install.hooks, install.deadline) =
            abi.decode(payload, (ValidationConfig, bytes4[], bytes, bytes[], uint48));

        ModuleEntity validation = ModuleEntity.wrap(bytes24(ValidationConfig.unwrap(install.config)));
        Grant current = accountStorage().validations[validation];
        if (!current.has(INSTALLED)) {
            if (!_rootSigned(_digest(install, current.generation()), AbiSlice.bytesAt(payload, 5))) {
                return SIG_VALIDATION_FAILED;
            }
            // A self-call, so that it meets the same checks and hooks as any other install.
            IERC6900Configuration(address(this))
                .installValidation(install.config, install.selectors, install.installData, install.hooks);
        }
        if (!(Lookups.byNonceKey(key).entity() == validation)) revert Errors.DeferredInstallNotUsed(validation);
        return current.has(INSTALLED) ? 0 : ValidationData.until(install.deadline);
    }

    function _payloadOf(bytes calldata callData) private pure returns (bytes calldata) {
        uint256 end = callData.length - TRAILER_LENGTH;
        uint256 length = uint32(bytes4(callData[end:]));
        if (length > end) revert AbiSlice.MalformedCalldata();
        return callData[end - length:end];
    }

    function _digest(Install memory install, uint32 nonce) private view returns (bytes32) {
        bytes32[] memory hookHashes = new bytes32[](install.hooks.length);
        for (uint256 i; i < hookHashes.length; ++i) {
            hookHashes[i] = keccak256(install.hooks[i]);
        }
        bytes memory encoded = abi.encode(
            TYPEHASH,
            install.config,
            keccak256(abi.encodePacked(install.selectors)),
            keccak256(install.installData),
            keccak256(abi.encodePacked(hookHashes)),
            nonce,
            install.deadline
        );
        return AccountDomain.digestOf(address(this), keccak256(encoded));
    }

    /// @dev The digest already names the account, so the owner signs it as it is. Another root answers by ERC-1271.
    function _rootSigned(bytes32 digest, bytes calldata signature) private view returns (bool) {
        (Grant signer, bytes calldata rest) = Lookups.bySignature(signature);
        if (!signer.has(INSTALLED)) {
            return Signers.signed(BuiltInOwner.current(accountStorage().settings), address(this), digest, rest);
        }
        return signer.has(ROOT) && IERC1271(address(this)).isValidSignature(digest, signature) == ERC1271_VALID;
    }
}
