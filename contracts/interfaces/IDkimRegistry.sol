// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

enum DkimKeyStatus {
    Unknown,
    Pending,
    Active,
    Revoked
}

/// @notice Which DKIM keys belong to which domain, in the word of a curator. Anyone can be one, and each account chooses
/// whom to believe, so the registry has no owner.
/// @dev Domains are in lower case. A key's hash is the one that its verifier reports.
interface IDkimRegistry {
    event KeyProposed(address indexed curator, bytes32 indexed keyHash, string domain, uint48 activeAt);
    event KeyRevoked(address indexed curator, bytes32 indexed keyHash, string domain);

    /// @notice Adds a key to the caller's list. It becomes active after the delay.
    function proposeKey(string calldata domain, bytes32 keyHash) external;

    /// @notice Takes a key off the caller's list, at once and for good. It need not have been proposed.
    function revokeKey(string calldata domain, bytes32 keyHash) external;

    /// @return status Where the key stands for this domain, on this curator's list.
    /// @return activeAt When a proposed key becomes, or became, active.
    function getKey(address curator, string calldata domain, bytes32 keyHash)
        external
        view
        returns (DkimKeyStatus status, uint48 activeAt);
}
