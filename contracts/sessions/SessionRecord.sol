// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Limit} from "../libraries/Limit.sol";

/// @dev The one slot that each of a session's operations writes: `spent(14) ‖ assetTag(6) ‖ gasSpent(11) ‖ flags(1)`.
/// `spent` is the total of the first asset that the session spends under a limit without a period.
type SessionRecord is uint256;

using SessionRecordLib for SessionRecord global;

uint256 constant SESSION_ENABLED = 1 << 0;
uint256 constant SESSION_REVOKED = 1 << 1;
/// @dev A stored key applies, in place of the one that the session's id names. Never cleared.
uint256 constant SESSION_KEY_STORED = 1 << 2;

library SessionRecordLib {
    function has(SessionRecord self, uint256 anyOfFlags) internal pure returns (bool) {
        return SessionRecord.unwrap(self) & anyOfFlags != 0;
    }

    function withFlag(SessionRecord self, uint256 flags) internal pure returns (SessionRecord) {
        return SessionRecord.wrap(SessionRecord.unwrap(self) | flags);
    }

    function gasSpent(SessionRecord self) internal pure returns (uint88) {
        return uint88(SessionRecord.unwrap(self) >> 8);
    }

    function gasLeft(SessionRecord self, Limit limit) internal pure returns (uint256 left) {
        uint256 total = Limit.unwrap(limit) >> 144;
        // The field holds 88 bits, which is over 300 million ether.
        if (total > type(uint88).max) total = type(uint88).max;
        uint256 spent = uint88(SessionRecord.unwrap(self) >> 8);
        unchecked {
            if (total > spent) left = total - spent;
        }
    }

    /// @dev `cost` must be within `gasLeft`, which keeps the sum inside its field.
    function spendGas(SessionRecord self, uint256 cost) internal pure returns (SessionRecord) {
        unchecked {
            return SessionRecord.wrap(SessionRecord.unwrap(self) + (cost << 8));
        }
    }

    /// @notice Stands for `asset` in one session's record.
    /// @dev Two assets of a session have the same tag once in 2^48. They then share a total, so neither gets more.
    function tagOf(bytes32 storageKey, address asset) internal pure returns (uint256 tag) {
        assembly ("memory-safe") {
            mstore(0, shl(96, asset))
            mstore(20, storageKey)
            tag := shr(208, keccak256(0, 52))
        }
    }

    /// @return Whether the record is that asset's counter under `limit`, or is still free to become it. Once this is
    /// false it stays false, so no asset's spending is split between the record and a counter of its own.
    function counts(SessionRecord self, uint256 tag, Limit limit) internal pure returns (bool) {
        uint256 spentAndTag = SessionRecord.unwrap(self) >> 96;
        return uint32(Limit.unwrap(limit)) == 0 && (uint48(spentAndTag) == tag || spentAndTag == 0);
    }

    function assetLeft(SessionRecord self, Limit limit) internal pure returns (uint256 left) {
        uint256 total = Limit.unwrap(limit) >> 144;
        uint256 spent = SessionRecord.unwrap(self) >> 144;
        unchecked {
            if (total > spent) left = total - spent;
        }
    }

    /// @dev `counts` must hold, and `amount` must be within `assetLeft`, which keeps the sum inside its field.
    function spendAsset(SessionRecord self, uint256 tag, uint256 amount) internal pure returns (SessionRecord) {
        unchecked {
            return SessionRecord.wrap((SessionRecord.unwrap(self) | tag << 96) + (amount << 144));
        }
    }
}
