// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Writes a 32-byte challenge as WebAuthn does: 43 characters of base64url (RFC 4648), without padding.
/// @dev It works on 32 characters at once, for a fraction of what a general encoder's loop costs.
library ChallengeText {
    uint256 private constant EACH_BYTE = 0x0101010101010101010101010101010101010101010101010101010101010101;

    // The low 96 bits of the word, the low 48 of each half, the low 24 of each quarter, and so on.
    uint256 private constant LOW_96 = 0xffffffffffffffffffffffff;
    uint256 private constant LOW_48 = 0xffffffffffff00000000000000000000ffffffffffff;
    uint256 private constant LOW_24 = 0xffffff0000000000ffffff0000000000ffffff0000000000ffffff;
    uint256 private constant LOW_12 = 0x0fff00000fff00000fff00000fff00000fff00000fff00000fff00000fff;
    uint256 private constant LOW_6 = 0x3f003f003f003f003f003f003f003f003f003f003f003f003f003f003f003f;

    function encode(bytes32 challenge) internal pure returns (bytes32 head, bytes11 tail) {
        head = _encode(uint256(challenge) >> 64);
        tail = bytes11(_encode(uint256(uint64(uint256(challenge))) << 128));
    }

    /// @param bits 24 bytes, at the low end.
    function _encode(uint256 bits) private pure returns (bytes32 text) {
        // Each step halves every group of bits and moves the upper half up, until each byte holds one 6-bit digit.
        bits = (bits & LOW_96) | (bits & ~LOW_96) << 32;
        bits = (bits & LOW_48) | (bits & ~LOW_48) << 16;
        bits = (bits & LOW_24) | (bits & ~LOW_24) << 8;
        bits = (bits & LOW_12) | (bits & ~LOW_12) << 4;
        bits = (bits & LOW_6) | (bits & ~LOW_6) << 2;

        // The digits from 0 are `A-Z`, from 26 `a-z`, from 52 `0-9`, 62 is `-` and 63 is `_`. Adding `128 - n` sets the
        // top bit of each digit from `n` on, which selects the step to that range. No byte ever leaves 0 to 255.
        unchecked {
            uint256 characters = bits + 65 * EACH_BYTE;
            characters += 6 * ((bits + (128 - 26) * EACH_BYTE) >> 7 & EACH_BYTE);
            characters -= 75 * ((bits + (128 - 52) * EACH_BYTE) >> 7 & EACH_BYTE);
            characters -= 13 * ((bits + (128 - 62) * EACH_BYTE) >> 7 & EACH_BYTE);
            characters += 49 * ((bits + (128 - 63) * EACH_BYTE) >> 7 & EACH_BYTE);
            text = bytes32(characters);
        }
    }
}
