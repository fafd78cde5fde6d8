// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An ERC-7579 module that can be installed as a validator, an executor or a fallback handler, and does nothing.
contract IdleModule {
    function onInstall(bytes calldata) external {}

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId >= 1 && moduleTypeId <= 3;
    }
}
