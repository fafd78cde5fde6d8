// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice Converts token amounts at a price. A price is for whole units, and always has 18 decimals.
/// @dev Both directions round up, because their results serve as the least that a user will accept.
library Prices {
    uint256 internal constant DECIMALS = 18;
    /// @notice The whole, in basis points.
    uint256 internal constant BPS = 10_000;

    /// @notice The least that a swap should bring: what `amountIn` is worth in the bought token, less a slippage.
    /// @param sellsBase Whether `price` is that of the sold token in the bought one, and not the other way round.
    function minimumOut(
        uint256 amountIn,
        uint256 price,
        bool sellsBase,
        uint8 decimalsIn,
        uint8 decimalsOut,
        uint256 slippageBps
    ) internal pure returns (uint256) {
        uint256 worth = sellsBase
            ? baseToQuote(amountIn, price, decimalsIn, decimalsOut)
            : quoteToBase(amountIn, price, decimalsOut, decimalsIn);
        return Math.mulDiv(worth, BPS - slippageBps, BPS, Math.Rounding.Ceil);
    }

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
