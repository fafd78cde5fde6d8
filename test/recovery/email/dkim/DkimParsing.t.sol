// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibString} from "solady/src/utils/LibString.sol";

import {AutomaticMail} from "../../../../contracts/recovery/email/dkim/AutomaticMail.sol";
import {DkimVerifier} from "../../../../contracts/recovery/email/dkim/DkimVerifier.sol";
import {EncodedWord} from "../../../../contracts/recovery/email/dkim/EncodedWord.sol";
import {HeaderFields} from "../../../../contracts/recovery/email/dkim/HeaderFields.sol";
import {Mailbox} from "../../../../contracts/recovery/email/dkim/Mailbox.sol";
import {SignatureTags} from "../../../../contracts/recovery/email/dkim/SignatureTags.sol";
import {Subject} from "../../../../contracts/recovery/email/dkim/Subject.sol";
import {MailSigner} from "../../../utils/MailSigner.sol";

/// @notice The verifier's grammar, through the views that need no signature.
contract DkimParsingTest is Test {
    string private constant FIELDS = "from:al@a.io\r\nsubject:Hi\r\n";
    string private constant SIGNATURE = "dkim-signature:v=1; a=rsa-sha256; d=a.io; b=";

    DkimVerifier private verifier;

    function setUp() public {
        verifier = DkimVerifier(deployCode("DkimVerifier.sol:DkimVerifier"));
    }

    function test_fields_refusesNulAndBareLineEnds() public {
        bytes4 forbidden = HeaderFields.ForbiddenHeaderByte.selector;
        _assertRefused(_after("to:a\x00b\r\n"), abi.encodeWithSelector(forbidden, bytes1(0), 4));
        _assertRefused(_after("to:a\nb:c\r\n"), abi.encodeWithSelector(forbidden, bytes1("\n"), 4));
        _assertRefused(_after("to:a\rb:c\r\n"), abi.encodeWithSelector(forbidden, bytes1("\r"), 4));
        _assertRefused(_after("to:a\r\r\n"), abi.encodeWithSelector(forbidden, bytes1("\r"), 4));
        _assertRefused("to:a\r", abi.encodeWithSelector(forbidden, bytes1("\r"), 4));
        _assertRefused("to:a\n", abi.encodeWithSelector(forbidden, bytes1("\n"), 4));
    }

    function test_fields_refusesALineThatIsNoField() public {
        bytes4 malformed = HeaderFields.MalformedHeaderField.selector;
        _assertRefused("", abi.encodeWithSelector(malformed, 0));
        _assertRefused(_after(" to:a\r\n"), abi.encodeWithSelector(malformed, 0));
        _assertRefused(_after(":a\r\n"), abi.encodeWithSelector(malformed, 0));
        _assertRefused(_after("two words:a\r\n"), abi.encodeWithSelector(malformed, 0));
        _assertRefused(_after("to:a\r\nno-colon\r\n"), abi.encodeWithSelector(malformed, 6));
        _assertRefused(_after("to:a\r\n\r\n"), abi.encodeWithSelector(malformed, 6));
        _assertRefused(bytes.concat(_after(""), "\r\n"), abi.encodeWithSelector(malformed, _after("").length + 2));
    }

    function test_fields_needsExactlyOneFromAndOneSubject() public {
        bytes4 duplicate = HeaderFields.DuplicateHeaderField.selector;
        _assertRefused(_after("from:al@a.io\r\n"), abi.encodeWithSelector(duplicate, "from"));
        _assertRefused(_after("FROM\t : bo@a.io\r\n"), abi.encodeWithSelector(duplicate, "from"));
        _assertRefused(_after("SubJect:\r\n"), abi.encodeWithSelector(duplicate, "subject"));
        bytes4 missing = HeaderFields.MissingHeaderField.selector;
        _assertRefused(abi.encodePacked("subject:Hi\r\n", SIGNATURE), abi.encodeWithSelector(missing, "from"));
        _assertRefused(abi.encodePacked("from:al@a.io\r\n", SIGNATURE), abi.encodeWithSelector(missing, "subject"));
    }

    function test_fields_aNameInsideAnotherFieldIsNoField() public view {
        _assertReads(_after("x-from:bo@a.io\r\nfrom-x:bo@a.io\r\nto:from:bo@a.io\r\n subject:No\r\n"));
        _assertReads(_after("subject-with-a-name-of-more-than-32-bytes:No\r\n"));
    }

    function test_fields_onlyTheLastSignatureCounts() public {
        _assertReads(_after("dkim-signature:v=1; a=rsa-sha1; d=b.io; l=1; b=AA==\r\n"));
        bytes memory notLast = abi.encodePacked(DkimVerifier.DkimSignatureNotLast.selector);
        _assertRefused(bytes.concat(_after(""), "\r\nto:a"), notLast);
        _assertRefused(abi.encodePacked(FIELDS, "x-google-", SIGNATURE), notLast);
    }

    function test_tags_comeInAnyOrderWithAnySpacing() public view {
        _assertReads(_tagged("b=;d=A.IO;a=rsa-sha256;v=1;"));
        _assertReads(_tagged(" v = 1 ;\r\n\ta\t=\r\n rsa-sha256; d= a.io ; b= ; "));
    }

    function test_tags_othersAreIgnored() public view {
        _assertReads(_tagged("v=1; a=rsa-sha256; d=a.io; t=9999999999; x=1; bh=l=; dara=b.io; D=b.io; z=d=b.io; b="));
    }

    function test_tags_refusesOtherVersionsAndAlgorithms() public {
        _assertTags("v=2; a=rsa-sha256; d=a.io; b=", SignatureTags.UnsupportedDkimVersion.selector, "2");
        _assertTags("v=10; a=rsa-sha256; d=a.io; b=", SignatureTags.UnsupportedDkimVersion.selector, "10");
        _assertTags("v=1; a=rsa-sha1; d=a.io; b=", SignatureTags.UnsupportedDkimAlgorithm.selector, "rsa-sha1");
        _assertTags("v=1; a=rsa-sha2560; d=a.io; b=", SignatureTags.UnsupportedDkimAlgorithm.selector, "rsa-sha2560");
    }

    function test_tags_refusesAPartlySignedBody() public {
        bytes memory partly = abi.encodePacked(SignatureTags.PartlySignedBody.selector);
        _assertRefused(_tagged("v=1; a=rsa-sha256; d=a.io; l=12; b="), partly);
        _assertRefused(_tagged("v=1; a=rsa-sha256; d=a.io; b=;\r\n l\t="), partly);
    }

    function test_tags_eachThatIsReadOccursOnce() public {
        string[4] memory tags = ["v=1;", "a=rsa-sha256;", "d=a.io;", "b=;"];
        string memory all = "v=1;a=rsa-sha256;d=a.io;b=;";
        for (uint256 i; i < tags.length; ++i) {
            string memory name = LibString.slice(tags[i], 0, 1);
            _assertTags(string.concat(all, tags[i]), SignatureTags.DuplicateSignatureTag.selector, name);
            _assertTags(LibString.replace(all, tags[i], ""), SignatureTags.MissingSignatureTag.selector, name);
        }
    }

    function test_tags_refusesAMalformedList() public {
        _assertTags("v=1; oops ; a=rsa-sha256; d=a.io; b=", SignatureTags.MalformedSignatureTag.selector, "oops");
        _assertRefused(
            _tagged("v=1; a=rsa-sha256; d=a.io; b=AA=="),
            abi.encodePacked(SignatureTags.SignatureTagNotEmptied.selector)
        );
    }

    function test_from_readsEveryFormOfOneMailbox() public view {
        _assertSender(" AL@A.io\t");
        _assertSender("<al@a.io>");
        _assertSender("Al J. O'Neil<al@a.io>");
        _assertSender("\"Neil, Al\" Jr\r\n <al@a.io>");
        _assertSender("=?utf-8?B?Ym9AYS5pbw==?= <al@a.io>");
        _assertSender(unicode"Ål <al@a.io>");
        _assertSender("(one) al@a.io (two (nested)) (three)");
        _assertSender("Al (the first) Neil <al@a.io> (home)");
        (, string memory from,) = verifier.parseHeader(_from("Al.B+Tag@a.io"));
        assertEq(from, "al.b+tag@a.io");
    }

    function test_from_ignoresAddressesInQuotesAndComments() public view {
        _assertSender("\"bo@a.io\" <al@a.io>");
        _assertSender("\"<bo@a.io>\" <al@a.io>");
        _assertSender("\"\\\" <bo@a.io> \\\\\" <al@a.io>");
        _assertSender("(<bo@a.io>) <al@a.io>");
        _assertSender("(\\) <bo@a.io>) al@a.io");
        _assertSender("((x) <bo@a.io>) al@a.io (<bo@a.io>)");
        _assertSender("\"(\" <al@a.io> (\")");
    }

    function test_from_refusesAnythingButOneMailbox() public {
        string[27] memory values = [
            "",
            "Al",
            "<>",
            "@a.io",
            "al@",
            "al@bo@a.io",
            "al @a.io",
            "Al al@a.io",
            "al@a.io, bo@a.io",
            "Bo, Al <al@a.io>",
            "Team: al@a.io;",
            "<bo@a.io> <al@a.io>",
            "<<al@a.io>>",
            "bo@a.io <al@a.io>",
            "<al@a.io> Al",
            "<al@a.io",
            "al@a.io>",
            "< al@a.io>",
            "<@b.io:al@a.io>",
            "\"al\"@a.io",
            "<\"al\"@a.io>",
            "\"<al@a.io>\"",
            "\"Al <al@a.io>",
            "\"Al\\",
            "(Al <al@a.io>",
            "<al@a.io> (Al\\)",
            unicode"ål@a.io"
        ];
        for (uint256 i; i < values.length; ++i) {
            _assertRefused(_from(values[i]), abi.encodeWithSelector(Mailbox.MalformedFrom.selector, values[i]));
        }
    }

    function test_from_mustBeAtTheSigningDomain() public {
        string[5] memory senders = ["al@b.io", "al@mail.a.io", "al@aa.io", "al@a.io.b.io", "al@io"];
        for (uint256 i; i < senders.length; ++i) {
            _assertRefused(
                _from(string.concat("\"al@a.io\" <", senders[i], ">")),
                abi.encodeWithSelector(DkimVerifier.SenderNotAtSigningDomain.selector, senders[i], "a.io")
            );
        }
    }

    function testFuzz_from_anEscapedNameNeverChangesTheSender(bytes32 seed) public view {
        string memory name = LibString.replace(_hostileName(seed), "\\", "\\\\");
        _assertSender(string.concat("\"", LibString.replace(name, "\"", "\\\""), "\" <al@a.io>"));
        name = LibString.replace(LibString.replace(name, "(", "\\("), ")", "\\)");
        _assertSender(string.concat("(", name, ") al@a.io (", name, ")"));
    }

    /// @dev A careless client that escapes nothing may get its mail refused, but never read as another's.
    function testFuzz_from_aRawNameNeverBecomesTheSender(bytes32 seed, bool quoted) public view {
        string memory quote = quoted ? "\"" : "";
        bytes memory header = _from(string.concat(quote, _hostileName(seed), quote, " <al@a.io>"));
        try verifier.parseHeader(header) returns (string memory, string memory from, bytes memory) {
            assertEq(from, "al@a.io");
        } catch (bytes memory reason) {
            assertEq(bytes4(reason), Mailbox.MalformedFrom.selector);
        }
    }

    function test_subject_isUnfoldedAndTidied() public view {
        _assertSubject("", "");
        _assertSubject(" \t ", "");
        _assertSubject("\r\n One\t\ttwo \r\n\t three\tfour   five ", "One two three four five");
        _assertSubject(" Why?  a=b ?= ", "Why? a=b ?=");
    }

    function test_subject_decodesEncodedWords() public view {
        _assertSubject("=?UTF-8?B?T25l?=", "One");
        _assertSubject("=?us-ascii?b?T24=?= =?ISO-8859-1?q?e_=74w=6f?=\r\n\t=?Windows-1252?Q?=3F?=", "One two?");
        _assertSubject("One =?utf-8?Q?two?= three =?utf-8?Q?four?=", "One two three four");
        _assertSubject("=?utf-8?Q?_One_=09?= =?utf-8?Q?_two_?=", "One two");
        _assertSubject("=?utf-8?Q?=3D=3Futf-8=3FQ=3Fx=3F=3D?=", "=?utf-8?Q?x?=");
    }

    function test_subject_refusesMalformedWords() public {
        string[19] memory words = [
            "=?",
            "=?=",
            "=?utf-8?=",
            "=?utf-8?Q?=",
            "=?utf-8?Q??=",
            "=?utf-8?Q?a",
            "=?utf-8?Q?a?b",
            "=?utf-8?Q?a?b?=",
            "=?utf-8?X?a?=",
            "=?utf-8?QQ?a?=",
            "=?utf-8?Q?=4?=",
            "=?utf-8?Q?=4G?=",
            unicode"=?utf-8?Q?é?=",
            "=?utf-8?B?T24?=",
            "=?utf-8?B?T25=?=",
            "=?utf-8?B?T-5l?=",
            "=?utf-8?B?====?=",
            "a=?utf-8?Q?b?=",
            "=?utf-8?Q?a?==?utf-8?Q?b?="
        ];
        for (uint256 i; i < words.length; ++i) {
            _assertRefused(
                _subject(words[i]), abi.encodeWithSelector(EncodedWord.MalformedEncodedWord.selector, words[i])
            );
        }
    }

    function test_subject_refusesOtherCharsets() public {
        bytes4 unsupported = EncodedWord.UnsupportedCharset.selector;
        _assertRefused(_subject("=?UTF-16?Q?ab?="), abi.encodeWithSelector(unsupported, "utf-16"));
        _assertRefused(_subject("=?iso-8859-15?Q?a?="), abi.encodeWithSelector(unsupported, "iso-8859-15"));
    }

    /// @dev Cuts any bytes into words of either encoding. Only white space may come back changed.
    function testFuzz_subject_encodedWordsRoundTrip(bytes memory text, bytes32 seed) public view {
        string memory encoded;
        for (uint256 start; start < text.length;) {
            seed = keccak256(abi.encode(seed));
            bytes memory piece = LibBytes.slice(text, start, start + 1 + uint8(seed[0]) % 20);
            string memory word =
                seed[1] < 0x80 ? string.concat("B?", vm.toBase64(piece)) : string.concat("Q?", _encodeQ(piece));
            encoded = string.concat(encoded, seed[2] < 0x80 ? " " : "\r\n\t", "=?utf-8?", word, "?=");
            start += piece.length;
        }
        _assertSubject(encoded, _tidy(text));
    }

    function testFuzz_subject_whiteSpaceCollapses(bytes32 seed) public view {
        bytes memory text = abi.encodePacked(seed);
        for (uint256 i; i < text.length; ++i) {
            text[i] = bytes("ab \t")[uint8(text[i]) % 4];
        }
        _assertSubject(string(text), _tidy(text));
    }

    /// @dev Every byte value, in each of two whole words and in the tail after them.
    function test_command_isPrintableAscii() public {
        for (uint256 i; i < 3 * 256; ++i) {
            (bytes1 char, uint256 offset) = (bytes1(uint8(i)), (i / 256) * 32 + 1 + i % 30);
            bytes memory text = LibBytes.repeat("a", offset < 64 ? 70 : offset + 2);
            text[offset] = char;
            bytes memory header = _subject(string.concat("=?utf-8?B?", vm.toBase64(text), "?="));
            if (char == "\t") text[offset] = " ";
            if (text[offset] >= " " && text[offset] <= "~") _assertCommand(header, string(text), 0);
            else _assertRefused(header, abi.encodeWithSelector(Subject.UnprintableSubject.selector, char, offset));
        }
    }

    function testFuzz_command_givesUpItsCode(uint256 code) public view {
        code = bound(code, 1, type(uint256).max);
        string memory digits = LibString.toHexStringNoPrefix(code, 32);
        _assertCommand(_subject(string.concat("Accept Code ", digits)), "Accept", code);
        _assertCommand(_subject(string.concat("A  code\r\n ", LibString.upper(digits), " ")), "A", code);
        string memory once = string.concat("Accept Code ", digits);
        _assertCommand(_subject(string.concat(once, " Code ", digits)), once, code);
    }

    function test_command_keepsWhatIsNotQuiteACode() public view {
        string memory digits = LibString.repeat("a", 63);
        string[7] memory subjects = [
            string.concat("Accept Code ", digits),
            string.concat("Accept Code aa", digits),
            string.concat("Accept Code ", digits, "g"),
            string.concat("Accept Code :", digits),
            string.concat("Accept CODE a", digits),
            string.concat("AcceptCode a", digits),
            string.concat("Code a", digits)
        ];
        for (uint256 i; i < subjects.length; ++i) {
            _assertCommand(_subject(subjects[i]), subjects[i], 0);
        }
    }

    function test_command_refusesAZeroCode() public {
        _assertRefused(
            _subject(string.concat("Accept Code ", LibString.repeat("0", 64))),
            abi.encodePacked(Subject.ZeroInvitationCode.selector)
        );
    }

    function test_automatic_namesTheFieldThatMarksIt() public {
        _assertAutomatic("In-Reply-To", "<1@a.io>");
        _assertAutomatic("References", "");
        _assertAutomatic("Auto-Submitted", "auto-replied");
        _assertAutomatic("Auto-Submitted", "nope");
        _assertAutomatic("Auto-Submitted", "(no)");
        _assertAutomatic("Auto-Submitted", "no\r\nauto-submitted:auto-generated");
        _assertAutomatic("Precedence", "auto_reply");
        _assertAutomatic("Precedence", " BULK ");
        _assertAutomatic("Precedence", "(why) junk");
        _assertAutomatic("Precedence", "list");
        _assertAutomatic("X-Autoreply", "yes");
        _assertAutomatic("X-Autorespond", "Away");
        _assertAutomatic("Content-Type", "\r\n Multipart/Report;report-type=delivery-status");
    }

    function test_automatic_letsOrdinaryMailThrough() public view {
        _assertReads(_after("Auto-Submitted: No (typed)\r\nPrecedence: first-class\r\nReply-To: bo@a.io\r\n"));
        _assertReads(_after("Content-Type: multipart/alternative; boundary=\"multipart/report\"\r\n"));
    }

    /// @dev Overwrites bytes of a good header with ones that the grammar cares about.
    function testFuzz_damagedHeadersNeverPanic(bytes32 seed) public view {
        bytes memory header = _subject("=?utf-8?Q?a=20?= =?utf-8?B?Yg==?= c");
        header = LibBytes.replace(header, "al@a.io", "\"A\" (b) <al@a.io>");
        bytes memory marks = "\r\n \t:;=?\"\\()<>@\xff";
        for (uint256 i; i < 2; ++i) {
            header[uint16(bytes2(seed << (i * 16))) % header.length] = marks[uint8(seed[31 - i]) % marks.length];
        }
        try verifier.parseCommand(header) returns (string memory domain, string memory from, string memory, bytes32) {
            assertTrue(LibString.endsWith(from, string.concat("@", domain)));
        } catch (bytes memory reason) {
            assertGe(reason.length, 4);
            assertNotEq(bytes4(reason), bytes4(keccak256("Panic(uint256)")));
        }
    }

    function _assertAutomatic(string memory name, string memory value) private {
        bytes memory header = _after(string.concat(name, ":", value, "\r\n"));
        verifier.parseHeader(header);
        _assertRefused(
            header, abi.encodeWithSelector(AutomaticMail.ReplyOrAutomaticMail.selector, vm.toLowercase(name))
        );
    }

    function _assertTags(string memory tags, bytes4 selector, string memory argument) private {
        _assertRefused(_tagged(tags), abi.encodeWithSelector(selector, argument));
    }

    function _assertRefused(bytes memory header, bytes memory reason) private {
        vm.expectRevert(reason);
        verifier.parseCommand(header);
    }

    function _assertSender(string memory value) private view {
        _assertReads(_from(value));
    }

    function _assertReads(bytes memory header) private view {
        _assertCommand(header, "Hi", 0);
    }

    function _assertCommand(bytes memory header, string memory expected, uint256 expectedCode) private view {
        (string memory domain, string memory from, string memory command, bytes32 code) = verifier.parseCommand(header);
        assertEq(domain, "a.io");
        assertEq(from, "al@a.io");
        assertEq(command, expected);
        assertEq(uint256(code), expectedCode);
    }

    function _assertSubject(string memory value, bytes memory expected) private view {
        (,, bytes memory subject) = verifier.parseHeader(_subject(value));
        assertEq(subject, expected);
    }

    /// @return A good header that follows `fields`.
    function _after(string memory fields) private pure returns (bytes memory) {
        return abi.encodePacked(fields, FIELDS, SIGNATURE);
    }

    function _tagged(string memory tags) private pure returns (bytes memory) {
        return abi.encodePacked(FIELDS, "dkim-signature:", tags);
    }

    function _from(string memory value) private pure returns (bytes memory) {
        return MailSigner.header(value, "Hi", "a.io", "");
    }

    function _subject(string memory value) private pure returns (bytes memory) {
        return MailSigner.header("al@a.io", value, "a.io", "");
    }

    function _hostileName(bytes32 seed) private pure returns (string memory name) {
        string[12] memory pieces = ["<bo@a.io>", "<bo@a.io>", "bo@a.io", "\"", "\\", "(", ")", "<", ">", ",", " ", "Bo"];
        seed = keccak256(abi.encode(seed));
        for (uint256 i; i <= uint8(seed[31]) % 6; ++i) {
            name = string.concat(name, pieces[uint8(seed[i]) % pieces.length]);
        }
    }

    function _encodeQ(bytes memory text) private pure returns (string memory encoded) {
        for (uint256 i; i < text.length; ++i) {
            bytes memory char = bytes.concat(text[i]);
            if (text[i] == " ") char = "_";
            else if (text[i] < "a" || text[i] > "z") char = abi.encodePacked("=", LibString.toHexStringNoPrefix(char));
            encoded = string.concat(encoded, string(char));
        }
    }

    function _tidy(bytes memory text) private pure returns (bytes memory tidy) {
        bool gap;
        for (uint256 i; i < text.length; ++i) {
            bool blank = text[i] == " " || text[i] == "\t";
            if (!blank) {
                tidy = gap && tidy.length != 0 ? bytes.concat(tidy, " ", text[i]) : bytes.concat(tidy, text[i]);
            }
            gap = blank;
        }
    }
}
