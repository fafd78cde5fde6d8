// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Accepts the native coin, ERC-721 and ERC-1155 tokens. No hook runs, so none can block a payment.
abstract contract TokenReceiver {
    receive() external payable {}

    function onERC721Received(address, address, uint256, bytes calldata) external pure returns (bytes4) {
        return msg.sig;
    }

    function onERC1155Received(address, address, uint256, uint256, bytes calldata) external pure returns (bytes4) {
        return msg.sig;
    }

    function onERC1155BatchReceived(address, address, uint256[] calldata, uint256[] calldata, bytes calldata)
        external
        pure
        returns (bytes4)
    {
        return msg.sig;
    }
}
