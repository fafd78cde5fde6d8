// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Reads ABI-encoded values from a slice of calldata, and never from outside it.
/// @dev Solidity's decoder checks offsets against the whole calldata. Inside a user operation that would let an offset
/// point at the signature, so validation would see other calls than execution does.
library AbiSlice {
    /// @notice The data is cut short, an offset or length points outside it, or an address has stray bits.
    error MalformedCalldata();

    /// @return selector The function that `data` calls.
    /// @return arguments What follows it.
    function splitSelector(bytes calldata data) internal pure returns (bytes4 selector, bytes calldata arguments) {
        if (data.length < 4) revert MalformedCalldata();
        assembly ("memory-safe") {
            selector := shl(224, shr(224, calldataload(data.offset)))
            arguments.offset := add(data.offset, 4)
            arguments.length := sub(data.length, 4)
        }
    }

    function wordAt(bytes calldata data, uint256 index) internal pure returns (uint256 word) {
        if (index >= data.length >> 5) revert MalformedCalldata();
        assembly ("memory-safe") {
            word := calldataload(add(data.offset, shl(5, index)))
        }
    }

    function addressAt(bytes calldata data, uint256 index) internal pure returns (address) {
        uint256 word = wordAt(data, index);
        if (word > type(uint160).max) revert MalformedCalldata();
        return address(uint160(word));
    }

    /// @return tail Everything from where the offset in word `index` points.
    function tailAt(bytes calldata data, uint256 index) internal pure returns (bytes calldata tail) {
        uint256 offset = wordAt(data, index);
        if (offset > data.length) revert MalformedCalldata();
        assembly ("memory-safe") {
            tail.offset := add(data.offset, offset)
            tail.length := sub(data.length, offset)
        }
    }

    function bytesAt(bytes calldata data, uint256 index) internal pure returns (bytes calldata content) {
        uint256 length;
        (length, content) = arrayAt(data, index);
        assembly ("memory-safe") {
            content.length := length
        }
    }

    /// @return length The count of elements. It is at most the length of `elements`.
    /// @return elements The slice that starts with them. Their own offsets count from its start.
    function arrayAt(bytes calldata data, uint256 index)
        internal
        pure
        returns (uint256 length, bytes calldata elements)
    {
        uint256 offset = wordAt(data, index);
        // `wordAt` has shown that the data is at least a word long.
        unchecked {
            if (offset > data.length - 32) revert MalformedCalldata();
        }
        assembly ("memory-safe") {
            length := calldataload(add(data.offset, offset))
            elements.offset := add(add(data.offset, offset), 32)
            elements.length := sub(sub(data.length, offset), 32)
        }
        if (length > elements.length) revert MalformedCalldata();
    }
}
