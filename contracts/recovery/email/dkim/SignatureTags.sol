// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {MailText} from "./MailText.sol";

/// @notice Reads the tags of a DKIM-Signature field (RFC 6376, section 3.5).
/// @dev t= and x= are not enforced. Some providers sign no time, so a command must carry its own freshness.
library SignatureTags {
    using LibBytes for bytes;
    using MailText for bytes;

    /// @notice An entry of the tag list has no "=".
    error MalformedSignatureTag(string tag);
    error MissingSignatureTag(string name);
    error DuplicateSignatureTag(string name);
    error UnsupportedDkimVersion(string version);
    /// @notice Only rsa-sha256 is accepted.
    error UnsupportedDkimAlgorithm(string algorithm);
    /// @notice The signature has an l= tag, which lets anyone add to the body.
    error PartlySignedBody();
    /// @notice The b= tag still holds the signature. DKIM hashes the field without it.
    error SignatureTagNotEmptied();

    /// @notice Refuses any signature that is not version 1, RSA-SHA256 and over the whole body.
    /// @return The d= tag, in lower case.
    function signingDomain(bytes memory tagList) internal pure returns (bytes memory) {
        bytes memory names = "vadb";
        bytes[4] memory values;
        bool[4] memory seen;
        unchecked {
            for (uint256 start; start < tagList.length;) {
                uint256 end = tagList.find(";", start);
                uint256 equals = tagList.find("=", start);
                if (equals < end) {
                    bytes1 name = _letter(tagList, start, equals);
                    if (name == "l") revert PartlySignedBody();
                    uint256 slot = names.find(name, 0);
                    if (slot < names.length) {
                        if (seen[slot]) revert DuplicateSignatureTag(string(bytes.concat(name)));
                        (seen[slot], values[slot]) = (true, tagList.trimmed(equals + 1, end));
                    }
                } else if (tagList.skip(start, MailText.BLANK) != end) {
                    revert MalformedSignatureTag(string(tagList.trimmed(start, end)));
                }
                start = end + 1;
            }
        }
        for (uint256 slot; slot < names.length; ++slot) {
            if (!seen[slot]) revert MissingSignatureTag(string(bytes.concat(names[slot])));
        }

        if (!values[0].eq("1")) revert UnsupportedDkimVersion(string(values[0]));
        if (!values[1].eq("rsa-sha256")) revert UnsupportedDkimAlgorithm(string(values[1]));
        if (values[3].length != 0) revert SignatureTagNotEmptied();
        return values[2].lower();
    }

    /// @return The tag's name if that is one letter long, like all that we read, and otherwise zero.
    function _letter(bytes memory tagList, uint256 start, uint256 equals) private pure returns (bytes1) {
        start = tagList.skip(start, MailText.BLANK);
        unchecked {
            return tagList.skip(start + 1, MailText.BLANK) == equals ? tagList[start] : bytes1(0);
        }
    }
}
