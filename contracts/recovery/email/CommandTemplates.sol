// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";

/// @notice Matches a command against templates, from its first byte to its last.
/// @dev Words are split by single spaces and are case-sensitive. `{ethAddr}` takes `0x` and 40 hex digits in any case,
/// and `{string}` takes any one word.
library CommandTemplates {
    /// @dev A bit for each of the bytes 0-9, A-F and a-f.
    uint256 private constant HEX_DIGITS = 0x3ff << 0x30 | 0x3f << 0x41 | 0x3f << 0x61;

    error UnknownCommand(string command);

    /// @return templateIdx The first template that matches.
    /// @return params What filled its blanks, each ABI-encoded.
    function parse(string[][] memory templates, string memory command)
        internal
        pure
        returns (uint256 templateIdx, bytes[] memory params)
    {
        // Solady's `split` writes to the zero slot when it is given an empty string.
        if (bytes(command).length == 0) revert UnknownCommand(command);
        string[] memory words = LibString.split(command, " ");
        for (; templateIdx < templates.length; ++templateIdx) {
            bool matched;
            (matched, params) = _match(templates[templateIdx], words);
            if (matched) return (templateIdx, params);
        }
        revert UnknownCommand(command);
    }

    /// @notice Reads `0x` and exactly `digits` hex digits, in any case. There can be up to 64.
    function tryParseHex(string memory word, uint256 digits) internal pure returns (bool valid, uint256 value) {
        bytes memory text = bytes(word);
        if (text.length != digits + 2 || bytes2(text) != "0x") return (false, 0);
        for (uint256 i = 2; i < text.length; ++i) {
            uint256 char = uint8(text[i]);
            if ((HEX_DIGITS >> char) & 1 == 0) return (false, 0);
            // A letter has bit 6 set, and its low four bits are nine short of its value.
            unchecked {
                value = (value << 4) | ((char & 0x0f) + (char >> 6) * 9);
            }
        }
        return (true, value);
    }

    function _match(string[] memory template, string[] memory words)
        private
        pure
        returns (bool matched, bytes[] memory params)
    {
        if (words.length != template.length) return (false, params);
        bytes[] memory filled = new bytes[](words.length);
        uint256 count;
        for (uint256 i; i < words.length; ++i) {
            (string memory expected, string memory word) = (template[i], words[i]);
            if (LibString.eq(expected, "{ethAddr}")) {
                (bool valid, uint256 value) = tryParseHex(word, 40);
                if (!valid) return (false, params);
                filled[count++] = abi.encode(value);
            } else if (LibString.eq(expected, "{string}")) {
                if (bytes(word).length == 0) return (false, params);
                filled[count++] = abi.encode(word);
            } else if (!LibString.eq(expected, word)) {
                return (false, params);
            }
        }

        params = new bytes[](count);
        for (uint256 i; i < count; ++i) {
            params[i] = filled[i];
        }
        return (true, params);
    }
}
