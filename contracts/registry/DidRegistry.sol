// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Records the hash of the decentralised identifier (DID) that each account claims.
/// @dev A claim proves nothing about who controls the DID, and several accounts may make the same one.
contract DidRegistry {
    /// @notice Zero for an account that claims none.
    mapping(address account => bytes32 didHash) public didOf;

    event DidSet(address indexed account, bytes32 indexed didHash);

    /// @notice Sets the caller's DID hash. Zero clears it.
    function setDid(bytes32 didHash) external {
        didOf[msg.sender] = didHash;
        emit DidSet(msg.sender, didHash);
    }
}
