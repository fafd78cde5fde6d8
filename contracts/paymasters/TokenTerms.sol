// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";

/// @notice What follows the signature in the token paymaster's data:
/// `token(20) ‖ rate(16) ‖ maxCharge(16) ‖ refundGas(4) ‖ permit`.
struct TokenTerms {
    address token;
    /// The token's smallest units for 10^18 wei.
    uint128 rate;
    /// The most that the sender accepts to pay, in the token's smallest units.
    uint128 maxCharge;
    /// The gas that the refund's transfer is given, and is billed at.
    uint32 refundGas;
}

library TokenTermsLib {
    uint256 internal constant FIXED_LENGTH = 56;

    function decode(bytes calldata data) internal pure returns (TokenTerms memory) {
        return TokenTerms({
            token: address(bytes20(data[:20])),
            rate: uint128(bytes16(data[20:36])),
            maxCharge: uint128(bytes16(data[36:52])),
            refundGas: uint32(bytes4(data[52:FIXED_LENGTH]))
        });
    }

    /// @dev Rounds up, so that no cost is too small to be charged for.
    function toTokens(uint256 cost, uint256 rate) internal pure returns (uint256) {
        return FixedPointMathLib.fullMulDivUp(cost, rate, 1 ether);
    }
}
