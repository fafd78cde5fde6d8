// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {
    Call,
    HookConfig,
    IERC6900Configuration,
    IERC6900Execution,
    ValidationConfig
} from "../../contracts/interfaces/IERC6900Account.sol";
import {ExecutionManifest, ManifestExecutionHook} from "../../contracts/interfaces/IERC6900Modules.sol";
import {ModuleEntity, ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {AccountTest} from "./AccountTest.sol";

/// @notice ERC-6900's encodings, written without the account's own libraries.
abstract contract Erc6900Test is AccountTest {
    uint8 internal constant USER_OPS = 0x01;
    uint8 internal constant SIGNATURES = 0x02;
    uint8 internal constant GLOBAL = 0x04;
    uint8 internal constant ALL = 0x07;

    uint8 internal constant FOR_VALIDATION = 0x01;
    uint8 internal constant POST = 0x02;
    uint8 internal constant PRE = 0x04;

    uint32 internal constant DIRECT = type(uint32).max;

    bytes4[] internal noSelectors;
    bytes[] internal noHooks;

    function _named(address module, uint32 entityId) internal pure returns (ModuleEntity) {
        return ModuleEntityLib.pack(module, entityId);
    }

    function _config(ModuleEntity entity, uint8 flags) internal pure returns (bytes25) {
        return bytes25(abi.encodePacked(ModuleEntity.unwrap(entity), flags));
    }

    function _hook(address module, uint32 entityId, uint8 flags, bytes memory data)
        internal
        pure
        returns (bytes memory)
    {
        return abi.encodePacked(module, entityId, flags, data);
    }

    function _selectors(bytes4 selector) internal pure returns (bytes4[] memory selectors) {
        selectors = new bytes4[](1);
        selectors[0] = selector;
    }

    function _installCall(
        ModuleEntity entity,
        uint8 flags,
        bytes4[] memory selectors,
        bytes memory data,
        bytes[] memory hooks
    ) internal pure returns (bytes memory) {
        return abi.encodeCall(
            IERC6900Configuration.installValidation,
            (ValidationConfig.wrap(_config(entity, flags)), selectors, data, hooks)
        );
    }

    function _grant(ModuleEntity entity, uint8 flags, bytes4[] memory selectors, bytes[] memory hooks) internal {
        _call(owner, _installCall(entity, flags, selectors, "", hooks));
    }

    function _uninstallCall(ModuleEntity entity) internal view returns (bytes memory) {
        return abi.encodeCall(IERC6900Configuration.uninstallValidation, (entity, "", noHooks));
    }

    function _installAccountHook(address module, uint8 flags) internal {
        _call(owner, abi.encodeCall(account.installHook, (HookConfig.wrap(_config(_named(module, 0), flags)), "")));
    }

    function _selectorHook(bytes4 selector, bool pre, bool post)
        internal
        pure
        returns (ExecutionManifest memory manifest)
    {
        manifest.executionHooks = new ManifestExecutionHook[](1);
        manifest.executionHooks[0] = ManifestExecutionHook(selector, 0, pre, post);
    }

    function _installExecution(address module, ExecutionManifest memory manifest) internal {
        _call(owner, abi.encodeCall(IERC6900Configuration.installExecution, (module, manifest, "")));
    }

    function _execute(address to, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodeCall(IERC6900Execution.execute, (to, 0, data));
    }

    function _executeBatch(address to1, bytes memory data1, address to2, bytes memory data2)
        internal
        pure
        returns (bytes memory)
    {
        Call[] memory calls = new Call[](2);
        (calls[0], calls[1]) = (Call(to1, 0, data1), Call(to2, 0, data2));
        return abi.encodeCall(IERC6900Execution.executeBatch, (calls));
    }

    function _viaUserOp(bytes memory data) internal view returns (bytes memory) {
        return bytes.concat(account.executeUserOp.selector, data);
    }

    function _segment(uint8 hookIndex, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodePacked(hookIndex, uint32(data.length), data);
    }

    function _opBy(ModuleEntity entity, bytes memory data, bytes memory signature)
        internal
        view
        returns (PackedUserOperation memory op)
    {
        op = _op(entity.module(), entity.entityId(), data);
        op.signature = signature;
    }

    function _runtime(ModuleEntity entity, bytes memory data, bytes memory segments)
        internal
        pure
        returns (bytes memory)
    {
        bytes memory authorization = abi.encodePacked(ModuleEntity.unwrap(entity), hex"01", segments);
        return abi.encodeCall(IERC6900Execution.executeWithRuntimeValidation, (data, authorization));
    }

    function _about(bytes4 errorSelector, ModuleEntity entity) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(errorSelector, entity);
    }
}
