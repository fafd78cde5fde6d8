// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";

import {DkimKeyStatus, IDkimRegistry} from "../../interfaces/IDkimRegistry.sol";
import {IEmailRecoveryManager, KeyOverride, KeyTrust} from "../../interfaces/IEmailRecoveryManager.sol";
import {Enrolment, Enrolments} from "./Enrolments.sol";

/// @notice Decides which DKIM keys an account trusts, from its curator's list and its own overrides.
/// @dev The account's own choices move the nonce, and a curator's revocation is final. So under one nonce, a key that
/// has lost the account's trust never regains it.
abstract contract DkimKeyTrust is Enrolments {
    IDkimRegistry private immutable DKIM_REGISTRY;

    constructor(address registry) {
        DKIM_REGISTRY = IDkimRegistry(registry);
    }

    /// @inheritdoc IEmailRecoveryManager
    function setKeyOverride(string memory domain, bytes32 keyHash, KeyOverride keyOverride) external {
        // Verifiers report lower case, so a block in any other would silently block nothing.
        if (!LibString.eq(domain, LibString.lower(domain))) revert DomainNotLowerCase(domain);
        _beginChange().keyOverrides[keyHash][domain] = keyOverride;
        emit KeyOverrideSet(msg.sender, keyHash, domain, keyOverride);
    }

    /// @inheritdoc IEmailRecoveryManager
    function getKeyTrust(address account, string memory domain, bytes32 keyHash)
        external
        view
        returns (KeyTrust memory)
    {
        return _keyTrust(_enrolmentOf(account), domain, keyHash);
    }

    function dkimRegistry() external view returns (address) {
        return address(DKIM_REGISTRY);
    }

    function _requireTrusted(Enrolment storage enrolment, string memory domain, bytes32 keyHash) internal view {
        KeyTrust memory trust = _keyTrust(enrolment, domain, keyHash);
        if (trust.trusted) return;
        if (trust.status == DkimKeyStatus.Pending && trust.keyOverride == KeyOverride.None) {
            revert DkimKeyNotActiveYet(domain, keyHash, trust.activeAt);
        }
        revert DkimKeyNotTrusted(domain, keyHash);
    }

    function _keyTrust(Enrolment storage enrolment, string memory domain, bytes32 keyHash)
        internal
        view
        returns (KeyTrust memory trust)
    {
        address curator = enrolment.config.curator;
        if (curator != address(0)) (trust.status, trust.activeAt) = DKIM_REGISTRY.getKey(curator, domain, keyHash);
        trust.keyOverride = enrolment.keyOverrides[keyHash][domain];
        trust.trusted = trust.keyOverride == KeyOverride.None
            ? trust.status == DkimKeyStatus.Active
            : trust.keyOverride == KeyOverride.Trusted && trust.status != DkimKeyStatus.Revoked;
    }
}
