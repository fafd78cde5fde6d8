// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibString} from "solady/src/utils/LibString.sol";

/// @notice The lexical rules that header fields share (RFC 5322, section 3.2).
/// @dev A set of bytes is a word in which bit `n` stands for the byte `n`. Here and in the parsers that use this,
/// unchecked arithmetic on indices is safe because no text in memory is long enough to overflow it.
library MailText {
    /// @dev Space and tab.
    uint256 internal constant BLANK = (1 << 0x20) | (1 << 0x09);
    /// @dev From "!" to "~".
    uint256 internal constant VISIBLE = (1 << 0x7f) - (1 << 0x21);
    uint256 internal constant NON_ASCII = type(uint256).max << 0x80;
    uint256 internal constant DOT = 1 << 0x2e;
    uint256 internal constant COLON = 1 << 0x3a;
    // " ( ) , . : ; < > @ [ \ ]
    uint256 private constant SPECIALS = (1 << 0x22) | (1 << 0x28) | (1 << 0x29) | (1 << 0x2c) | DOT | COLON
        | (1 << 0x3b) | (1 << 0x3c) | (1 << 0x3e) | (1 << 0x40) | (1 << 0x5b) | (1 << 0x5c) | (1 << 0x5d);
    uint256 internal constant ATOM = VISIBLE & ~SPECIALS;

    /// @dev Times a byte, this repeats it across a word, so that one addition compares 32 bytes at once: adding
    /// `0x80 - n` to an ASCII byte sets its top bit if the byte is at least `n`, and never carries.
    uint256 private constant EACH_BYTE = type(uint256).max / 0xff;
    uint256 private constant TOP_BITS = EACH_BYTE * 0x80;

    /// @return char The byte at `index`, or zero past the end.
    function peek(bytes memory text, uint256 index) internal pure returns (bytes1 char) {
        assembly ("memory-safe") {
            if lt(index, mload(text)) { char := shl(248, byte(0, mload(add(add(text, 32), index)))) }
        }
    }

    /// @return end The first index from `start` on whose byte is not in `set`, or the end of the text.
    function skip(bytes memory text, uint256 start, uint256 set) internal pure returns (uint256 end) {
        assembly ("memory-safe") {
            let first := add(text, 32)
            let limit := add(first, mload(text))
            let pointer := add(first, start)
            // `lt` gives 0 or 1, and so also masks the byte's bit.
            for {} and(lt(pointer, limit), shr(byte(0, mload(pointer)), set)) {} { pointer := add(pointer, 1) }
            end := sub(pointer, first)
        }
    }

    /// @return end The index of the first byte that is not printable ASCII, or the end of the text.
    function skipPrintable(bytes memory text) internal pure returns (uint256 end) {
        unchecked {
            for (; end + 32 <= text.length; end += 32) {
                uint256 word = uint256(LibBytes.load(text, end));
                uint256 fromSpace = word + EACH_BYTE * (0x80 - 0x20);
                uint256 pastTilde = word + EACH_BYTE * (0x80 - 0x7f);
                if ((word | ~fromSpace | pastTilde) & TOP_BITS != 0) break;
            }
        }
        return skip(text, end, VISIBLE | (1 << 0x20));
    }

    /// @return end The index after any white space and comments at `start`. A comment that is never closed is not
    /// skipped.
    function skipComments(bytes memory text, uint256 start) internal pure returns (uint256 end) {
        end = skip(text, start, BLANK);
        while (peek(text, end) == "(") {
            uint256 i = end + 1;
            for (uint256 depth = 1; depth != 0; ++i) {
                if (i >= text.length) return end;
                bytes1 char = text[i];
                if (char == "\\") ++i;
                else if (char == "(") ++depth;
                else if (char == ")") --depth;
            }
            end = skip(text, i, BLANK);
        }
    }

    /// @return index Where `char` next occurs from `start` on, or the end of the text. It searches a word at a time.
    function find(bytes memory text, bytes1 char, uint256 start) internal pure returns (uint256 index) {
        index = LibBytes.indexOfByte(text, char, start);
        if (index == LibBytes.NOT_FOUND) index = text.length;
    }

    /// @return A copy of the bytes from `start` to `end`, without white space around them.
    function trimmed(bytes memory text, uint256 start, uint256 end) internal pure returns (bytes memory) {
        start = skip(text, start, BLANK);
        while (end > start && (BLANK >> uint8(text[end - 1])) & 1 != 0) --end;
        return LibBytes.slice(text, start, end);
    }

    function lower(bytes memory text) internal pure returns (bytes memory) {
        return bytes(LibString.lower(string(text)));
    }

    /// @return The bytes from `start` to `end`, which must be ASCII, in lower case. Any past the first 32 are dropped.
    function lowerWord(bytes memory text, uint256 start, uint256 end) internal pure returns (bytes32) {
        unchecked {
            uint256 word = uint256(LibBytes.load(text, start)) & ~(type(uint256).max >> (8 * (end - start)));
            uint256 fromA = word + EACH_BYTE * (0x80 - 0x41);
            uint256 pastZ = word + EACH_BYTE * (0x80 - 0x5b);
            return bytes32(word | ((fromA & ~pastZ & TOP_BITS) >> 2));
        }
    }

    /// @dev Reads up to 64 hex digits, in either case.
    /// @return isHex Whether the text has `count` such digits at `start`.
    /// @return value Their value, which means nothing otherwise.
    function readHex(bytes memory text, uint256 start, uint256 count)
        internal
        pure
        returns (bool isHex, uint256 value)
    {
        uint256 digits = (0x3ff << 0x30) | (0x3f << 0x41) | (0x3f << 0x61);
        if (start + count > text.length) return (false, 0);
        assembly ("memory-safe") {
            isHex := 1
            let pointer := add(add(text, 32), start)
            for { let end := add(pointer, count) } lt(pointer, end) { pointer := add(pointer, 1) } {
                let char := byte(0, mload(pointer))
                isHex := and(isHex, shr(char, digits))
                // Only letters have bit 6 set, and their low four bits count from 1 for "a".
                value := or(shl(4, value), add(and(char, 0x0f), mul(9, shr(6, char))))
            }
        }
    }
}
