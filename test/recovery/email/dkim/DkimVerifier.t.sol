// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {VerifiedEmail} from "../../../../contracts/interfaces/IEmailVerifier.sol";
import {AutomaticMail} from "../../../../contracts/recovery/email/dkim/AutomaticMail.sol";
import {DkimEvidence, DkimVerifier} from "../../../../contracts/recovery/email/dkim/DkimVerifier.sol";
import {HeaderFields} from "../../../../contracts/recovery/email/dkim/HeaderFields.sol";
import {SignatureTags} from "../../../../contracts/recovery/email/dkim/SignatureTags.sol";
import {Subject} from "../../../../contracts/recovery/email/dkim/Subject.sol";
import {MailSigner} from "../../../utils/MailSigner.sol";
import {SharedData} from "../../../utils/SharedData.sol";

/// @notice Signed mail, both ours and that of real providers. DkimParsing.t.sol has the grammar.
contract DkimVerifierTest is Test {
    string private constant CODE = "1162ebff40918afe5305e68396f0283eb675901d0387f97d21928d423aaa0b54";

    DkimVerifier private verifier;
    DkimEvidence private signed;

    function setUp() public {
        verifier = DkimVerifier(deployCode("DkimVerifier.sol:DkimVerifier"));
        signed = _sign(MailSigner.key(), _header("Recover it", ""));
    }

    function test_reportsWhatTheMailEstablishes() public view {
        VerifiedEmail memory email = _verify(signed);
        assertEq(email.domain, "example.com");
        assertEq(email.keyHash, keccak256(signed.modulus));
        assertEq(email.nullifier, sha256(signed.header));
        assertEq(email.sender, keccak256("alice@example.com"));
        assertEq(email.invitation, 0);
        assertEq(email.command, "Recover it");
    }

    function test_theInvitationBindsTheSenderToTheCode() public view {
        VerifiedEmail memory email = _verify(_sign(MailSigner.key(), _header(string.concat("Accept Code ", CODE), "")));
        assertEq(email.command, "Accept");
        assertEq(email.invitation, keccak256(abi.encode(keccak256("alice@example.com"), vm.parseBytes32(CODE))));
    }

    function test_anotherMailHasAnotherNullifier() public view {
        VerifiedEmail memory again = _verify(_sign(MailSigner.key(), _header("Recover it", "message-id:<2@a>\r\n")));
        assertNotEq(again.nullifier, _verify(signed).nullifier);
        assertEq(again.sender, _verify(signed).sender);
    }

    function test_reencodingTheEvidenceKeepsTheNullifier() public view {
        VerifiedEmail memory email = verifier.verifyEmail(0, bytes.concat(abi.encode(signed), "padding"));
        assertEq(email.nullifier, _verify(signed).nullifier);
    }

    function test_acceptsSimpleCanonicalisation() public view {
        bytes memory header = bytes.concat(
            "FROM: Alice\r\n <Alice@Example.COM>\r\nSubject : Recover\r\n\t it \r\n",
            "DKIM-Signature: v=1; a=rsa-sha256; c=simple/simple;\r\n",
            "\td=Example.com; s=test; h=From:\r\n Subject;\r\n b="
        );
        VerifiedEmail memory email = _verify(_sign(MailSigner.key(), header));
        assertEq(email.domain, "example.com");
        assertEq(email.sender, keccak256("alice@example.com"));
        assertEq(email.command, "Recover it");
    }

    function test_acceptsKeysOf2048To4096Bits() public view {
        MailSigner.Key[2] memory keys = [MailSigner.secondKey(), MailSigner.longKey()];
        for (uint256 i; i < keys.length; ++i) {
            assertEq(_verify(_sign(keys[i], signed.header)).keyHash, MailSigner.keyHash(keys[i]));
        }
    }

    function test_namesTheSizeOfAKeyOutOfRange() public {
        DkimEvidence memory mail = _sign(MailSigner.weakKey(), signed.header);
        _assertUnsigned(mail, abi.encodeWithSelector(DkimVerifier.RsaKeyTooShort.selector, 1024));
        mail = signed;
        mail.modulus[0] = 0x7f;
        _assertUnsigned(mail, abi.encodeWithSelector(DkimVerifier.RsaKeyTooShort.selector, 2047));
        mail.modulus = "";
        _assertUnsigned(mail, abi.encodeWithSelector(DkimVerifier.RsaKeyTooShort.selector, 0));
        mail.modulus = bytes.concat(hex"01", MailSigner.longKey().modulus);
        _assertUnsigned(mail, abi.encodeWithSelector(DkimVerifier.RsaKeyTooLong.selector, 4097));
    }

    function test_refusesAWeakKeyPaddedToFullLength() public {
        MailSigner.Key memory padded = MailSigner.weakKey();
        padded.modulus = bytes.concat(new bytes(128), padded.modulus);
        _assertUnsigned(_sign(padded, signed.header), abi.encodePacked(DkimVerifier.PaddedModulus.selector));
    }

    function test_refusesAnotherKeyAndASignatureOfAnotherLength() public {
        bytes memory invalid = abi.encodePacked(DkimVerifier.InvalidDkimSignature.selector);
        _assertUnsigned(DkimEvidence(signed.header, signed.signature, MailSigner.secondKey().modulus), invalid);
        _assertUnsigned(DkimEvidence(signed.header, bytes.concat(hex"00", signed.signature), signed.modulus), invalid);
        _assertUnsigned(DkimEvidence(signed.header, "", signed.modulus), invalid);
    }

    function test_namesTheAlgorithmBeforeLookingAtTheKey() public {
        bytes memory header = LibBytes.replace(signed.header, "rsa-sha256", "ed25519-sha256");
        _assertUnsigned(
            DkimEvidence(header, new bytes(64), new bytes(32)),
            abi.encodeWithSelector(SignatureTags.UnsupportedDkimAlgorithm.selector, "ed25519-sha256")
        );
    }

    function test_aValidSignatureDoesNotExcuseTheHeader() public {
        _assertUnsigned(
            _sign(MailSigner.key(), _header("Recover it", "subject:Hello\r\n")),
            abi.encodeWithSelector(HeaderFields.DuplicateHeaderField.selector, "subject")
        );
        _assertUnsigned(
            _sign(MailSigner.key(), LibBytes.replace(signed.header, "s=test;", "s=test; l=0;")),
            abi.encodePacked(SignatureTags.PartlySignedBody.selector)
        );
    }

    function test_signedMailThatIsNoCommandPassesOnlyTheSignatureCheck() public {
        _assertNoCommand(
            _sign(MailSigner.key(), _header("Recover it", "auto-submitted:auto-replied\r\n")),
            abi.encodeWithSelector(AutomaticMail.ReplyOrAutomaticMail.selector, "auto-submitted")
        );
        _assertNoCommand(
            _sign(MailSigner.key(), _header("=?utf-8?Q?Caf=C3=A9?=", "")),
            abi.encodeWithSelector(Subject.UnprintableSubject.selector, bytes1(0xc3), 3)
        );
    }

    function test_refusesACircuit() public {
        vm.expectRevert(abi.encodeWithSelector(DkimVerifier.UnexpectedCircuit.selector, 1));
        verifier.verifyEmail(bytes32(uint256(1)), abi.encode(signed));
    }

    /// @dev The parser may object first, so the error varies.
    function testFuzz_anyChangedByteOfTheHeaderIsRefused(uint256 index, uint8 flip) public {
        DkimEvidence memory mail = signed;
        _change(mail.header, index, flip);
        vm.expectRevert();
        _verify(mail);
    }

    function testFuzz_anyChangedByteOfTheSignatureIsRefused(uint256 index, uint8 flip) public {
        DkimEvidence memory mail = signed;
        _change(mail.signature, index, flip);
        _assertUnsigned(mail, abi.encodePacked(DkimVerifier.InvalidDkimSignature.selector));
    }

    function test_realMailPassesTheSignatureCheck() public {
        string[4] memory senders = [
            "emaiwallet.alice@gmail.com",
            "emailwalletrelayer987@gmail.com",
            "clavertest1@gmail.com",
            "runnier.leagues.0j@icloud.com"
        ];
        for (uint256 i; i < senders.length; ++i) {
            (DkimEvidence memory mail, string memory manifest, string memory entry) = _realMail(i);
            (string memory domain, string memory from, bytes memory subject) =
                verifier.checkSignature(mail.header, mail.signature, mail.modulus);
            assertEq(domain, vm.parseJsonString(manifest, string.concat(entry, ".domain")));
            assertEq(from, senders[i]);
            assertEq(string(subject), vm.parseJsonString(manifest, string.concat(entry, ".subject")));

            mail.header[5] ^= 0x01;
            _assertUnsigned(mail, abi.encodePacked(DkimVerifier.InvalidDkimSignature.selector));
        }
    }

    /// @dev Their x= times have passed by the time set here.
    function test_realGmailAcceptancesGiveTheirCommandAndCode() public {
        vm.warp(1_800_000_000);
        _assertAccepts(0, "emaiwallet.alice@gmail.com", "0x18ABd76E471dB6a75A307bf4dD53ceA89A975B1A");
        _assertAccepts(1, "emailwalletrelayer987@gmail.com", "0xeb8E21A363Dce22ff6057dEEF7c074062037F571");
    }

    function test_theRealReplyApprovesNothing() public {
        (DkimEvidence memory mail,,) = _realMail(2);
        _assertNoCommand(mail, abi.encodeWithSelector(AutomaticMail.ReplyOrAutomaticMail.selector, "in-reply-to"));
    }

    function _assertAccepts(uint256 index, bytes memory from, string memory account) private {
        (DkimEvidence memory mail,,) = _realMail(index);
        VerifiedEmail memory email = _verify(mail);
        assertEq(email.command, string.concat("Accept guardian request for ", account));
        assertEq(email.invitation, keccak256(abi.encode(keccak256(from), vm.parseBytes32(CODE))));
    }

    function _assertUnsigned(DkimEvidence memory mail, bytes memory reason) private {
        vm.expectRevert(reason);
        _verify(mail);
        vm.expectRevert(reason);
        verifier.checkSignature(mail.header, mail.signature, mail.modulus);
    }

    function _assertNoCommand(DkimEvidence memory mail, bytes memory reason) private {
        verifier.checkSignature(mail.header, mail.signature, mail.modulus);
        vm.expectRevert(reason);
        _verify(mail);
    }

    function _realMail(uint256 index)
        private
        returns (DkimEvidence memory mail, string memory manifest, string memory entry)
    {
        manifest = SharedData.read(vm, "email/manifest.json");
        entry = string.concat(".emails[", vm.toString(index), "]");
        mail.header = vm.parseJsonBytes(manifest, string.concat(entry, ".signedHeader"));
        mail.signature = vm.parseJsonBytes(manifest, string.concat(entry, ".signature"));
        mail.modulus = vm.parseJsonBytes(manifest, string.concat(entry, ".key.modulus"));
    }

    function _verify(DkimEvidence memory mail) private view returns (VerifiedEmail memory) {
        return verifier.verifyEmail(0, abi.encode(mail));
    }

    function _sign(MailSigner.Key memory key, bytes memory header) private view returns (DkimEvidence memory) {
        return DkimEvidence(header, MailSigner.sign(key, header), key.modulus);
    }

    function _header(string memory subject, string memory extraFields) private pure returns (bytes memory) {
        return MailSigner.header("Alice <alice@example.com>", subject, "example.com", extraFields);
    }

    function _change(bytes memory data, uint256 index, uint8 flip) private pure {
        data[index % data.length] ^= bytes1(flip % 255 + 1);
    }
}
