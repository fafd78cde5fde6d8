// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AbiSlice} from "./AbiSlice.sol";

/// @notice Decodes the calls of an execution. Checks and execution both use it, so they see the same calls.
library ExecutionData {
    using AbiSlice for bytes;

    /// @dev `target(20) ‖ value(32) ‖ callData`
    function single(bytes calldata data)
        internal
        pure
        returns (address target, uint256 value, bytes calldata callData)
    {
        if (data.length < 52) {
            revert AbiSlice.MalformedCalldata();
        }
        assembly ("memory-safe") {
            target := shr(96, calldataload(data.offset))
            value := calldataload(add(data.offset, 20))
            callData.offset := add(data.offset, 52)
            callData.length := sub(data.length, 52)
        }
    }

    /// @dev `target(20) ‖ callData`
    function delegate(bytes calldata data) internal pure returns (address target, bytes calldata callData) {
        if (data.length < 20) revert AbiSlice.MalformedCalldata();
        return (address(bytes20(data)), data[20:]);
    }

    /// @dev `abi.encode((address, uint256, bytes)[])`. Pass `calls` to `callAt`.
    function batch(bytes calldata data) internal pure returns (uint256 count, bytes calldata calls) {
        return data.arrayAt(0);
    }

    function callAt(bytes calldata calls, uint256 index)
        internal
        pure
        returns (address target, uint256 value, bytes calldata callData)
    {
        return tuple(calls.tailAt(index));
    }

    /// @dev `abi.encode(target, value, callData)`
    function tuple(bytes calldata data) internal pure returns (address target, uint256 value, bytes calldata callData) {
        return (data.addressAt(0), data.wordAt(1), data.bytesAt(2));
    }
}
