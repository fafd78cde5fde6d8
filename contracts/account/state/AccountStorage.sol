// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {HookScope} from "../../libraries/HookScope.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {Grant} from "./Grant.sol";
import {Hook} from "./Hook.sol";
import {Settings} from "./Settings.sol";

/// @dev A function that a module serves through the account's fallback.
struct Route {
    address module;
    bool isErc7579;
    bool isStatic;
    bool isPublic;
    bool allowsGlobalValidation;
}

/// @dev Both module standards share these tables. New fields go at the end.
/// @custom:storage-location erc7201:mortise.account
struct AccountStorage {
    Settings settings;
    // Roots other than the built-in owner.
    uint256 rootCount;
    mapping(ModuleEntity validation => Grant) validations;
    mapping(address executor => Grant) executors;
    mapping(bytes4 selector => Route) routes;
    mapping(HookScope scope => Hook[]) hooks;
    mapping(uint256 grantId => EnumerableSetLib.Bytes32Set) selectors;
    mapping(bytes4 interfaceId => EnumerableSetLib.AddressSet) interfaceProviders;
    address registry;
    // Indexes for listing. No check of authority reads them.
    EnumerableSetLib.Bytes32Set otherValidations;
    EnumerableSetLib.AddressSet executorIndex;
    EnumerableSetLib.Bytes32Set routeIndex;
    // The scopes of the selectors that have hooks.
    EnumerableSetLib.Bytes32Set selectorScopeIndex;
    // With `otherValidations`, it makes up `ValidationIndex`.
    bytes32 firstValidation;
}

/// @dev `keccak256(abi.encode(uint256(keccak256("mortise.account")) - 1)) & ~bytes32(uint256(0xff))`
bytes32 constant ACCOUNT_STORAGE_SLOT = 0x145586cba128ede9cce47a3a40969336eb6564142e3e52938c85bda0bb816e00;

function accountStorage() pure returns (AccountStorage storage $) {
    assembly ("memory-safe") {
        $.slot := ACCOUNT_STORAGE_SLOT
    }
}
