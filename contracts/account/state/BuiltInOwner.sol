// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {OWNER_STORED, Settings} from "./Settings.sol";

/// @notice Finds the built-in owner: the stored one, else the one in the proxy's code, else the EOA under EIP-7702.
/// @dev The factory's proxy is Solady's 61-byte ERC-1967 proxy followed by `owner(20) ‖ 0x4d`. Other vendors append a
/// signer to the same proxy. The marker keeps us from trusting theirs, which they may have replaced long ago.
library BuiltInOwner {
    bytes1 private constant MARKER = 0x4d;

    // The 32 bytes from this offset are `the proxy's last 6 ‖ owner ‖ marker ‖ 5 zeros past the end of the code`.
    uint256 private constant WINDOW_OFFSET = 55;
    uint256 private constant WINDOW_FRAME = 0xfd5b3d6000f3 << 208 | 0x4d << 40;
    uint256 private constant WINDOW_OWNER_BITS = ((1 << 160) - 1) << 48;

    uint256 private constant DELEGATION_PREFIX = 0xef0100;

    function proxyArguments(address owner) internal pure returns (bytes memory) {
        return abi.encodePacked(owner, MARKER);
    }

    /// @return Zero where the account has no built-in owner.
    function current(Settings settings) internal view returns (address) {
        if (settings.has(OWNER_STORED)) return settings.storedOwner();
        uint256 window = _ownCode(WINDOW_OFFSET);
        if (window & ~WINDOW_OWNER_BITS == WINDOW_FRAME) return address(uint160(window >> 48));
        return isDelegatedEoa() ? address(this) : address(0);
    }

    function isCaller(Settings settings) internal view returns (bool) {
        return msg.sender == current(settings) && msg.sender != address(0);
    }

    function isDelegatedEoa() internal view returns (bool) {
        return _ownCode(0) >> 232 == DELEGATION_PREFIX;
    }

    function _ownCode(uint256 offset) private view returns (uint256 word) {
        assembly ("memory-safe") {
            extcodecopy(address(), 0, offset, 32)
            word := mload(0)
        }
    }
}
