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
        return (bytes4(data), data[4:]);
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

    /// @return Everything from where the offset in word `index` points.
    function tailAt(bytes calldata data, uint256 index) internal pure returns (bytes calldata) {
        uint256 offset = wordAt(data, index);
        if (offset > data.length) revert MalformedCalldata();
        return data[offset:];
    }

    function bytesAt(bytes calldata data, uint256 index) internal pure returns (bytes calldata) {
        (uint256 length, bytes calldata content) = arrayAt(data, index);
        return content[:length];
    }

    /// @return length The count of elements.
    /// @return elements The slice that starts with them. Their own offsets count from its start.
    function arrayAt(bytes calldata data, uint256 index)
        internal
        pure
        returns (uint256 length, bytes calldata elements)
    {
        elements = tailAt(data, index);
        length = wordAt(elements, 0);
        elements = elements[32:];
        if (length > elements.length) revert MalformedCalldata();
    }
}
