// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Execution, IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

bytes32 constant SINGLE = 0;
bytes32 constant BATCH = bytes32(bytes2(0x0100));
bytes32 constant DELEGATE = bytes32(bytes2(0xff00));
bytes32 constant TRY = bytes32(bytes2(0x0001));

uint256 constant VALIDATOR = 1;
uint256 constant EXECUTOR = 2;
uint256 constant HANDLER = 3;
uint256 constant HOOK = 4;

/// @notice Calldata for the account, written without the account's own libraries.
library Encode {
    function execute(bytes32 mode, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodeCall(IERC7579Execution.execute, (mode, data));
    }

    function call(address target, uint256 value, bytes memory data) internal pure returns (bytes memory) {
        return execute(SINGLE, single(target, value, data));
    }

    function single(address target, uint256 value, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodePacked(target, value, data);
    }

    function batch(address target1, bytes memory data1, address target2, bytes memory data2)
        internal
        pure
        returns (bytes memory)
    {
        Execution[] memory calls = new Execution[](2);
        calls[0] = Execution(target1, 0, data1);
        calls[1] = Execution(target2, 0, data2);
        return abi.encode(calls);
    }

    function list(bytes memory a) internal pure returns (bytes[] memory items) {
        items = new bytes[](1);
        items[0] = a;
    }

    function list(bytes memory a, bytes memory b) internal pure returns (bytes[] memory items) {
        items = new bytes[](2);
        (items[0], items[1]) = (a, b);
    }
}
