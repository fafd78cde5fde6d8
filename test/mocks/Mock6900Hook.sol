// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {MockHook} from "./MockHook.sol";

/// @notice Every kind of ERC-6900 hook. Its execution half mirrors `MockHook`, and the same faults apply to validation.
contract Mock6900Hook is MockHook {
    uint256 public resultBefore;
    uint256 public resultAfter;
    /// @dev Sent to the account from within a runtime validation hook.
    bytes public interference;

    event BeforeValidation(uint32 entityId, bytes segment);
    event AfterValidation(uint32 entityId, uint256 result);

    function setResults(uint256 before, uint256 afterwards) external {
        (resultBefore, resultAfter) = (before, afterwards);
    }

    function setInterference(bytes calldata data) external {
        interference = data;
    }

    function preExecutionHook(uint32, address sender, uint256 value, bytes calldata data)
        external
        returns (bytes memory)
    {
        return _before(sender, value, data);
    }

    function postExecutionHook(uint32, bytes calldata context) external {
        _after(context);
    }

    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata op, bytes32)
        external
        returns (uint256)
    {
        _misbehave(preFault);
        emit BeforeValidation(entityId, op.signature);
        return resultBefore;
    }

    function preRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata, bytes calldata segment)
        external
    {
        _misbehave(preFault);
        emit BeforeValidation(entityId, segment);
        if (interference.length == 0) return;
        (bool succeeded,) = msg.sender.call(interference);
        if (!succeeded) revert Misbehaved();
    }

    function postUserOpValidationHook(uint32 entityId, PackedUserOperation calldata, bytes32, uint256 result)
        external
        returns (uint256)
    {
        _misbehave(postFault);
        emit AfterValidation(entityId, result);
        return resultAfter;
    }

    function postRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata) external {
        _misbehave(postFault);
        emit AfterValidation(entityId, 0);
    }

    function preSignatureValidationHook(uint32, address, bytes32, bytes calldata) external view {
        _misbehave(preFault);
    }

    function postSignatureValidationHook(uint32, address, bytes32, bytes4) external view {
        _misbehave(postFault);
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x01ffc9a7 || id == 0x46c0c1b4 || id == 0x28171ad0 || id == 0xb02cc192;
    }

    function isModuleType(uint256) external pure override returns (bool) {
        return false;
    }
}
