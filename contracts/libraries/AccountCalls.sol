// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC6900Execution} from "../interfaces/IERC6900Account.sol";
import {AbiSlice} from "./AbiSlice.sol";
import {ExecutionData} from "./ExecutionData.sol";
import {CALL_TYPE_BATCH, CALL_TYPE_DELEGATE, ExecutionMode} from "./ExecutionMode.sol";

/// @dev `count(8) ‖ length(8) ‖ offset(8) ‖ flags(8)`, in bytes. It points into the current calldata, so it means nothing
/// in storage or in another call.
type CallList is uint256;

using AccountCalls for CallList global;

/// @notice Lets a module see the calls that an account will make for some calldata. Nothing is copied to memory.
/// @dev A call is checked for malformed data when it is read, so a module must read every one.
library AccountCalls {
    using AbiSlice for bytes;

    uint256 private constant PACKED = 1;
    uint256 private constant BATCH = 2;
    uint256 private constant TRY = 4;

    /// @notice The calldata is for neither `execute` nor `executeBatch`.
    error NotAnExecution(bytes4 selector);
    /// @notice The mode is delegate or unknown, so its calls cannot be listed.
    error UnsupportedMode(bytes32 mode);
    error NoSuchCall(uint256 index, uint256 count);

    /// @param data A call to either dialect's `execute` or to `executeBatch`. It may have `executeUserOp`'s selector in
    /// front and any bytes behind.
    function decode(bytes calldata data) internal pure returns (CallList) {
        (bytes4 selector, bytes calldata arguments) = data.splitSelector();
        if (selector == IAccountExecute.executeUserOp.selector) (selector, arguments) = arguments.splitSelector();

        if (selector == IERC7579Execution.execute.selector) return _decodeErc7579(arguments);
        if (selector == IERC6900Execution.execute.selector) return _pack(1, arguments, 0);
        if (selector == IERC6900Execution.executeBatch.selector) return _packBatch(arguments, 0);
        revert NotAnExecution(selector);
    }

    /// @dev Zero for an empty batch.
    function count(CallList self) internal pure returns (uint256) {
        return CallList.unwrap(self) >> 192;
    }

    /// @notice Whether the account goes on after a call fails.
    function isTry(CallList self) internal pure returns (bool) {
        return _has(self, TRY);
    }

    /// @return target As it was encoded. In an ERC-7579 batch zero stands for the account, so a module that keeps
    /// callers away from the account must refuse zero too.
    function callAt(CallList self, uint256 index)
        internal
        pure
        returns (address target, uint256 value, bytes calldata callData)
    {
        if (index >= count(self)) revert NoSuchCall(index, count(self));
        if (_has(self, PACKED)) return ExecutionData.single(_slice(self));
        if (_has(self, BATCH)) return ExecutionData.callAt(_slice(self), index);
        return ExecutionData.tuple(_slice(self));
    }

    function _decodeErc7579(bytes calldata arguments) private pure returns (CallList) {
        ExecutionMode mode = ExecutionMode.wrap(bytes32(arguments.wordAt(0)));
        // The commonest mode first: a single call that must succeed.
        if (ExecutionMode.unwrap(mode) == 0) return _pack(1, arguments.bytesAt(1), PACKED);
        if (!mode.isSupported() || mode.callType() == CALL_TYPE_DELEGATE) {
            revert UnsupportedMode(ExecutionMode.unwrap(mode));
        }
        uint256 flags = mode.isTry() ? TRY : 0;
        bytes calldata calls = arguments.bytesAt(1);
        return mode.callType() == CALL_TYPE_BATCH ? _packBatch(calls, flags) : _pack(1, calls, flags | PACKED);
    }

    function _packBatch(bytes calldata data, uint256 flags) private pure returns (CallList) {
        (uint256 count_, bytes calldata calls) = ExecutionData.batch(data);
        return _pack(count_, calls, flags | BATCH);
    }

    /// @dev The size of the calldata bounds all three numbers, so each fits its field.
    function _pack(uint256 count_, bytes calldata calls, uint256 flags) private pure returns (CallList list) {
        assembly ("memory-safe") {
            list := or(or(shl(192, count_), shl(128, calls.length)), or(shl(64, calls.offset), flags))
        }
    }

    function _slice(CallList self) private pure returns (bytes calldata calls) {
        assembly ("memory-safe") {
            calls.length := and(shr(128, self), 0xffffffffffffffff)
            calls.offset := and(shr(64, self), 0xffffffffffffffff)
        }
    }

    function _has(CallList self, uint256 flag) private pure returns (bool) {
        return CallList.unwrap(self) & flag != 0;
    }
}
