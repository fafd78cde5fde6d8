// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {ExecutionManifest} from "./IERC6900Modules.sol";

/// @dev `ModuleEntity ‖ flags`: 0x04 global, 0x02 validates signatures, 0x01 validates user operations.
type ValidationConfig is bytes25;

/// @dev `ModuleEntity ‖ flags`: 0x04 runs before, 0x02 runs after, 0x01 is a validation hook.
type HookConfig is bytes25;

/// @dev A validation with this entity id lets the "module", which may be any address, call the account directly.
uint32 constant DIRECT_CALL_ENTITY_ID = type(uint32).max;

struct Call {
    address target;
    uint256 value;
    bytes data;
}

struct ExecutionDataView {
    address module;
    bool skipRuntimeValidation;
    bool allowGlobalValidation;
    HookConfig[] executionHooks;
}

struct ValidationDataView {
    uint8 validationFlags;
    HookConfig[] validationHooks;
    HookConfig[] executionHooks;
    bytes4[] selectors;
}

/// @notice The executing half of an ERC-6900 v0.8 account.
interface IERC6900Execution {
    function execute(address target, uint256 value, bytes calldata data) external payable returns (bytes memory);

    function executeBatch(Call[] calldata calls) external payable returns (bytes[] memory);

    /// @param data A call to the account.
    /// @param authorization `ModuleEntity ‖ global(1) ‖ {hookIndex(1) ‖ length(4) ‖ data}* ‖ 0xff ‖ data`
    function executeWithRuntimeValidation(bytes calldata data, bytes calldata authorization)
        external
        payable
        returns (bytes memory);
}

/// @notice The configuring half of an ERC-6900 v0.8 account.
interface IERC6900Configuration {
    event ExecutionInstalled(address indexed module, ExecutionManifest manifest);
    event ExecutionUninstalled(address indexed module, bool onUninstallSucceeded, ExecutionManifest manifest);
    event ValidationInstalled(address indexed module, uint32 indexed entityId);
    event ValidationUninstalled(address indexed module, uint32 indexed entityId, bool onUninstallSucceeded);

    /// @notice Installs a validation. For one that is installed, it sets the flags and adds the selectors and hooks.
    /// @param hooks Each is `HookConfig ‖ installData`.
    function installValidation(
        ValidationConfig validationConfig,
        bytes4[] calldata selectors,
        bytes calldata installData,
        bytes[] calldata hooks
    ) external;

    /// @param hookUninstallData Empty, or one entry for each validation hook and then each execution hook.
    function uninstallValidation(
        ModuleEntity validationFunction,
        bytes calldata uninstallData,
        bytes[] calldata hookUninstallData
    ) external;

    function installExecution(address module, ExecutionManifest calldata manifest, bytes calldata installData) external;

    function uninstallExecution(address module, ExecutionManifest calldata manifest, bytes calldata uninstallData)
        external;
}

interface IERC6900AccountView {
    function getExecutionData(bytes4 selector) external view returns (ExecutionDataView memory);

    function getValidationData(ModuleEntity validationFunction) external view returns (ValidationDataView memory);
}

interface IERC6900Account is IERC6900Execution, IERC6900Configuration {
    function accountId() external view returns (string memory);
}
