// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice The functions of Safe 1.4.1 that a module needs in order to change its owners.
interface ISafe {
    /// @param operation Zero for a call.
    function execTransactionFromModuleReturnData(address to, uint256 value, bytes calldata data, uint8 operation)
        external
        returns (bool success, bytes memory returnData);

    function addOwnerWithThreshold(address owner, uint256 threshold) external;

    function removeOwner(address prevOwner, address owner, uint256 threshold) external;

    function swapOwner(address prevOwner, address oldOwner, address newOwner) external;

    function changeThreshold(uint256 threshold) external;

    function isModuleEnabled(address module) external view returns (bool);

    function isOwner(address owner) external view returns (bool);

    function getOwners() external view returns (address[] memory);

    function getThreshold() external view returns (uint256);
}
