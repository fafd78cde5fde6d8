// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Base64} from "solady/src/utils/Base64.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {MailText} from "./MailText.sol";

/// @notice Decodes an RFC 2047 word: `=?charset?encoding?text?=`.
library EncodedWord {
    using LibBytes for bytes;
    using MailText for bytes;

    error MalformedEncodedWord(bytes word);
    /// @notice In any other charset, bytes that read as a command might show the guardian something else.
    error UnsupportedCharset(string charset);

    /// @return The bytes that the word stands for, still in its charset. Every accepted charset extends ASCII.
    function decode(bytes memory word) internal pure returns (bytes memory) {
        uint256 charsetEnd = word.find("?", 2);
        uint256 textStart = charsetEnd + 3;
        uint256 textEnd = word.find("?", textStart);
        if (
            !word.startsWith("=?") || word.peek(charsetEnd + 2) != "?" || textEnd == textStart
                || textEnd + 2 != word.length || !word.endsWith("?=") || word.skip(0, MailText.VISIBLE) != word.length
        ) revert MalformedEncodedWord(word);

        bytes memory charset = word.slice(2, charsetEnd).lower();
        if (!charset.eq("utf-8") && !charset.eq("us-ascii") && !charset.eq("iso-8859-1") && !charset.eq("windows-1252"))
        {
            revert UnsupportedCharset(string(charset));
        }

        bytes1 encoding = word[charsetEnd + 1];
        if (encoding == "B" || encoding == "b") return _decodeB(word, word.slice(textStart, textEnd));
        if (encoding == "Q" || encoding == "q") return _decodeQ(word, word.slice(textStart, textEnd));
        revert MalformedEncodedWord(word);
    }

    /// @dev Solady's decoder checks nothing. Encoding again shows up stray characters, bad padding and spare bits.
    function _decodeB(bytes memory word, bytes memory text) private pure returns (bytes memory decoded) {
        if (text.length % 4 != 0) revert MalformedEncodedWord(word);
        decoded = Base64.decode(string(text));
        if (!text.eq(bytes(Base64.encode(decoded)))) revert MalformedEncodedWord(word);
    }

    /// @dev Decodes in place, as the result is never longer than the text.
    function _decodeQ(bytes memory word, bytes memory text) private pure returns (bytes memory) {
        uint256 length;
        for (uint256 i; i < text.length; ++i) {
            bytes1 char = text[i];
            if (char == "_") {
                char = " ";
            } else if (char == "=") {
                (bool isHex, uint256 value) = text.readHex(i + 1, 2);
                if (!isHex) revert MalformedEncodedWord(word);
                char = bytes1(uint8(value));
                i += 2;
            }
            text[length++] = char;
        }
        return text.truncate(length);
    }
}
