// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An action policy for SmartSessions that caps the total native value of an action.
contract ValueCapPolicy {
    mapping(bytes32 configId => mapping(address multiplexer => mapping(address account => uint256))) private _left;

    /// @param initData `abi.encode(cap)`.
    function initializeWithMultiplexer(address account, bytes32 configId, bytes calldata initData) external {
        _left[configId][msg.sender][account] = abi.decode(initData, (uint256));
    }

    /// @return ERC-4337 validation data.
    function checkAction(bytes32 configId, address account, address, uint256 value, bytes calldata)
        external
        returns (uint256)
    {
        if (value > _left[configId][msg.sender][account]) return 1;
        _left[configId][msg.sender][account] -= value;
        return 0;
    }

    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == this.supportsInterface.selector || interfaceId == this.checkAction.selector;
    }
}
