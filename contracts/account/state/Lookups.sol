// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {ACCOUNT_VALIDATION_HOOKS, HookScopeKind} from "../../libraries/HookScope.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {accountStorage} from "./AccountStorage.sol";
import {ERC7579_DIALECT, Grant, HAS_VALIDATION_HOOKS, INSTALLED} from "./Grant.sol";
import {Hook} from "./Hook.sol";
import {HAS_ACCOUNT_VALIDATION_HOOKS} from "./Settings.sol";

/// @notice Finds the validation that a request names, and its hooks.
/// @dev Hook lists come back as copies, so a hook that changes the list does not change the request in progress.
library Lookups {
    uint32 private constant FIRST_HIGH_LANE = 1 << 31;

    /// @dev The last four bytes are an entity id or an ERC-7579 validator's lane. Where a module is installed as both,
    /// the entity wins below 2^31 and the lane from there on, so either can be had for one storage read.
    function byNonceKey(ModuleEntity key) internal view returns (Grant grant) {
        bool found;
        (grant, found) = firstChoice(key);
        if (found) return grant;
        grant = accountStorage().validations[key];
        if (grant.has(INSTALLED)) return grant;
        grant = accountStorage().validations[ModuleEntityLib.pack(key.module(), 0)];
        if (!grant.has(ERC7579_DIALECT)) revert Errors.ValidationNotInstalled(key);
    }

    function firstChoice(ModuleEntity key) internal view returns (Grant grant, bool found) {
        bool isLane = key.entityId() >= FIRST_HIGH_LANE;
        grant = accountStorage().validations[isLane ? ModuleEntityLib.pack(key.module(), 0) : key];
        found = grant.has(isLane ? ERC7579_DIALECT : INSTALLED);
    }

    /// @notice A signature starts with an ERC-6900 validation (24 bytes), an ERC-7579 validator (20), or neither.
    /// @dev The last kind is the owner's. Twenty zero bytes name the owner outright, which a contract owner needs: its
    /// own format may start with anything.
    /// @return grant Not installed, for the owner.
    function bySignature(bytes calldata signature) internal view returns (Grant grant, bytes calldata rest) {
        if (signature.length < 20) return (Grant.wrap(0), signature);
        address module = address(bytes20(signature));
        if (module == address(0)) return (Grant.wrap(0), signature[20:]);

        grant = accountStorage().validations[ModuleEntity.wrap(bytes24(signature))];
        if (grant.has(INSTALLED) && !grant.has(ERC7579_DIALECT) && signature.length >= 24) {
            return (grant, signature[24:]);
        }
        grant = accountStorage().validations[ModuleEntityLib.pack(module, 0)];
        if (grant.has(ERC7579_DIALECT)) return (grant, signature[20:]);
        return (Grant.wrap(0), signature);
    }

    function validationHooks(Grant grant) internal view returns (Hook[] memory hooks) {
        if (grant.has(HAS_VALIDATION_HOOKS)) hooks = accountStorage().hooks[grant.scope(HookScopeKind.Validation)];
    }

    function accountValidationHooks() internal view returns (Hook[] memory hooks) {
        if (accountStorage().settings.has(HAS_ACCOUNT_VALIDATION_HOOKS)) {
            hooks = accountStorage().hooks[ACCOUNT_VALIDATION_HOOKS];
        }
    }
}
