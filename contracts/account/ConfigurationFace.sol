// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountConfiguration} from "../interfaces/IAccountConfiguration.sol";
import {IAccountRecovery} from "../interfaces/IAccountRecovery.sol";
import {Calls} from "../libraries/Calls.sol";
import {HookScope} from "../libraries/HookScope.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {AccountGuards} from "./AccountGuards.sol";

/// @notice Guards each configuration function, then runs its body in `AccountConfigurator`.
/// @dev The bodies live apart to keep the account under EIP-170. The address is immutable.
abstract contract ConfigurationFace is IAccountConfiguration, IAccountRecovery, AccountGuards {
    address private immutable CONFIGURATOR;

    constructor(address configurator) {
        CONFIGURATOR = _requireCode(configurator);
    }

    /// @dev The body refuses any account that has, or ever had, a root.
    function initialize(address, bytes[] calldata) external {
        _configure();
    }

    function transferOwnership(address) external guarded {
        _configure();
    }

    function disableOwner() external guarded {
        _configure();
    }

    function setRoot(ModuleEntity, bool) external guarded {
        _configure();
    }

    function setDelegatecallAllowed(address, bool) external guarded {
        _configure();
    }

    function upgradeToAndCall(address, bytes calldata) external payable guarded {
        _configure();
    }

    function installModule(uint256, address, bytes calldata) external payable guarded {
        _configure();
    }

    function uninstallModule(uint256, address, bytes calldata) external payable guarded {
        _configure();
    }

    function forceUninstallModule(uint256, address, bytes calldata) external guarded {
        _configure();
    }

    function enableModule(address) external guarded {
        _configure();
    }

    function setRegistry(address, address[] calldata, uint8) external guarded {
        _configure();
    }

    function installExtension(address, bytes32, bytes calldata) external guarded {
        _configure();
    }

    function uninstallExtension(address, bytes32, bytes calldata) external guarded {
        _configure();
    }

    function cancelHookRemoval(HookScope, ModuleEntity) external guarded {
        _configure();
    }

    // These two are the way past a hook that blocks everything, so no hook may wrap them.

    function scheduleHookRemoval(HookScope, ModuleEntity) external pastHooks {
        _configure();
    }

    function forceRemoveHook(HookScope, ModuleEntity, bytes calldata) external pastHooks {
        _configure();
    }

    /// @dev The body, which is in `AccountGateway`, checks the caller. Its reply ends the call.
    function recover(address, address, bytes calldata) external {
        Calls.answerByDelegatecall(GATEWAY);
    }

    function _configure() private {
        if (!Calls.tryDelegatecall(CONFIGURATOR, msg.data)) LowLevelCall.bubbleRevert();
    }
}
