// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev ERC-7579's `callType(1) ‖ execType(1) ‖ unused(4) ‖ selector(4) ‖ payload(22)`.
type ExecutionMode is bytes32;

using ExecutionModeLib for ExecutionMode global;

bytes1 constant CALL_TYPE_SINGLE = 0x00;
bytes1 constant CALL_TYPE_BATCH = 0x01;
bytes1 constant CALL_TYPE_STATIC = 0xfe;
bytes1 constant CALL_TYPE_DELEGATE = 0xff;

library ExecutionModeLib {
    bytes32 private constant TRY_BIT = bytes32(bytes2(0x0001));

    function callType(ExecutionMode self) internal pure returns (bytes1) {
        return bytes1(ExecutionMode.unwrap(self));
    }

    function isTry(ExecutionMode self) internal pure returns (bool) {
        return ExecutionMode.unwrap(self) & TRY_BIT != 0;
    }

    /// @dev Single, batch or delegate, plain or try, and every other bit zero. ERC-7821's plain batch is among them.
    function isSupported(ExecutionMode self) internal pure returns (bool) {
        bytes32 plain = ExecutionMode.unwrap(self) & ~TRY_BIT;
        return plain == CALL_TYPE_SINGLE || plain == CALL_TYPE_BATCH || plain == CALL_TYPE_DELEGATE;
    }
}
