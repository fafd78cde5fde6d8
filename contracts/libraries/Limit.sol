// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev `total(14) ‖ perPeriod(14) ‖ periodSeconds(4)`. With no period, only the total applies. Zero allows nothing.
type Limit is uint256;

/// @dev What has been spent under a limit: `total(14) ‖ inPeriod(14) ‖ periodIndex(4)`.
type Usage is uint256;

using LimitLib for Limit global;

/// @notice Limits in total and per period. Periods count from a fixed start, so they never drift.
library LimitLib {
    function total(Limit self) internal pure returns (uint256) {
        return Limit.unwrap(self) >> 144;
    }

    function perPeriod(Limit self) internal pure returns (uint256) {
        return uint112(Limit.unwrap(self) >> 32);
    }

    function period(Limit self) internal pure returns (uint256) {
        return uint32(Limit.unwrap(self));
    }

    /// @param index The current period. One before the recorded period has no allowance of its own.
    function left(Limit self, Usage usage, uint256 index) internal pure returns (uint256 amount) {
        amount = _minus(Limit.unwrap(self) >> 144, Usage.unwrap(usage) >> 144);
        if (uint32(Limit.unwrap(self)) == 0) return amount;
        uint256 inPeriod = _minus(self.perPeriod(), _spentInPeriod(usage, index));
        if (inPeriod < amount) amount = inPeriod;
    }

    /// @dev `amount` must be within `left`, which also keeps both sums inside their fields.
    function spend(Usage usage, uint256 amount, uint256 index) internal pure returns (Usage) {
        uint256 recorded = uint32(Usage.unwrap(usage));
        unchecked {
            uint256 spent = (Usage.unwrap(usage) >> 144) + amount;
            uint256 inPeriod = _spentInPeriod(usage, index) + amount;
            return Usage.wrap(spent << 144 | inPeriod << 32 | uint32(index > recorded ? index : recorded));
        }
    }

    function _spentInPeriod(Usage usage, uint256 index) private pure returns (uint256) {
        return index > uint32(Usage.unwrap(usage)) ? 0 : uint112(Usage.unwrap(usage) >> 32);
    }

    function _minus(uint256 a, uint256 b) private pure returns (uint256) {
        unchecked {
            return a > b ? a - b : 0;
        }
    }
}
