// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @notice Low-level calls that take their input from calldata and leave the reply in the return buffer.
library Calls {
    function tryCall(address target, uint256 value, bytes calldata data) internal returns (bool success) {
        assembly ("memory-safe") {
            let input := mload(0x40)
            calldatacopy(input, data.offset, data.length)
            success := call(gas(), target, value, input, data.length, 0, 0)
        }
    }

    function tryDelegatecall(address target, bytes calldata data) internal returns (bool success) {
        assembly ("memory-safe") {
            let input := mload(0x40)
            calldatacopy(input, data.offset, data.length)
            success := delegatecall(gas(), target, input, data.length, 0, 0)
        }
    }

    /// @return The one word that `target` answers to `data`, run on our storage. A revert is passed on.
    function delegateForWord(address target, bytes memory data) internal returns (uint256) {
        (bool success, bytes32 word,) = LowLevelCall.delegatecallReturn64Bytes(target, data);
        if (!success) LowLevelCall.bubbleRevert();
        return uint256(word);
    }

    /// @notice Calls `target` with this call's own arguments under another selector. A revert is passed on.
    /// @return word The first word of the reply. A shorter reply reverts.
    function forwardArguments(address target, bytes4 selector) internal returns (uint256 word) {
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            calldatacopy(add(input, 4), 4, sub(calldatasize(), 4))
            let success := call(gas(), target, 0, input, calldatasize(), 0, 32)
            if or(iszero(success), lt(returndatasize(), 32)) {
                returndatacopy(input, 0, returndatasize())
                revert(input, returndatasize())
            }
            word := mload(0)
        }
    }

    /// @notice `answerByDelegatecall` for a view.
    /// @dev Solidity allows no delegatecall in a view, so the function type is recast. `target` must write nothing.
    function answerViewByDelegatecall(address target) internal view {
        function(address) internal writable = answerByDelegatecall;
        function(address) internal view readOnly;
        assembly ("memory-safe") {
            readOnly := writable
        }
        readOnly(target);
    }

    /// @notice Ends the current call with `data` as its raw reply.
    function answer(bytes memory data) internal pure {
        assembly ("memory-safe") {
            return(add(data, 32), mload(data))
        }
    }

    /// @dev The EntryPoint checks its own balance, so the outcome is not ours to check.
    function payCaller(uint256 amount) internal {
        assembly ("memory-safe") {
            pop(call(gas(), caller(), amount, 0, 0, 0, 0))
        }
    }

    /// @return created Zero on failure.
    function tryCreate(uint256 value, bytes memory initCode) internal returns (address created) {
        assembly ("memory-safe") {
            created := create(value, add(initCode, 32), mload(initCode))
        }
    }

    /// @return created Zero on failure.
    function tryCreate2(uint256 value, bytes memory initCode, bytes32 salt) internal returns (address created) {
        assembly ("memory-safe") {
            created := create2(value, add(initCode, 32), mload(initCode), salt)
        }
    }

    /// @notice Ends the current call with whatever `target` answers to its calldata, run on our storage.
    function answerByDelegatecall(address target) internal {
        bool success = tryDelegatecall(target, msg.data);
        assembly ("memory-safe") {
            let reply := mload(0x40)
            returndatacopy(reply, 0, returndatasize())
            if success { return(reply, returndatasize()) }
            revert(reply, returndatasize())
        }
    }
}
