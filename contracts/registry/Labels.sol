// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";

import {Label, Version} from "./Listing.sol";

/// @notice Turns a label into an id. No name can hold a slash, so no two labels spell the same path.
library Labels {
    using LibString for uint256;

    uint256 private constant MAX_NAME_LENGTH = 32;
    /// @dev Bit `c` is set if a name may hold the character `c`.
    uint256 private constant NAME_CHARACTERS = (2 ** 26 - 1) << 0x61 | (2 ** 10 - 1) << 0x30 | 1 << 0x2d;

    /// @notice A name is 1 to 32 characters of `[a-z0-9-]`.
    error InvalidName(string name);

    function toId(Label memory label) internal pure returns (bytes32) {
        _requireName(label.vendor);
        _requireName(label.category);
        _requireName(label.name);
        string memory path = string.concat(label.vendor, "/", label.category, "/", label.name);
        return keccak256(abi.encodePacked(path, "/", _spell(label.version)));
    }

    function _requireName(string memory name) private pure {
        bytes memory characters = bytes(name);
        if (characters.length == 0 || characters.length > MAX_NAME_LENGTH) revert InvalidName(name);
        for (uint256 i; i < characters.length; ++i) {
            if (NAME_CHARACTERS >> uint8(characters[i]) & 1 == 0) revert InvalidName(name);
        }
    }

    function _spell(Version memory version) private pure returns (string memory) {
        (uint256 major, uint256 minor, uint256 patch) = (version.major, version.minor, version.patch);
        return string.concat(major.toString(), ".", minor.toString(), ".", patch.toString());
    }
}
