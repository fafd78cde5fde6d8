// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {MailText} from "./MailText.sol";

/// @notice Finds the address in a From field (RFC 5322, section 3.4).
/// @dev The sender chooses the display name freely, and the provider vouches only for the address. So any form in
/// which two readers might find different addresses is refused: lists, groups, routes, quoted local parts, a bare at
/// sign in the name, and text after the address.
library Mailbox {
    using LibBytes for bytes;
    using MailText for bytes;

    uint256 private constant DOT_ATOM = MailText.ATOM | MailText.DOT;
    /// @dev Encoded words are atoms too, and stay encoded.
    uint256 private constant NAME_WORD = DOT_ATOM | MailText.NON_ASCII;
    /// @dev All but the double quote and the backslash.
    uint256 private constant QUOTED_TEXT = ~uint256((1 << 0x22) | (1 << 0x5c));

    /// @notice The From field is not one mailbox, as `address`, `<address>` or `name <address>`.
    error MalformedFrom(bytes value);

    /// @return mailbox The address, in lower case.
    /// @return domain What follows its at sign.
    function parse(bytes memory value) internal pure returns (bytes memory mailbox, bytes memory domain) {
        uint256 nameEnd = _skipDisplayName(value);
        bool bracketed = value.peek(nameEnd) == "<";
        uint256 start = bracketed ? nameEnd + 1 : value.skipComments(0);

        uint256 atSign = value.skip(start, DOT_ATOM);
        if (atSign == start || value.peek(atSign) != "@") revert MalformedFrom(value);
        uint256 end = value.skip(atSign + 1, DOT_ATOM);
        if (end == atSign + 1 || (bracketed && value.peek(end) != ">")) revert MalformedFrom(value);
        if (value.skipComments(bracketed ? end + 1 : end) != value.length) revert MalformedFrom(value);

        mailbox = value.slice(start, end).lower();
        domain = mailbox.slice(atSign + 1 - start);
    }

    /// @return end The index after the words, quoted strings and comments with which the value begins.
    function _skipDisplayName(bytes memory value) private pure returns (uint256 end) {
        while (true) {
            uint256 start = value.skipComments(end);
            end = value.peek(start) == "\"" ? _skipQuoted(value, start) : value.skip(start, NAME_WORD);
            if (end == start) break;
        }
    }

    function _skipQuoted(bytes memory value, uint256 start) private pure returns (uint256) {
        uint256 i = value.skip(start + 1, QUOTED_TEXT);
        while (value.peek(i) == "\\") i = value.skip(i + 2, QUOTED_TEXT);
        if (i >= value.length) revert MalformedFrom(value);
        return i + 1;
    }
}
