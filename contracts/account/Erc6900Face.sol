// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {Call, HookConfig, IERC6900Execution, ValidationConfig} from "../interfaces/IERC6900Account.sol";
import {ExecutionManifest} from "../interfaces/IERC6900Modules.sol";
import {IErc6900Configurator} from "../interfaces/IErc6900Configurator.sol";
import {Calls} from "../libraries/Calls.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {AccountGuards} from "./AccountGuards.sol";
import {Executions} from "./pipeline/Executions.sol";

/// @notice ERC-6900's functions, behind the same guards as ERC-7579's.
/// @dev The configuration bodies are in `Erc6900Configurator`, whose address is immutable.
abstract contract Erc6900Face is IERC6900Execution, IErc6900Configurator, AccountGuards {
    address internal immutable ERC6900_CONFIGURATOR;

    constructor(address configurator) {
        ERC6900_CONFIGURATOR = _requireCode(configurator);
    }

    function execute(address target, uint256 value, bytes calldata data)
        external
        payable
        guarded
        returns (bytes memory result)
    {
        result = Executions.runCall(target, value, data);
    }

    function executeBatch(Call[] calldata) external payable guarded returns (bytes[] memory results) {
        results = Executions.runCalls(msg.data[4:]);
    }

    /// @dev Anyone may call: the gateway validates the authorization. Its reply ends the call.
    function executeWithRuntimeValidation(bytes calldata, bytes calldata) external payable returns (bytes memory) {
        Calls.answerByDelegatecall(GATEWAY);
    }

    /// @notice The name that `executeWithRuntimeValidation` had in earlier drafts of ERC-6900.
    function executeWithAuthorization(bytes calldata, bytes calldata) external payable returns (bytes memory) {
        Calls.answerByDelegatecall(GATEWAY);
    }

    function installValidation(ValidationConfig, bytes4[] calldata, bytes calldata, bytes[] calldata) external guarded {
        _configureErc6900();
    }

    function uninstallValidation(ModuleEntity, bytes calldata, bytes[] calldata) external guarded {
        _configureErc6900();
    }

    function installExecution(address, ExecutionManifest calldata, bytes calldata) external guarded {
        _configureErc6900();
    }

    function uninstallExecution(address, ExecutionManifest calldata, bytes calldata) external guarded {
        _configureErc6900();
    }

    function installHook(HookConfig, bytes calldata) external guarded {
        _configureErc6900();
    }

    function uninstallHook(HookConfig, bytes calldata) external guarded {
        _configureErc6900();
    }

    function cancelDeferredInstall(ModuleEntity) external guarded {
        _configureErc6900();
    }

    function _configureErc6900() private {
        if (!Calls.tryDelegatecall(ERC6900_CONFIGURATOR, msg.data)) LowLevelCall.bubbleRevert();
    }
}
