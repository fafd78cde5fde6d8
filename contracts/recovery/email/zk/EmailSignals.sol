// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Proof} from "./Groth16.sol";

/// @notice A proof of an email, and the outputs of the circuit that it proves.
/// @param domain The sender's domain, in the letter case that the email has.
/// @param keyHash The Poseidon hash of the RSA key that signed.
/// @param nullifier A Poseidon hash of the email's signature.
/// @param timestamp The signature's `t=` tag, or zero.
/// @param command The command, without the zeros that the circuit leaves in place of the invitation code.
/// @param accountSalt The Poseidon commitment to the sender's address and invitation code.
/// @param isCodeExist Whether the email itself carries that code.
struct ZkEmailEvidence {
    string domain;
    bytes32 keyHash;
    bytes32 nullifier;
    uint256 timestamp;
    string command;
    bytes32 accountSalt;
    bool isCodeExist;
    Proof proof;
}

/// @notice Lays out the public signals of ZK Email's `EmailAuth` circuits. No two statements get the same signals.
library EmailSignals {
    uint256 internal constant COUNT = 34;

    // Where each output starts.
    uint256 private constant DOMAIN = 0;
    uint256 private constant KEY_HASH = 9;
    uint256 private constant NULLIFIER = 10;
    uint256 private constant TIMESTAMP = 11;
    uint256 private constant COMMAND = 12;
    uint256 private constant ACCOUNT_SALT = 32;
    uint256 private constant IS_CODE_EXIST = 33;

    uint256 private constant MAX_DOMAIN_BYTES = 255;
    uint256 private constant MAX_COMMAND_BYTES = 605;
    uint256 private constant BYTES_PER_SIGNAL = 31;

    error TextTooLong(string field, uint256 length, uint256 limit);
    error NulInText(string field, uint256 position);

    function toSignals(ZkEmailEvidence memory evidence) internal pure returns (uint256[] memory signals) {
        signals = new uint256[](COUNT);
        _pack(signals, DOMAIN, "domain", bytes(evidence.domain), MAX_DOMAIN_BYTES);
        signals[KEY_HASH] = uint256(evidence.keyHash);
        signals[NULLIFIER] = uint256(evidence.nullifier);
        signals[TIMESTAMP] = evidence.timestamp;
        _pack(signals, COMMAND, "command", bytes(evidence.command), MAX_COMMAND_BYTES);
        signals[ACCOUNT_SALT] = uint256(evidence.accountSalt);
        signals[IS_CODE_EXIST] = evidence.isCodeExist ? 1 : 0;
    }

    /// @dev Little-endian. A NUL at the end would pass for padding, and one inside marks text that the circuit hid.
    function _pack(uint256[] memory signals, uint256 start, string memory field, bytes memory text, uint256 limit)
        private
        pure
    {
        if (text.length > limit) revert TextTooLong(field, text.length, limit);
        for (uint256 i; i < text.length; ++i) {
            uint256 character = uint8(text[i]);
            if (character == 0) revert NulInText(field, i);
            signals[start + i / BYTES_PER_SIGNAL] |= character << (8 * (i % BYTES_PER_SIGNAL));
        }
    }
}
