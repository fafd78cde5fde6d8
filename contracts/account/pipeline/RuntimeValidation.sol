// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Calldata} from "@openzeppelin/contracts/utils/Calldata.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {DIRECT_CALL_ENTITY_ID} from "../../interfaces/IERC6900Account.sol";
import {IERC6900ValidationHookModule, IERC6900ValidationModule} from "../../interfaces/IERC6900Modules.sol";
import {IPostValidationHook} from "../../interfaces/IPostValidationHook.sol";
import {ModuleEntity, ModuleEntityLib, OWNER_VALIDATION} from "../../libraries/ModuleEntity.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {CALLER_ONLY, ERC7579_DIALECT, Grant, INSTALLED} from "../state/Grant.sol";
import {HOOK_RUNS_AFTER, HOOK_RUNS_BEFORE, Hook} from "../state/Hook.sol";
import {Lookups} from "../state/Lookups.sol";
import {Attestations} from "./Attestations.sol";
import {Authority} from "./Authority.sol";
import {Segments} from "./Segments.sol";

/// @notice Validates a call that comes from neither the EntryPoint nor the account.
/// @dev Both functions return the grant that was used, for its execution hooks. The owner's is empty.
library RuntimeValidation {
    function ofDirectCall(bytes calldata data) internal returns (Grant grant) {
        if (!BuiltInOwner.isCaller(accountStorage().settings)) {
            grant = accountStorage().validations[ModuleEntityLib.pack(msg.sender, DIRECT_CALL_ENTITY_ID)];
            if (!grant.has(INSTALLED)) revert Errors.UnauthorizedCaller(msg.sender);
            Attestations.requireForDirectCaller(msg.sender);
            Authority.requireCovers(grant, data);
        }
        Hook[] memory hooks = Lookups.validationHooks(grant);
        Hook[] memory accountHooks = _runBefore(data, Calldata.emptyBytes());
        _runOwnHooks(hooks, data, Calldata.emptyBytes());
        _runAfter(accountHooks, data);
    }

    function ofAuthorization(bytes calldata data, bytes calldata authorization) internal returns (Grant grant) {
        if (authorization.length < 25) revert Errors.MalformedSegments();
        grant = _select(ModuleEntity.wrap(bytes24(authorization)), data);

        Hook[] memory hooks = Lookups.validationHooks(grant);
        Hook[] memory accountHooks = _runBefore(data, authorization);
        // Byte 24 says whether the validation is meant as a global one. We accept whichever of its rights applies.
        authorization = Segments.last(_runOwnHooks(hooks, data, authorization[25:]));
        if (grant.has(INSTALLED)) _askValidation(grant.entity(), data, authorization);
        _runAfter(accountHooks, data);
    }

    function _select(ModuleEntity validation, bytes calldata data) private returns (Grant grant) {
        if (validation == OWNER_VALIDATION) {
            if (!BuiltInOwner.isCaller(accountStorage().settings)) revert Errors.UnauthorizedCaller(msg.sender);
            return grant;
        }
        grant = accountStorage().validations[validation];
        if (!grant.has(INSTALLED)) revert Errors.ValidationNotInstalled(validation);
        // A contract that is no module might take `validateRuntime` in a fallback, and so approve anyone.
        if (grant.has(ERC7579_DIALECT | CALLER_ONLY)) revert Errors.NotForRuntimeCalls(validation);
        Authority.requireCovers(grant, data);
    }

    function _runBefore(bytes calldata data, bytes calldata authorization) private returns (Hook[] memory hooks) {
        hooks = Lookups.accountValidationHooks();
        for (uint256 i; i < hooks.length; ++i) {
            if (hooks[i].has(HOOK_RUNS_BEFORE)) _askHook(hooks[i].entity(), data, authorization);
        }
    }

    /// @return The segments that the hooks left.
    function _runOwnHooks(Hook[] memory hooks, bytes calldata data, bytes calldata segments)
        private
        returns (bytes calldata)
    {
        for (uint256 i; i < hooks.length; ++i) {
            bytes calldata segment;
            (segment, segments) = Segments.take(segments, i);
            _askHook(hooks[i].entity(), data, segment);
        }
        return segments;
    }

    function _runAfter(Hook[] memory hooks, bytes calldata data) private {
        for (uint256 i = hooks.length; i != 0;) {
            if (!hooks[--i].has(HOOK_RUNS_AFTER)) continue;
            ModuleEntity hook = hooks[i].entity();
            IPostValidationHook(hook.module()).postRuntimeValidationHook(hook.entityId(), msg.sender, msg.value, data);
        }
    }

    function _askHook(ModuleEntity hook, bytes calldata data, bytes calldata segment) private {
        IERC6900ValidationHookModule(hook.module())
            .preRuntimeValidationHook(hook.entityId(), msg.sender, msg.value, data, segment);
    }

    function _askValidation(ModuleEntity validation, bytes calldata data, bytes calldata segment) private {
        IERC6900ValidationModule(validation.module())
            .validateRuntime(address(this), validation.entityId(), msg.sender, msg.value, data, segment);
    }
}
