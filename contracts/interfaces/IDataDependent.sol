// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @param requester The contract that will call `consumeData`.
struct DataRequirement {
    address provider;
    address requester;
    bytes32 dataKey;
}

/// @notice A contract whose functions need oracle data to be stored before they are called.
interface IDataDependent {
    /// @return The values that the function consumes. Empty if it needs none.
    function requirements(bytes4 selector) external view returns (DataRequirement[] memory);
}
