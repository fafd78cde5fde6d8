// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1822Proxiable} from "@openzeppelin/contracts/interfaces/draft-IERC1822.sol";
import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {Calls} from "../../libraries/Calls.sol";
import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {
    CALLER_ONLY,
    GLOBAL,
    Grant,
    HAS_EXECUTION_HOOKS,
    HAS_VALIDATION_HOOKS,
    INSTALLED,
    MAY_DELEGATECALL,
    ROOT,
    VALIDATES_USER_OPS
} from "../state/Grant.sol";
import {OWNER_STORED, Settings} from "../state/Settings.sol";
import {ConfiguratorBase} from "./ConfiguratorBase.sol";
import {Roots} from "./Roots.sol";

/// @notice Changes who has full control: the owner, the other roots, and the code that runs as the account.
abstract contract RootConfigurator is IAccountConfiguration, ConfiguratorBase {
    function initialize(address initialOwner, bytes[] calldata setupCalls) external onlyProxy nonReentrantView {
        Settings settings = accountStorage().settings;
        if (settings.has(OWNER_STORED) || BuiltInOwner.current(settings) != address(0)) revert AlreadyInitialized();

        if (initialOwner != address(0)) Roots.requireUsable(initialOwner);
        Roots.storeOwner(initialOwner);
        for (uint256 i; i < setupCalls.length; ++i) {
            if (!Calls.tryCall(address(this), 0, setupCalls[i])) LowLevelCall.bubbleRevert();
        }
        Roots.requireOne();
    }

    function transferOwnership(address newOwner) external onlyProxy nonReentrantView {
        Roots.requireUsable(newOwner);
        Roots.storeOwner(newOwner);
    }

    function disableOwner() external onlyProxy nonReentrantView {
        Roots.storeOwner(address(0));
        Roots.requireOne();
    }

    function setRoot(ModuleEntity validation, bool isRoot) external onlyProxy nonReentrantView {
        AccountStorage storage $ = accountStorage();
        Grant grant = $.validations[validation];
        if (!grant.has(INSTALLED)) revert ValidationNotInstalled(validation);
        if (grant.has(ROOT) == isRoot) return;
        // A root has to work when all else is broken, and nothing that confines it would hold.
        bool unconfined = grant.has(GLOBAL) && grant.has(VALIDATES_USER_OPS)
            && !grant.has(HAS_VALIDATION_HOOKS | HAS_EXECUTION_HOOKS | CALLER_ONLY);
        if (!unconfined) revert CannotBeRoot(validation);

        $.validations[validation] = grant.withFlag(ROOT, isRoot);
        $.rootCount = isRoot ? $.rootCount + 1 : $.rootCount - 1;
        Roots.requireOne();
        emit RootSet(validation, isRoot);
    }

    function setDelegatecallAllowed(address executor, bool allowed) external onlyProxy nonReentrantView {
        AccountStorage storage $ = accountStorage();
        Grant grant = $.executors[executor];
        if (!grant.has(INSTALLED)) revert ModuleNotInstalled(MODULE_TYPE_EXECUTOR, executor);
        $.executors[executor] = grant.withFlag(MAY_DELEGATECALL, allowed);
        emit DelegatecallAllowed(executor, allowed);
    }

    function upgradeToAndCall(address newImplementation, bytes calldata data)
        external
        payable
        onlyProxy
        nonReentrantView
    {
        if (BuiltInOwner.isDelegatedEoa()) revert NotUpgradeable();
        (bool answered, bytes32 slot,) =
            LowLevelCall.staticcallReturn64Bytes(newImplementation, abi.encodeCall(IERC1822Proxiable.proxiableUUID, ()));
        if (!answered || LowLevelCall.returnDataSize() != 32 || slot != ERC1967Utils.IMPLEMENTATION_SLOT) {
            revert NotAnImplementation(newImplementation);
        }
        ERC1967Utils.upgradeToAndCall(newImplementation, data);
    }
}
