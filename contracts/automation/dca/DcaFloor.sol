// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {IPriceFeed, PriceSource} from "../../interfaces/IPriceFeed.sol";
import {Prices} from "../../libraries/Prices.sol";
import {SwapRoute} from "../UniswapSwap.sol";

/// @notice The least that a swap must bring: a fixed limit, an oracle's price less a slippage, or the higher of both.
/// @param minAmountOut In the bought token. Zero for no fixed limit.
/// @param slippageBps In hundredths of a percent. It has to cover the pools' fees as well.
/// @param sellsBase Whether the price is that of the sold token in the bought one, and not the other way round.
/// @param source All zeros for no oracle.
struct DcaFloor {
    uint128 minAmountOut;
    uint16 slippageBps;
    bool sellsBase;
    PriceSource source;
}

using DcaFloorLib for DcaFloor global;

library DcaFloorLib {
    /// @dev Keeps a conversion's powers of ten far from overflow.
    uint256 private constant MAX_DECIMALS = 36;

    /// @notice The plan has neither a fixed limit nor an oracle.
    error NoMinimumOutput();
    /// @notice An oracle needs both a provider and a maximum age. Without one, its other fields must be zero.
    error IncompletePriceSource();
    error SlippageNotBelowWhole(uint256 slippageBps);
    /// @notice The token does not say how many decimals it has, or has more than 36.
    error UnusableDecimals(address token);

    /// @dev The feed need not have the price yet.
    function requireValid(DcaFloor memory self, SwapRoute memory route) internal view {
        if (self.source.provider == address(0)) {
            if (self.source.dataKey != 0 || self.source.maxAge != 0 || self.slippageBps != 0 || self.sellsBase) {
                revert IncompletePriceSource();
            }
            if (self.minAmountOut == 0) revert NoMinimumOutput();
            return;
        }
        if (self.source.maxAge == 0) revert IncompletePriceSource();
        if (self.slippageBps >= Prices.BPS) revert SlippageNotBelowWhole(self.slippageBps);
        _decimals(route.tokenIn());
        _decimals(route.tokenOut());
    }

    /// @dev Without a fresh price it reverts, even if there is a fixed limit: the runner must not get to choose.
    /// @return Never zero for an amount above zero, because no price is zero and every step rounds up.
    function minimumOut(DcaFloor memory self, IPriceFeed feed, SwapRoute memory route, uint256 amountIn)
        internal
        view
        returns (uint256)
    {
        if (self.source.provider == address(0)) return self.minAmountOut;
        uint256 price = feed.getPrice(self.source);
        (uint8 decimalsIn, uint8 decimalsOut) = (_decimals(route.tokenIn()), _decimals(route.tokenOut()));
        uint256 atPrice = Prices.minimumOut(amountIn, price, self.sellsBase, decimalsIn, decimalsOut, self.slippageBps);
        return Math.max(self.minAmountOut, atPrice);
    }

    function _decimals(address token) private view returns (uint8) {
        (bool answered, bytes32 answer,) =
            LowLevelCall.staticcallReturn64Bytes(token, abi.encodeCall(IERC20Metadata.decimals, ()));
        if (!answered || LowLevelCall.returnDataSize() < 32 || uint256(answer) > MAX_DECIMALS) {
            revert UnusableDecimals(token);
        }
        return uint8(uint256(answer));
    }
}
