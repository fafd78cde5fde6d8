// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IERC6900ValidationHookModule, IERC6900ValidationModule} from "../../interfaces/IERC6900Modules.sol";
import {IERC7579Validator} from "../../interfaces/IERC7579Validator.sol";
import {IPostValidationHook} from "../../interfaces/IPostValidationHook.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "../../libraries/AccountDomain.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {Signers} from "../../libraries/Signers.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {CALLER_ONLY, ERC7579_DIALECT, Grant, INSTALLED, VALIDATES_SIGNATURES} from "../state/Grant.sol";
import {HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "../state/Hook.sol";
import {Lookups} from "../state/Lookups.sol";
import {Segments} from "./Segments.sol";

/// @notice ERC-1271, through the owner or a module of either dialect, and through hooks.
library SignatureValidation {
    function validate(bytes32 hash, bytes calldata signature) internal view returns (bytes4 result) {
        if (AccountDomain.isProbe(hash, signature)) return AccountDomain.PROBE_REPLY;

        Hook[] memory hooks = runBefore(hash, signature);
        Grant grant;
        (grant, signature) = Lookups.bySignature(signature);
        if (grant.has(INSTALLED)) result = _byModule(grant, hash, signature);
        else result = _ownerSigned(hash, signature) ? ERC1271_VALID : ERC1271_INVALID;
        runAfter(hooks, hash, result);
    }

    /// @return hooks The account-wide validation hooks, for `runAfter`.
    function runBefore(bytes32 hash, bytes calldata signature) internal view returns (Hook[] memory hooks) {
        hooks = Lookups.accountValidationHooks();
        for (uint256 i; i < hooks.length; ++i) {
            if (hooks[i].has(HOOK_RUNS_BEFORE)) _askHook(hooks[i].entity(), hash, signature);
        }
    }

    function runAfter(Hook[] memory hooks, bytes32 hash, bytes4 result) internal view {
        for (uint256 i = hooks.length; i != 0;) {
            if (!hooks[--i].has(HOOK_RUNS_AFTER)) continue;
            ModuleEntity hook = hooks[i].entity();
            IPostValidationHook(hook.module()).postSignatureValidationHook(hook.entityId(), msg.sender, hash, result);
        }
    }

    function _byModule(Grant grant, bytes32 hash, bytes calldata signature) private view returns (bytes4) {
        ModuleEntity validation = grant.entity();
        if (!grant.has(VALIDATES_SIGNATURES) || grant.has(CALLER_ONLY)) revert Errors.NotForSignatures(validation);
        if (Segments.areUsedBy(grant)) signature = _runHooks(grant, hash, signature);

        if (grant.has(ERC7579_DIALECT)) {
            return IERC7579Validator(validation.module()).isValidSignatureWithSender(msg.sender, hash, signature);
        }
        return IERC6900ValidationModule(validation.module())
            .validateSignature(address(this), validation.entityId(), msg.sender, hash, signature);
    }

    /// @return The validation's own segment.
    function _runHooks(Grant grant, bytes32 hash, bytes calldata signature) private view returns (bytes calldata) {
        Hook[] memory hooks = Lookups.validationHooks(grant);
        for (uint256 i; i < hooks.length; ++i) {
            bytes calldata segment;
            (segment, signature) = Segments.take(signature, i);
            _askHook(hooks[i].entity(), hash, segment);
        }
        return Segments.last(signature);
    }

    function _askHook(ModuleEntity hook, bytes32 hash, bytes calldata segment) private view {
        IERC6900ValidationHookModule(hook.module())
            .preSignatureValidationHook(hook.entityId(), msg.sender, hash, segment);
    }

    function _ownerSigned(bytes32 hash, bytes calldata signature) private view returns (bool) {
        // Only an EIP-7702 account has a key of its own. Apps expect that key's plain signatures to outlive a delegation,
        // and refusing them after an owner change would protect nothing: the key can still send transactions.
        if (BuiltInOwner.isDelegatedEoa() && ECDSA.tryRecoverCalldata(hash, signature) == address(this)) return true;
        address owner = BuiltInOwner.current(accountStorage().settings);
        (bytes32 digest, bytes calldata innerSignature) = AccountDomain.unwrap(address(this), hash, signature);
        return digest != 0 && Signers.signed(owner, address(this), digest, innerSignature);
    }
}
