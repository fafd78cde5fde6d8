// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {LibString} from "solady/src/utils/LibString.sol";

import {MailText} from "./MailText.sol";

/// @param name In lower case. One of over 32 bytes is cut, and still equals none of the names that we look for.
/// @param value Unfolded, and otherwise as it was signed.
struct HeaderField {
    bytes32 name;
    bytes value;
}

/// @notice Splits the bytes that DKIM hashes into fields, under either header canonicalisation.
library HeaderFields {
    using LibBytes for bytes;
    using MailText for bytes;

    /// @notice The header has a NUL, or a CR or LF that is not part of a CRLF.
    error ForbiddenHeaderByte(bytes1 char, uint256 offset);
    /// @notice The line at `offset` does not begin with a name and a colon.
    error MalformedHeaderField(uint256 offset);
    /// @notice The signature covers no such field.
    error MissingHeaderField(string name);
    /// @notice The signature covers two such fields, and readers differ on which one counts.
    error DuplicateHeaderField(string name);

    /// @return fields At least one. CRLF stands between fields, and not after the last.
    function split(bytes memory header) internal pure returns (HeaderField[] memory fields) {
        fields = new HeaderField[](_countFields(header));
        uint256 start;
        unchecked {
            for (uint256 i; i < fields.length; ++i) {
                uint256 nameEnd = header.skip(start, MailText.VISIBLE & ~MailText.COLON);
                uint256 colon = header.skip(nameEnd, MailText.BLANK);
                if (nameEnd == start || header.peek(colon) != ":") revert MalformedHeaderField(start);
                fields[i].name = header.lowerWord(start, nameEnd);

                uint256 end = header.find("\r", colon);
                bytes memory value = header.slice(colon + 1, end);
                while (_isFold(header, end)) {
                    start = end + 2;
                    end = header.find("\r", start);
                    value = bytes.concat(value, header.slice(start, end));
                }
                fields[i].value = value;
                start = end + 2;
            }
        }
    }

    /// @return value That of the one field with this name.
    function only(HeaderField[] memory fields, bytes32 name) internal pure returns (bytes memory value) {
        bool found;
        for (uint256 i; i < fields.length; ++i) {
            if (fields[i].name != name) continue;
            if (found) revert DuplicateHeaderField(LibString.fromSmallString(name));
            (found, value) = (true, fields[i].value);
        }
        if (!found) revert MissingHeaderField(LibString.fromSmallString(name));
    }

    /// @dev Also checks every line end, so that `split` can take any CR for a CRLF.
    function _countFields(bytes memory header) private pure returns (uint256 count) {
        uint256 nul = header.find(0x00, 0);
        if (nul != header.length) revert ForbiddenHeaderByte(0x00, nul);
        count = 1;
        uint256 start;
        unchecked {
            while (true) {
                uint256 cr = header.find("\r", start);
                uint256 lf = header.find("\n", start);
                if (lf < cr) revert ForbiddenHeaderByte("\n", lf);
                if (cr == header.length) break;
                if (header.peek(cr + 1) != "\n") revert ForbiddenHeaderByte("\r", cr);
                if (!_isFold(header, cr)) ++count;
                start = cr + 2;
            }
        }
    }

    function _isFold(bytes memory header, uint256 lineEnd) private pure returns (bool) {
        unchecked {
            bytes1 next = header.peek(lineEnd + 2);
            return next == " " || next == "\t";
        }
    }
}
