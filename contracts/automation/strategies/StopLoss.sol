// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {IPriceFeed, PriceSource} from "../../interfaces/IPriceFeed.sol";
import {Prices} from "../../libraries/Prices.sol";
import {SwapRoute} from "../UniswapSwap.sol";

/// @title Sells a token on Uniswap v3 when its price falls
/// @notice Both halves of a triggered strategy: `hasFallen` is the trigger, and the account delegatecalls `sell`.
/// @dev It has no storage, and has the account call only the route's first token and its router.
contract StopLoss {
    /// @param sellsQuote Whether the token for sale is the quote asset of the source's pair. Its price is then the
    /// inverse of the source's.
    struct Market {
        IPriceFeed feed;
        PriceSource source;
        bool sellsQuote;
    }

    /// @param amount The most to sell. An account that holds less sells what it has.
    /// @param minimumOut The floor for the whole of `amount`. It shrinks in proportion for a smaller sale.
    /// @param market Gives a second floor, unless its feed is zero. The higher floor holds.
    /// @param maxSlippage How far below the market's price that floor lies, in hundredths of a percent.
    struct Sale {
        SwapRoute route;
        uint256 amount;
        uint256 minimumOut;
        Market market;
        uint16 maxSlippage;
    }

    address private immutable SELF = address(this);

    /// @dev The account emits it.
    event StopLossSold(address indexed tokenIn, address indexed tokenOut, uint256 sold, uint256 received);

    error OnlyByDelegatecall();
    error NothingToSell(address token);
    /// @notice With no floor, whoever runs the sale could move the pool first and take everything.
    error MinimumOutputRequired();
    error SlippageTooLarge(uint256 maxSlippage);

    function sell(Sale calldata sale) external returns (uint256 sold, uint256 received) {
        if (address(this) == SELF) revert OnlyByDelegatecall();
        SwapRoute memory route = sale.route;
        route.requireValid(address(this));
        sold = Math.min(sale.amount, IERC20Metadata(route.tokenIn()).balanceOf(address(this)));
        if (sold == 0) revert NothingToSell(route.tokenIn());

        uint256 minimumOut = Math.mulDiv(sale.minimumOut, sold, sale.amount, Math.Rounding.Ceil);
        if (address(sale.market.feed) != address(0)) {
            minimumOut = Math.max(minimumOut, _marketFloor(sale, route, sold));
        }
        if (minimumOut == 0) revert MinimumOutputRequired();

        received = route.swap(address(this), sold, minimumOut, _call);
        emit StopLossSold(route.tokenIn(), route.tokenOut(), sold, received);
    }

    /// @notice Reverts if the feed has no fresh price.
    /// @param threshold What one whole token for sale is worth in the other asset, with 18 decimals.
    /// @return Whether it is worth that or less.
    function hasFallen(Market calldata market, uint256 threshold) external view returns (bool) {
        uint256 price = market.feed.getPrice(market.source);
        return (market.sellsQuote ? Math.ceilDiv(10 ** (2 * Prices.DECIMALS), price) : price) <= threshold;
    }

    function _call(address, address target, uint256 value, bytes memory data) private returns (bytes memory) {
        return Address.functionCallWithValue(target, data, value);
    }

    function _marketFloor(Sale calldata sale, SwapRoute memory route, uint256 sold) private view returns (uint256) {
        if (sale.maxSlippage >= Prices.BPS) revert SlippageTooLarge(sale.maxSlippage);
        uint256 price = sale.market.feed.getPrice(sale.market.source);
        uint8 decimalsIn = IERC20Metadata(route.tokenIn()).decimals();
        uint8 decimalsOut = IERC20Metadata(route.tokenOut()).decimals();
        return Prices.minimumOut(sold, price, !sale.market.sellsQuote, decimalsIn, decimalsOut, sale.maxSlippage);
    }
}
