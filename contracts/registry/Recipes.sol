// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ExecutionManifest, IERC6900ExecutionModule} from "../interfaces/IERC6900Modules.sol";
import {Extension, ExtensionKind} from "../interfaces/IExtensionSource.sol";
import {CALL_TYPE_SINGLE, CALL_TYPE_STATIC} from "../libraries/ExecutionMode.sol";
import {ModuleTypes} from "../libraries/ModuleTypes.sol";
import {Recipe} from "./Listing.sol";
import {ModuleCode} from "./ModuleCode.sol";

/// @notice Checks a recipe against its module. Which selectors are free is for each account to say, at install.
library Recipes {
    // These two bound what a page of listings costs to read, whatever strangers have listed.
    uint256 private constant MAX_SELECTORS = 64;
    uint256 private constant MAX_MANIFEST_BYTES = 8192;

    uint8 private constant ERC6900_FLAGS = 0x07;
    uint8 private constant GLOBAL_OR_SIGNATURES = 0x06;

    /// @notice The module declares neither that ERC-7579 type nor, for the other kinds, ERC-6900's module interface.
    error ModuleIsNotOfKind(address module, ExtensionKind kind);
    error InvalidFlags(ExtensionKind kind, uint8 flags);
    /// @notice The kind has no use for this field, so it must be empty.
    error UnusedFieldSet(ExtensionKind kind, string field);
    /// @notice A handler needs a selector, and so does a validation that is neither global nor for signatures.
    error SelectorsRequired(ExtensionKind kind);
    error TooManySelectors(uint256 count, uint256 limit);
    error SelectorRepeated(bytes4 selector);
    /// @notice `executionManifest` reverted, or named neither a function nor a hook.
    error ManifestMissing(address module);
    error ManifestTooLarge(uint256 size, uint256 limit);

    function toExtension(Recipe memory recipe) internal view returns (Extension memory) {
        _requireKind(recipe.module, recipe.kind);
        if (!_hasValidFlags(recipe)) revert InvalidFlags(recipe.kind, recipe.flags);
        bool hasEntity = recipe.kind == ExtensionKind.Validation || recipe.kind == ExtensionKind.AccountHook;
        if (!hasEntity && recipe.entityId != 0) revert UnusedFieldSet(recipe.kind, "entityId");
        _requireSelectors(recipe);

        bytes memory manifest = recipe.kind == ExtensionKind.Execution ? _readManifest(recipe.module) : bytes("");
        return Extension(recipe.module, recipe.kind, recipe.entityId, recipe.flags, recipe.selectors, manifest);
    }

    function _requireKind(address module, ExtensionKind kind) private view {
        ModuleCode.requireContract(module);
        bool declared = kind <= ExtensionKind.Hook
            ? ModuleTypes.isErc7579(module, uint256(kind) + 1)
            : ModuleTypes.isErc6900(module);
        if (!declared) revert ModuleIsNotOfKind(module, kind);
    }

    function _readManifest(address module) private pure returns (bytes memory encoded) {
        try IERC6900ExecutionModule(module).executionManifest() returns (ExecutionManifest memory manifest) {
            if (manifest.executionFunctions.length + manifest.executionHooks.length == 0) {
                revert ManifestMissing(module);
            }
            encoded = abi.encode(manifest);
        } catch {
            revert ManifestMissing(module);
        }
        if (encoded.length > MAX_MANIFEST_BYTES) revert ManifestTooLarge(encoded.length, MAX_MANIFEST_BYTES);
    }

    function _hasValidFlags(Recipe memory recipe) private pure returns (bool) {
        uint8 flags = recipe.flags;
        if (recipe.kind == ExtensionKind.Handler) {
            return bytes1(flags) == CALL_TYPE_SINGLE || bytes1(flags) == CALL_TYPE_STATIC;
        }
        if (recipe.kind == ExtensionKind.Validation) return flags <= ERC6900_FLAGS;
        if (recipe.kind == ExtensionKind.AccountHook) return flags != 0 && flags <= ERC6900_FLAGS;
        return flags == 0;
    }

    function _requireSelectors(Recipe memory recipe) private pure {
        (ExtensionKind kind, bytes4[] memory selectors) = (recipe.kind, recipe.selectors);
        if (kind != ExtensionKind.Handler && kind != ExtensionKind.Validation) {
            if (selectors.length != 0) revert UnusedFieldSet(kind, "selectors");
            return;
        }
        bool worksWithout = kind == ExtensionKind.Validation && recipe.flags & GLOBAL_OR_SIGNATURES != 0;
        if (selectors.length == 0 && !worksWithout) revert SelectorsRequired(kind);
        if (selectors.length > MAX_SELECTORS) revert TooManySelectors(selectors.length, MAX_SELECTORS);
        for (uint256 i = 1; i < selectors.length; ++i) {
            for (uint256 j; j < i; ++j) {
                if (selectors[i] == selectors[j]) revert SelectorRepeated(selectors[i]);
            }
        }
    }
}
