// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {EncodedWord} from "./EncodedWord.sol";
import {MailText} from "./MailText.sol";

/// @notice Turns a Subject field back into what the guardian typed, however the mail client encoded it.
library Subject {
    using LibBytes for bytes;
    using MailText for bytes;

    uint256 private constant CODE_LABEL_LENGTH = 6;
    uint256 private constant CODE_DIGITS = 64;

    /// @notice A command is printable ASCII, and this subject has another byte at `offset` once decoded.
    error UnprintableSubject(bytes1 char, uint256 offset);
    /// @notice Zero stands for "no code", so it cannot be one.
    error ZeroInvitationCode();

    /// @return The subject with its encoded words decoded, one space for each run of white space, and none at the ends.
    /// @dev "=?" anywhere but in a whole encoded word is refused, because mail clients differ on how to show it.
    function decode(bytes memory value) internal pure returns (bytes memory) {
        if (value.find("?", 0) == value.length) return _collapseBlanks(value);

        bytes memory decoded;
        bool afterEncoded;
        for (uint256 start = value.skip(0, MailText.BLANK); start < value.length;) {
            uint256 end = value.skip(start, ~MailText.BLANK);
            bytes memory word = value.slice(start, end);
            bool encoded = word.contains("=?");
            if (encoded) word = EncodedWord.decode(word);
            decoded = encoded && afterEncoded ? bytes.concat(decoded, word) : bytes.concat(decoded, " ", word);
            afterEncoded = encoded;
            start = value.skip(end, MailText.BLANK);
        }
        return _collapseBlanks(decoded);
    }

    /// @return command The decoded subject, less any ` Code <64 hex digits>` at its end.
    /// @return code Those digits, or zero if there are none.
    function toCommand(bytes memory subject) internal pure returns (string memory command, bytes32 code) {
        uint256 printable = subject.skipPrintable();
        if (printable != subject.length) revert UnprintableSubject(subject[printable], printable);
        if (subject.length < CODE_LABEL_LENGTH + CODE_DIGITS) return (string(subject), 0);

        uint256 commandEnd = subject.length - CODE_LABEL_LENGTH - CODE_DIGITS;
        bytes6 label = bytes6(subject.load(commandEnd));
        if (label != " Code " && label != " code ") return (string(subject), 0);
        (bool isHex, uint256 value) = subject.readHex(commandEnd + CODE_LABEL_LENGTH, CODE_DIGITS);
        if (!isHex) return (string(subject), 0);
        if (value == 0) revert ZeroInvitationCode();
        return (string(subject.slice(0, commandEnd)), bytes32(value));
    }

    function _collapseBlanks(bytes memory text) private pure returns (bytes memory) {
        text = text.trimmed(0, text.length);
        for (uint256 i = text.find("\t", 0); i < text.length; i = text.find("\t", i)) {
            text[i] = " ";
        }
        unchecked {
            for (uint256 i = text.find(" ", 0); i < text.length; i = text.find(" ", i + 1)) {
                if (text.peek(i + 1) != " ") continue;
                text = bytes.concat(text.slice(0, i + 1), text.slice(text.skip(i, MailText.BLANK)));
            }
        }
        return text;
    }
}
