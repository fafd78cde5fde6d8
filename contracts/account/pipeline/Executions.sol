// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IMortiseAccount} from "../../interfaces/IMortiseAccount.sol";
import {Calls} from "../../libraries/Calls.sol";
import {ExecutionData} from "../../libraries/ExecutionData.sol";
import {CALL_TYPE_BATCH, CALL_TYPE_SINGLE, ExecutionMode} from "../../libraries/ExecutionMode.sol";
import {Route} from "../state/AccountStorage.sol";

/// @notice Makes the calls that the account was asked for. Its callers have already authorised them.
library Executions {
    /// @dev The commonest case of `run`, without its dispatch.
    function runSingle(bytes calldata data) internal {
        (address target, uint256 value, bytes calldata callData) = ExecutionData.single(data);
        if (!Calls.tryCall(target, value, callData)) LowLevelCall.bubbleRevert();
    }

    /// @param keepResults False spares the caller from paying for replies that it would not read.
    /// @return results Each call's reply or, in try mode, its revert data.
    function run(ExecutionMode mode, bytes calldata data, bool keepResults) internal returns (bytes[] memory results) {
        if (!mode.isSupported()) revert Errors.UnsupportedExecutionMode(ExecutionMode.unwrap(mode));
        if (mode.callType() == CALL_TYPE_BATCH) return _runBatch(mode, data, keepResults);

        _settle(mode, 0, mode.callType() == CALL_TYPE_SINGLE ? _trySingle(data) : _tryDelegate(data));
        if (keepResults) {
            results = new bytes[](1);
            results[0] = LowLevelCall.returnData();
        }
    }

    function runCall(address target, uint256 value, bytes calldata data) internal returns (bytes memory) {
        if (!Calls.tryCall(target, value, data)) LowLevelCall.bubbleRevert();
        return LowLevelCall.returnData();
    }

    /// @dev ERC-6900's batch. Address zero has no special meaning in it.
    function runCalls(bytes calldata data) internal returns (bytes[] memory results) {
        (uint256 count, bytes calldata calls) = ExecutionData.batch(data);
        results = new bytes[](count);
        for (uint256 i; i < count; ++i) {
            (address target, uint256 value, bytes calldata callData) = ExecutionData.callAt(calls, i);
            results[i] = runCall(target, value, callData);
        }
    }

    /// @dev Value sent along stays in the account. An ERC-7579 handler learns the caller from the last 20 bytes.
    function runRoute(Route memory route) internal returns (bytes memory reply) {
        bytes memory input = route.isErc7579 ? abi.encodePacked(msg.data, msg.sender) : msg.data;
        bool success = route.isStatic
            ? LowLevelCall.staticcallNoReturn(route.module, input)
            : LowLevelCall.callNoReturn(route.module, input);
        if (!success) LowLevelCall.bubbleRevert();
        return LowLevelCall.returnData();
    }

    function reportCreation(address created) internal returns (address) {
        if (created == address(0)) {
            if (LowLevelCall.returnDataSize() != 0) LowLevelCall.bubbleRevert();
            revert Errors.CreationFailed();
        }
        emit IMortiseAccount.ContractCreated(created);
        return created;
    }

    function _runBatch(ExecutionMode mode, bytes calldata data, bool keepResults)
        private
        returns (bytes[] memory results)
    {
        (uint256 count, bytes calldata calls) = ExecutionData.batch(data);
        if (keepResults) results = new bytes[](count);
        for (uint256 i; i < count; ++i) {
            _settle(mode, i, _tryBatchItem(calls, i));
            if (keepResults) results[i] = LowLevelCall.returnData();
        }
    }

    function _tryBatchItem(bytes calldata calls, uint256 index) private returns (bool) {
        (address target, uint256 value, bytes calldata callData) = ExecutionData.callAt(calls, index);
        // ERC-7821: address zero stands for the account.
        return Calls.tryCall(target == address(0) ? address(this) : target, value, callData);
    }

    function _trySingle(bytes calldata data) private returns (bool) {
        (address target, uint256 value, bytes calldata callData) = ExecutionData.single(data);
        return Calls.tryCall(target, value, callData);
    }

    function _tryDelegate(bytes calldata data) private returns (bool) {
        (address target, bytes calldata callData) = ExecutionData.delegate(data);
        if (target.code.length == 0) revert Errors.NoCodeAt(target);
        return Calls.tryDelegatecall(target, callData);
    }

    function _settle(ExecutionMode mode, uint256 index, bool success) private {
        if (success) return;
        if (!mode.isTry()) LowLevelCall.bubbleRevert();
        emit IMortiseAccount.TryExecuteUnsuccessful(index, LowLevelCall.returnData());
    }
}
