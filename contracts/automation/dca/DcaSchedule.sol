// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Period `n` lasts from `start + n * period` until the next one begins, and holds at most one swap.
/// @param end The first second in which no swap is made. Zero for no end.
/// @param maxSwaps Counts swaps, so a missed period does not use one up. Zero for no limit.
struct DcaSchedule {
    uint48 start;
    uint32 period;
    uint48 end;
    uint32 maxSwaps;
}

using DcaScheduleLib for DcaSchedule global;

library DcaScheduleLib {
    error ZeroPlanPeriod();
    /// @notice The end is not after the start, or has passed.
    error PlanEndsTooSoon(uint256 end);

    function requireValid(DcaSchedule memory self) internal view {
        if (self.period == 0) revert ZeroPlanPeriod();
        if (self.end != 0 && self.end <= Math.max(self.start, block.timestamp)) revert PlanEndsTooSoon(self.end);
    }

    /// @param lastSwapAt Zero before the first swap.
    /// @return opensAt The start of the first period that is neither used nor over. Zero if no swap is left.
    function nextOpening(DcaSchedule memory self, uint256 swaps, uint256 lastSwapAt)
        internal
        view
        returns (uint256 opensAt)
    {
        if (self.maxSwaps != 0 && swaps == self.maxSwaps) return 0;
        opensAt = self.start + self.currentPeriod() * self.period;
        if (lastSwapAt >= opensAt) opensAt += self.period;
        if (self.end != 0 && self.end <= Math.max(opensAt, block.timestamp)) return 0;
    }

    /// @dev Zero before the start, too.
    function currentPeriod(DcaSchedule memory self) internal view returns (uint256) {
        return Math.saturatingSub(block.timestamp, self.start) / self.period;
    }
}
