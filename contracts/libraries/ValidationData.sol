// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

/// @notice ERC-4337's `validAfter(48) ‖ validUntil(48) ‖ authorizer(160)`. An authorizer of 1 is a failure, and a
/// `validUntil` of zero means no end.
library ValidationData {
    function authorizer(uint256 data) internal pure returns (uint160) {
        return uint160(data);
    }

    function until(uint48 validUntil) internal pure returns (uint256) {
        return uint256(validUntil) << 160;
    }

    /// @dev Reverts for a time that does not fit, which would otherwise wrap round to an earlier one.
    function between(uint256 validAfter, uint256 validUntil) internal pure returns (uint256) {
        return uint256(SafeCast.toUint48(validAfter)) << 208 | until(SafeCast.toUint48(validUntil));
    }

    /// @notice Keeps any failure, the latest start and the earliest end.
    /// @dev At most one of the two may name an aggregator.
    function intersect(uint256 a, uint256 b) internal pure returns (uint256) {
        if (a == 0 || b == 0) return a | b;
        uint256 start = a >> 208 > b >> 208 ? a >> 208 : b >> 208;
        (uint48 endA, uint48 endB) = (uint48(a >> 160), uint48(b >> 160));
        uint48 end = endA == 0 || (endB != 0 && endB < endA) ? endB : endA;
        bool failed = authorizer(a) == 1 || authorizer(b) == 1;
        return start << 208 | until(end) | (failed ? 1 : authorizer(a | b));
    }
}
