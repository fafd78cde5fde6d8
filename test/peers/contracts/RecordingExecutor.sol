// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An executor that keeps what each account last passed to it, to show that a peer's wrapping came off.
contract RecordingExecutor {
    mapping(address account => bytes) public lastData;

    function onInstall(bytes calldata data) external {
        lastData[msg.sender] = data;
    }

    function onUninstall(bytes calldata data) external {
        lastData[msg.sender] = data;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 2;
    }
}
