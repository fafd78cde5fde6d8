// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice What a signed email, or a proof of one, establishes.
/// @param domain The signing domain, which is also the sender's, in lower case.
/// @param keyHash Names the DKIM key that signed. Whether that key is to be trusted is for the caller to decide.
/// @param nullifier The same for every submission of this email.
/// @param sender Names the mailbox. It is the same for an acceptance and for the votes that follow it.
/// @param invitation The commitment to the mailbox and its invitation code, or zero if the email carries no code.
/// @param command The signed command, without the invitation code.
struct VerifiedEmail {
    string domain;
    bytes32 keyHash;
    bytes32 nullifier;
    bytes32 sender;
    bytes32 invitation;
    string command;
}

/// @notice Checks the cryptography of a guardian's email. It knows nothing of accounts.
interface IEmailVerifier {
    /// @notice Reverts, with an error that names the cause, unless the evidence holds.
    /// @param circuit The id of the verifying key that a proof must meet. Zero where there is no proof.
    /// @param evidence In the verifier's own encoding.
    function verifyEmail(bytes32 circuit, bytes calldata evidence) external view returns (VerifiedEmail memory);
}
