// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice ERC-7484: each `check` reverts unless enough attesters vouch for a module.
/// @dev Lists of attesters are ascending and without repeats. The first four use a list stored by `trustAttesters`.
interface IERC7484Registry {
    function trustAttesters(uint8 threshold, address[] calldata attesters) external;

    function check(address module) external view;

    function check(address module, uint256 moduleType) external view;

    function checkForAccount(address smartAccount, address module) external view;

    function checkForAccount(address smartAccount, address module, uint256 moduleType) external view;

    function check(address module, address[] calldata attesters, uint256 threshold) external view;

    function check(address module, uint256 moduleType, address[] calldata attesters, uint256 threshold) external view;
}
