// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {IERC5267} from "@openzeppelin/contracts/interfaces/IERC5267.sol";

import {HookScope} from "../libraries/HookScope.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {IERC6900AccountView} from "./IERC6900Account.sol";

struct ValidationInfo {
    ModuleEntity validation;
    bool isErc7579;
    bool isRoot;
    bool isGlobal;
    bool validatesUserOps;
    bool validatesSignatures;
    bytes4[] selectors;
}

struct ExecutorInfo {
    address executor;
    bool mayDelegatecall;
    bool mayRecover;
}

/// @dev A function that a module serves through the account's fallback.
struct RouteInfo {
    bytes4 selector;
    address module;
    bool isErc7579;
    bool isStatic;
    bool isPublic;
}

struct HookInfo {
    HookScope scope;
    ModuleEntity hook;
    bool isErc7579;
    bool isForValidation;
    bool runsBefore;
    bool runsAfter;
    uint48 removableAt;
}

/// @dev Every key and module that the account has stored.
struct AccountConfiguration {
    address owner;
    ValidationInfo[] validations;
    ExecutorInfo[] executors;
    RouteInfo[] routes;
    HookInfo[] hooks;
    address registry;
}

/// @notice What an account reports about itself. Anyone may call these.
interface IAccountViews is IERC1271, IERC5267, IERC6900AccountView {
    function getConfiguration() external view returns (AccountConfiguration memory);

    /// @return The nonce that a deferred install of this validation must be signed with.
    function getDeferredInstallNonce(ModuleEntity validation) external view returns (uint32);

    /// @notice Checks a signature as a deferred install does. `digest` must already name this account and chain.
    function isSignedByRoot(bytes32 digest, bytes calldata signature) external view returns (bool);

    /// @return Whether the address is installed in any role of either standard, or is the account's registry.
    function usesModule(address module) external view returns (bool);

    function accountId() external view returns (string memory);

    function supportsExecutionMode(bytes32 mode) external view returns (bool);

    function supportsModule(uint256 moduleTypeId) external view returns (bool);

    function supportsInterface(bytes4 interfaceId) external view returns (bool);

    /// @param additionalContext For a fallback handler, it starts with the selector.
    function isModuleInstalled(uint256 moduleTypeId, address module, bytes calldata additionalContext)
        external
        view
        returns (bool);

    /// @notice Safe's name for `isModuleInstalled(2, module, "")`.
    function isModuleEnabled(address module) external view returns (bool);

    /// @notice Lists ERC-7579 validators as the reference account does: `address(1)` starts and ends the list.
    function getValidatorsPaginated(address cursor, uint256 size)
        external
        view
        returns (address[] memory page, address next);

    /// @notice Lists executors in the same way.
    function getExecutorsPaginated(address cursor, uint256 size)
        external
        view
        returns (address[] memory page, address next);

    /// @return The first ERC-7579 hook or zero, for clients that expect at most one.
    function getActiveHook() external view returns (address);
}
