// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";

import {HeaderField} from "./HeaderFields.sol";
import {MailText} from "./MailText.sol";

/// @notice Recognises replies, auto-replies and bounces, any of which can repeat a subject that its sender never chose.
/// @dev It sees only the fields that the provider signed. An auto-reply that repeats the subject with no prefix, and
/// signs none of these fields, cannot be told from a deliberate message.
library AutomaticMail {
    using MailText for bytes;

    /// @notice The signed field of this name marks the mail as a reply, or as sent by a machine.
    error ReplyOrAutomaticMail(string field);

    function refuse(HeaderField[] memory fields) internal pure {
        for (uint256 i; i < fields.length; ++i) {
            if (_isMark(fields[i])) revert ReplyOrAutomaticMail(LibString.fromSmallString(fields[i].name));
        }
    }

    function _isMark(HeaderField memory field) private pure returns (bool) {
        bytes32 name = field.name;
        if (name == "auto-submitted") return _keyword(field.value) != "no";
        if (name == "content-type") return _keyword(field.value) == "multipart/report";
        if (name == "precedence") {
            bytes32 keyword = _keyword(field.value);
            return keyword == "auto_reply" || keyword == "bulk" || keyword == "junk" || keyword == "list";
        }
        return name == "in-reply-to" || name == "references" || name == "x-autoreply" || name == "x-autorespond";
    }

    /// @return The first atom, in lower case. Parameters and comments are left out.
    function _keyword(bytes memory value) private pure returns (bytes32) {
        uint256 start = value.skipComments(0);
        return value.lowerWord(start, value.skip(start, MailText.ATOM));
    }
}
