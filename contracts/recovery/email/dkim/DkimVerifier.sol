// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RSA} from "@openzeppelin/contracts/utils/cryptography/RSA.sol";
import {LibBit} from "solady/src/utils/LibBit.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {IEmailVerifier, VerifiedEmail} from "../../../interfaces/IEmailVerifier.sol";
import {AutomaticMail} from "./AutomaticMail.sol";
import {HeaderField, HeaderFields} from "./HeaderFields.sol";
import {Mailbox} from "./Mailbox.sol";
import {SignatureTags} from "./SignatureTags.sol";
import {Subject} from "./Subject.sol";

/// @param header The bytes that DKIM hashes: the canonicalised signed fields, each ending in CRLF, and then the
/// DKIM-Signature field with an empty b= and no CRLF.
/// @param signature The decoded b= tag, as long as the modulus.
/// @param modulus Of the signer's RSA key, big-endian, with no leading zero byte. The exponent is always 65537.
struct DkimEvidence {
    bytes header;
    bytes signature;
    bytes modulus;
}

/// @notice Checks a DKIM signature on chain, and reads the sender and the command from the signed header. Whoever
/// submits a message publishes that header, and with it the guardian's address.
/// @dev The body is never read. The submitter supplies the key, so a result means nothing until the caller has found
/// that key trusted for that domain.
contract DkimVerifier is IEmailVerifier {
    using HeaderFields for HeaderField[];

    struct Mail {
        HeaderField[] fields;
        bytes domain;
        bytes from;
        bytes subject;
    }

    uint256 private constant MIN_KEY_BITS = 2048;
    uint256 private constant MAX_KEY_BITS = 4096;
    bytes private constant EXPONENT = hex"010001";

    /// @notice DKIM needs no proof, so `circuit` must be zero.
    error UnexpectedCircuit(bytes32 circuit);
    /// @notice The header does not end with a DKIM-Signature field.
    error DkimSignatureNotLast();
    /// @notice The address in From is not at the domain that signed. A subdomain does not count.
    error SenderNotAtSigningDomain(string from, string signingDomain);
    /// @notice The key has fewer than 2048 bits.
    error RsaKeyTooShort(uint256 bits);
    /// @notice The key has more than 4096 bits.
    error RsaKeyTooLong(uint256 bits);
    /// @notice The modulus has a leading zero byte, which would give one key a second hash.
    error PaddedModulus();
    /// @notice This key did not sign this header.
    error InvalidDkimSignature();

    /// @inheritdoc IEmailVerifier
    /// @param evidence `abi.encode(DkimEvidence)`.
    /// @return email `keyHash` is `keccak256(modulus)`, `nullifier` is `sha256(header)`, and `sender` is the
    /// `keccak256` of the address in lower case. With a code, `invitation` is `keccak256(abi.encode(sender, code))`.
    function verifyEmail(bytes32 circuit, bytes calldata evidence) external view returns (VerifiedEmail memory email) {
        if (circuit != 0) revert UnexpectedCircuit(circuit);
        DkimEvidence memory dkim = abi.decode(evidence, (DkimEvidence));
        Mail memory mail = _parse(dkim.header);
        email.nullifier = _requireSigned(dkim.header, dkim.signature, dkim.modulus);
        email.domain = string(mail.domain);
        email.keyHash = keccak256(dkim.modulus);
        email.sender = keccak256(mail.from);

        bytes32 code;
        (email.command, code) = _command(mail);
        if (code != 0) email.invitation = keccak256(abi.encode(email.sender, code));
    }

    /// @notice Checks the key's size and the signature of any mail, be it a command or not. The arguments are those of
    /// `DkimEvidence`, and the results are those of `parseHeader`.
    function checkSignature(bytes memory header, bytes memory signature, bytes memory modulus)
        external
        view
        returns (string memory domain, string memory from, bytes memory subject)
    {
        Mail memory mail = _parse(header);
        _requireSigned(header, signature, modulus);
        return (string(mail.domain), string(mail.from), mail.subject);
    }

    /// @notice Reads a header, and checks no signature. Replies and automatic mail pass.
    /// @return domain The d= tag in lower case, which is also the domain of `from`.
    /// @return from The sender's address in lower case, with no name or brackets.
    /// @return subject Unfolded and decoded, with single spaces and none at the ends. It keeps any invitation code. It
    /// may hold any bytes, since encoded words stay in their own charset.
    function parseHeader(bytes memory header)
        external
        pure
        returns (string memory domain, string memory from, bytes memory subject)
    {
        Mail memory mail = _parse(header);
        return (string(mail.domain), string(mail.from), mail.subject);
    }

    /// @notice Applies every rule of `verifyEmail` to a header, except those on the key and the signature.
    /// @return domain As in `parseHeader`.
    /// @return from As in `parseHeader`.
    /// @return command The subject in printable ASCII, without the invitation code.
    /// @return code The invitation code, or zero if there is none.
    function parseCommand(bytes memory header)
        external
        pure
        returns (string memory domain, string memory from, string memory command, bytes32 code)
    {
        Mail memory mail = _parse(header);
        (command, code) = _command(mail);
        return (string(mail.domain), string(mail.from), command, code);
    }

    function _requireSigned(bytes memory header, bytes memory signature, bytes memory modulus)
        private
        view
        returns (bytes32 digest)
    {
        uint256 bits = _bitLength(modulus);
        if (bits < MIN_KEY_BITS) revert RsaKeyTooShort(bits);
        if (bits > MAX_KEY_BITS) revert RsaKeyTooLong(bits);
        digest = sha256(header);
        if (!RSA.pkcs1Sha256(digest, signature, EXPONENT, modulus)) revert InvalidDkimSignature();
    }

    function _bitLength(bytes memory modulus) private pure returns (uint256) {
        if (modulus.length == 0) return 0;
        if (modulus[0] == 0) revert PaddedModulus();
        return (modulus.length - 1) * 8 + LibBit.fls(uint8(modulus[0])) + 1;
    }

    /// @dev Runs before the signature check, so that another algorithm is named, and not taken for a bad signature.
    function _parse(bytes memory header) private pure returns (Mail memory mail) {
        mail.fields = HeaderFields.split(header);
        HeaderField memory last = mail.fields[mail.fields.length - 1];
        if (last.name != "dkim-signature") revert DkimSignatureNotLast();
        mail.domain = SignatureTags.signingDomain(last.value);

        bytes memory fromDomain;
        (mail.from, fromDomain) = Mailbox.parse(mail.fields.only("from"));
        mail.subject = Subject.decode(mail.fields.only("subject"));
        if (!LibBytes.eq(fromDomain, mail.domain)) {
            revert SenderNotAtSigningDomain(string(mail.from), string(mail.domain));
        }
    }

    function _command(Mail memory mail) private pure returns (string memory command, bytes32 code) {
        AutomaticMail.refuse(mail.fields);
        return Subject.toCommand(mail.subject);
    }
}
