// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7484Registry} from "../interfaces/IERC7484Registry.sol";
import {ModuleCode} from "./ModuleCode.sol";

/// @notice ERC-7484. Anyone may vouch for a module, listed or not, and each account chooses whom it believes.
/// @dev A check needs `threshold` attestations, and fails if any named attester's is revoked, has expired or lacks the
/// module type, however many others are good. So one trusted attester can stop a module.
abstract contract ModuleAttestations is IERC7484Registry {
    /// @param attestedAt Zero if there is no attestation.
    /// @param expiresAt The last second in which it holds, or zero if it does not expire.
    /// @param moduleTypes Bit `n` is set if it covers module type `n`.
    /// @param dataReference Where the evidence is, such as the URI or hash of an audit.
    struct Attestation {
        uint48 attestedAt;
        uint48 expiresAt;
        uint48 revokedAt;
        uint112 moduleTypes;
        bytes dataReference;
    }

    struct Trust {
        uint8 threshold;
        address[] attesters;
    }

    uint256 private constant MAX_MODULE_TYPE = 111;

    mapping(address module => mapping(address attester => Attestation)) private _attestations;
    mapping(address account => Trust) private _trust;

    event Attested(
        address indexed module, address indexed attester, uint256[] moduleTypes, uint48 expiresAt, bytes dataReference
    );
    event Revoked(address indexed module, address indexed attester);
    event AttestersTrusted(address indexed account, uint8 threshold, address[] attesters);

    error ModuleTypesRequired();
    error ModuleTypeTooLarge(uint256 moduleType, uint256 limit);
    error ExpiryInThePast(uint48 expiresAt);
    error NothingToRevoke(address module, address attester);
    /// @notice Attesters must ascend, with no repeat and no zero address.
    error AttestersNotAscending(address attester);
    /// @notice A threshold is from 1 to the number of attesters.
    error InvalidAttesterThreshold(uint256 threshold, uint256 attesterCount);
    error NoTrustedAttesters(address account);
    error AttestationRevoked(address module, address attester);
    error AttestationExpired(address module, address attester, uint48 expiresAt);
    error ModuleTypeNotAttested(address module, address attester, uint256 moduleType);
    error TooFewAttestations(address module, uint256 count, uint256 threshold);

    /// @notice Vouches for a module as the caller. It replaces the caller's earlier attestation, even a revoked one.
    function attest(address module, uint256[] calldata moduleTypes, uint48 expiresAt, bytes calldata dataReference)
        external
    {
        ModuleCode.requireContract(module);
        if (_hasPassed(expiresAt)) revert ExpiryInThePast(expiresAt);
        _attestations[module][msg.sender] = Attestation(_now(), expiresAt, 0, _toBits(moduleTypes), dataReference);
        emit Attested(module, msg.sender, moduleTypes, expiresAt, dataReference);
    }

    /// @notice Withdraws the caller's attestation. Every check that names the caller then fails for this module.
    function revoke(address module) external {
        Attestation storage attestation = _attestations[module][msg.sender];
        if (attestation.attestedAt == 0 || attestation.revokedAt != 0) revert NothingToRevoke(module, msg.sender);
        attestation.revokedAt = _now();
        emit Revoked(module, msg.sender);
    }

    /// @notice Replaces the caller's attesters and threshold.
    function trustAttesters(uint8 threshold, address[] calldata attesters) external {
        _requireUsable(attesters, threshold);
        _trust[msg.sender] = Trust(threshold, attesters);
        emit AttestersTrusted(msg.sender, threshold, attesters);
    }

    function check(address module) external view {
        _checkFor(msg.sender, module, false, 0);
    }

    function check(address module, uint256 moduleType) external view {
        _checkFor(msg.sender, module, true, moduleType);
    }

    function checkForAccount(address smartAccount, address module) external view {
        _checkFor(smartAccount, module, false, 0);
    }

    function checkForAccount(address smartAccount, address module, uint256 moduleType) external view {
        _checkFor(smartAccount, module, true, moduleType);
    }

    function check(address module, address[] calldata attesters, uint256 threshold) external view {
        _requireUsable(attesters, threshold);
        _check(module, false, 0, attesters, threshold);
    }

    function check(address module, uint256 moduleType, address[] calldata attesters, uint256 threshold) external view {
        _requireUsable(attesters, threshold);
        _check(module, true, moduleType, attesters, threshold);
    }

    function getAttestation(address module, address attester) external view returns (Attestation memory) {
        return _attestations[module][attester];
    }

    function getTrustedAttesters(address account) external view returns (uint8 threshold, address[] memory attesters) {
        return (_trust[account].threshold, _trust[account].attesters);
    }

    function _checkFor(address account, address module, bool isTyped, uint256 moduleType) private view {
        Trust storage trust = _trust[account];
        if (trust.threshold == 0) revert NoTrustedAttesters(account);
        _check(module, isTyped, moduleType, trust.attesters, trust.threshold);
    }

    /// @dev It never stops at the threshold, since a later attester may have revoked.
    function _check(address module, bool isTyped, uint256 moduleType, address[] memory attesters, uint256 threshold)
        private
        view
    {
        uint256 count;
        for (uint256 i; i < attesters.length; ++i) {
            address attester = attesters[i];
            Attestation storage attestation = _attestations[module][attester];
            if (attestation.attestedAt == 0) continue;
            if (attestation.revokedAt != 0) revert AttestationRevoked(module, attester);
            if (_hasPassed(attestation.expiresAt)) revert AttestationExpired(module, attester, attestation.expiresAt);
            if (isTyped && attestation.moduleTypes >> moduleType & 1 == 0) {
                revert ModuleTypeNotAttested(module, attester, moduleType);
            }
            ++count;
        }
        if (count < threshold) revert TooFewAttestations(module, count, threshold);
    }

    function _hasPassed(uint48 expiresAt) private view returns (bool) {
        return expiresAt != 0 && expiresAt < _now();
    }

    function _now() private view returns (uint48) {
        return uint48(block.timestamp);
    }

    function _requireUsable(address[] calldata attesters, uint256 threshold) private pure {
        if (threshold == 0 || threshold > attesters.length) {
            revert InvalidAttesterThreshold(threshold, attesters.length);
        }
        address previous;
        for (uint256 i; i < attesters.length; ++i) {
            if (attesters[i] <= previous) revert AttestersNotAscending(attesters[i]);
            previous = attesters[i];
        }
    }

    function _toBits(uint256[] calldata moduleTypes) private pure returns (uint112 bits) {
        if (moduleTypes.length == 0) revert ModuleTypesRequired();
        for (uint256 i; i < moduleTypes.length; ++i) {
            if (moduleTypes[i] > MAX_MODULE_TYPE) revert ModuleTypeTooLarge(moduleTypes[i], MAX_MODULE_TYPE);
            bits |= uint112(1 << moduleTypes[i]);
        }
    }
}
