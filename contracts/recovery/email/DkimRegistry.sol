// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DkimKeyStatus, IDkimRegistry} from "../../interfaces/IDkimRegistry.sol";

/// @notice Each curator's list of DKIM keys. The delay gives accounts time to block a key that their curator should
/// not have added.
contract DkimRegistry is IDkimRegistry {
    /// @param activeAt Zero until the key is proposed.
    struct Key {
        uint48 activeAt;
        bool revoked;
    }

    /// @notice How long a proposed key waits.
    uint48 public constant KEY_DELAY = 3 days;

    uint256 private constant MAX_DOMAIN_LENGTH = 253;
    uint256 private constant MAX_LABEL_LENGTH = 63;

    mapping(address curator => mapping(string domain => mapping(bytes32 keyHash => Key))) private _keys;

    /// @notice The domain is not a DNS name in lower case, so no verifier would ever report it.
    error InvalidDomain(string domain);
    /// @notice The key is on the caller's list, and keeps the time that it was given.
    error KeyAlreadyProposed(string domain, bytes32 keyHash, uint48 activeAt);
    /// @notice The caller has revoked the key, which cannot be undone.
    error KeyAlreadyRevoked(string domain, bytes32 keyHash);

    /// @inheritdoc IDkimRegistry
    function proposeKey(string calldata domain, bytes32 keyHash) external {
        Key storage key = _callersKey(domain, keyHash);
        if (key.revoked) revert KeyAlreadyRevoked(domain, keyHash);
        if (key.activeAt != 0) revert KeyAlreadyProposed(domain, keyHash, key.activeAt);
        uint48 activeAt = uint48(block.timestamp) + KEY_DELAY;
        key.activeAt = activeAt;
        emit KeyProposed(msg.sender, keyHash, domain, activeAt);
    }

    /// @inheritdoc IDkimRegistry
    /// @dev Revoking twice is allowed, so that a batch of revocations never fails for one that is already done.
    function revokeKey(string calldata domain, bytes32 keyHash) external {
        _callersKey(domain, keyHash).revoked = true;
        emit KeyRevoked(msg.sender, keyHash, domain);
    }

    /// @inheritdoc IDkimRegistry
    function getKey(address curator, string calldata domain, bytes32 keyHash)
        external
        view
        returns (DkimKeyStatus status, uint48 activeAt)
    {
        Key storage key = _keys[curator][domain][keyHash];
        activeAt = key.activeAt;
        if (key.revoked) status = DkimKeyStatus.Revoked;
        else if (activeAt == 0) status = DkimKeyStatus.Unknown;
        else status = block.timestamp < activeAt ? DkimKeyStatus.Pending : DkimKeyStatus.Active;
    }

    /// @dev Revoking under "Gmail.com" must fail, or it would seem to work and leave the key trusted.
    function _callersKey(string calldata domain, bytes32 keyHash) private view returns (Key storage) {
        if (!_isDnsName(bytes(domain))) revert InvalidDomain(domain);
        return _keys[msg.sender][domain][keyHash];
    }

    function _isDnsName(bytes calldata name) private pure returns (bool) {
        if (name.length > MAX_DOMAIN_LENGTH) return false;
        uint256 start;
        for (uint256 i; i < name.length; ++i) {
            if (name[i] != ".") continue;
            if (!_isLabel(name[start:i])) return false;
            start = i + 1;
        }
        return _isLabel(name[start:]);
    }

    function _isLabel(bytes calldata label) private pure returns (bool) {
        if (label.length == 0 || label.length > MAX_LABEL_LENGTH) return false;
        if (label[0] == "-" || label[label.length - 1] == "-") return false;
        for (uint256 i; i < label.length; ++i) {
            bytes1 char = label[i];
            if (!(char >= "a" && char <= "z") && !(char >= "0" && char <= "9") && char != "-") return false;
        }
        return true;
    }
}
