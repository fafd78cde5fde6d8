// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Converts token amounts at a price. A price is for whole units, and always has 18 decimals.
/// @dev Both directions round up, because their results serve as the least that a user will accept.
library Prices {
    uint256 internal constant DECIMALS = 18;

    function baseToQuote(uint256 amount, uint256 price, uint8 baseDecimals, uint8 quoteDecimals)
        internal
        pure
        returns (uint256)
    {
        return Math.mulDiv(amount, price * 10 ** quoteDecimals, 10 ** (DECIMALS + baseDecimals), Math.Rounding.Ceil);
    }

    function quoteToBase(uint256 amount, uint256 price, uint8 baseDecimals, uint8 quoteDecimals)
        internal
        pure
        returns (uint256)
    {
        return Math.mulDiv(amount, 10 ** (DECIMALS + baseDecimals), price * 10 ** quoteDecimals, Math.Rounding.Ceil);
    }
}
