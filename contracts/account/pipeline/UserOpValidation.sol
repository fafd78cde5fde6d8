// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IERC6900ValidationHookModule, IERC6900ValidationModule} from "../../interfaces/IERC6900Modules.sol";
import {IERC7579Validator} from "../../interfaces/IERC7579Validator.sol";
import {IPostValidationHook} from "../../interfaces/IPostValidationHook.sol";
import {Calls} from "../../libraries/Calls.sol";
import {DeferredInstallLib} from "../../libraries/DeferredInstall.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {OperationFields} from "../../libraries/OperationFields.sol";
import {ValidationData} from "../../libraries/ValidationData.sol";
import {IDeferredInstaller} from "../IDeferredInstaller.sol";
import {CALLER_ONLY, ERC7579_DIALECT, Grant, HAS_EXECUTION_HOOKS, ROOT, VALIDATES_USER_OPS} from "../state/Grant.sol";
import {HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "../state/Hook.sol";
import {Lookups} from "../state/Lookups.sol";
import {Authority} from "./Authority.sol";
import {Segments} from "./Segments.sol";
import {Selectors} from "./Selectors.sol";

/// @notice Validates a user operation through a module of either dialect, and through hooks.
library UserOpValidation {
    using ValidationData for uint256;

    /// @dev Only for use from the account's own `validateUserOp`, whose calldata it passes on.
    function byModule(PackedUserOperation calldata userOp, bytes32 userOpHash, address installer)
        internal
        returns (uint256 result)
    {
        ModuleEntity key = ModuleEntityLib.fromNonce(userOp.nonce);
        bytes calldata callData = OperationFields.callDataOf(userOp);
        (Grant grant, bool found) = Lookups.firstChoice(key);
        if (!found) {
            if (DeferredInstallLib.isCarriedBy(callData)) {
                bytes memory request = abi.encodeCall(IDeferredInstaller.installDeferred, (key, callData));
                result = Calls.delegateForWord(installer, request);
                if (result == SIG_VALIDATION_FAILED) return result;
            }
            grant = Lookups.byNonceKey(key);
        }
        _requireApplies(grant, callData);

        // The account's `validateUserOp` takes the validator's two arguments and one more, which a decoder passes over.
        uint256 answer = Segments.areUsedBy(grant)
            ? _askWithSegments(grant, userOp, userOpHash)
            : Calls.forwardArguments(key.module(), IERC7579Validator.validateUserOp.selector);
        result = result == 0 ? answer : result.intersect(answer);
    }

    /// @return hooks The account-wide validation hooks. There are none for a root on its way to removing one, if the
    /// operation costs the account nothing: otherwise a stolen key could get past them to spend its funds on gas.
    function accountHooksFor(PackedUserOperation calldata userOp) internal view returns (Hook[] memory hooks) {
        ModuleEntity key = ModuleEntityLib.fromNonce(userOp.nonce);
        bool exempt = Selectors.isHookRemoval(bytes4(userOp.callData)) && userOp.gasFees == 0
            && userOp.paymasterAndData.length == 0 && (key.module() == address(0) || Lookups.byNonceKey(key).has(ROOT));
        if (!exempt) hooks = Lookups.accountValidationHooks();
    }

    function runBefore(Hook[] memory hooks, PackedUserOperation calldata userOp, bytes32 userOpHash)
        internal
        returns (uint256 result)
    {
        for (uint256 i; i < hooks.length; ++i) {
            if (!hooks[i].has(HOOK_RUNS_BEFORE)) continue;
            ModuleEntity hook = hooks[i].entity();
            uint256 answer = IERC6900ValidationHookModule(hook.module())
                .preUserOpValidationHook(hook.entityId(), userOp, userOpHash);
            result = _narrow(result, hook, answer);
        }
    }

    function runAfter(Hook[] memory hooks, PackedUserOperation calldata userOp, bytes32 userOpHash, uint256 result)
        internal
        returns (uint256)
    {
        for (uint256 i = hooks.length; i != 0;) {
            if (!hooks[--i].has(HOOK_RUNS_AFTER)) continue;
            ModuleEntity hook = hooks[i].entity();
            uint256 answer = IPostValidationHook(hook.module())
                .postUserOpValidationHook(hook.entityId(), userOp, userOpHash, result);
            result = _narrow(result, hook, answer);
        }
        return result;
    }

    function _requireApplies(Grant grant, bytes calldata data) private {
        if (!grant.has(VALIDATES_USER_OPS) || grant.has(CALLER_ONLY)) revert Errors.NotForUserOps(grant.entity());
        if (bytes4(data) == IAccountExecute.executeUserOp.selector) {
            data = data[4:];
        } else if (grant.has(HAS_EXECUTION_HOOKS)) {
            // Only `executeUserOp` learns which validation was used, and so which hooks to run.
            revert Errors.ExecuteUserOpRequired(grant.entity());
        }
        Authority.requireCovers(grant, data);
    }

    function _askWithSegments(Grant grant, PackedUserOperation calldata userOp, bytes32 userOpHash)
        private
        returns (uint256 result)
    {
        bytes calldata signature = userOp.signature;
        // The reference account's clients put `validation(24) ‖ global(1)` first. The nonce has already said as much.
        if (signature.length > 25 && ModuleEntity.wrap(bytes24(signature)) == grant.entity()) {
            signature = signature[25:];
        }

        PackedUserOperation memory op = userOp;
        Hook[] memory hooks = Lookups.validationHooks(grant);
        for (uint256 i; i < hooks.length; ++i) {
            (op.signature, signature) = Segments.take(signature, i);
            result = _askHook(result, hooks[i].entity(), op, userOpHash);
        }
        op.signature = Segments.last(signature);
        return result.intersect(_askValidation(grant, op, userOpHash));
    }

    function _askHook(uint256 result, ModuleEntity hook, PackedUserOperation memory op, bytes32 userOpHash)
        private
        returns (uint256)
    {
        return _narrow(
            result,
            hook,
            IERC6900ValidationHookModule(hook.module()).preUserOpValidationHook(hook.entityId(), op, userOpHash)
        );
    }

    function _askValidation(Grant grant, PackedUserOperation memory op, bytes32 userOpHash) private returns (uint256) {
        ModuleEntity validation = grant.entity();
        return grant.has(ERC7579_DIALECT)
            ? IERC7579Validator(validation.module()).validateUserOp(op, userOpHash)
            : IERC6900ValidationModule(validation.module()).validateUserOp(validation.entityId(), op, userOpHash);
    }

    function _narrow(uint256 result, ModuleEntity hook, uint256 answer) private pure returns (uint256) {
        if (answer.authorizer() > 1) revert Errors.HookNamedAnAggregator(hook);
        return result.intersect(answer);
    }
}
