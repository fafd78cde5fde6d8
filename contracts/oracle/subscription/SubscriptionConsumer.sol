// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PriceMessage} from "./PriceMessages.sol";
import {SubscriptionOracle} from "./SubscriptionOracle.sol";

/// @notice A base for contracts that take signed prices as arguments.
/// @dev A closed market's last price passes these rules for as long as its status time stands still. A contract that
/// must not act on one checks `marketStatus` or `dataTimestamp` as well.
abstract contract SubscriptionConsumer {
    /// @notice How long after it was signed a price may be used, in seconds.
    uint256 public constant PRICE_LIFETIME = 120;
    /// @notice How far a price's observation may lag behind that of the market's status, in seconds.
    uint256 public constant MAX_DATA_LAG = 60;

    SubscriptionOracle public immutable ORACLE;
    /// @notice Version 1 does not say when a price was observed, so only the lifetime can be applied to it.
    bool public immutable ACCEPTS_V1;

    error WrongMarket(string expected, string signed);
    error WrongPriceCount(uint256 expected, uint256 signed);
    error PriceLayoutRefused(uint8 version);
    error PriceMessageFromFuture(uint64 timestamp);
    error PriceMessageExpired(uint256 lastValidAt);
    error PriceDataLags(uint64 dataTimestamp, uint64 marketStatusTimestamp);

    constructor(SubscriptionOracle oracle, bool acceptsV1) {
        ORACLE = oracle;
        ACCEPTS_V1 = acceptsV1;
    }

    /// @notice A fresh price of this market, which this contract cannot be given again.
    function _consumePrice(string memory marketId, string calldata message, bytes calldata signature)
        internal
        returns (PriceMessage memory price)
    {
        price = ORACLE.checkPriceInput(message, signature);
        _checkPrice(marketId, price);
    }

    /// @notice As `_consumePrice`, for a message that has exactly these markets, in this order.
    function _consumePrices(string[] memory marketIds, string calldata message, bytes calldata signature)
        internal
        returns (PriceMessage[] memory prices)
    {
        prices = ORACLE.checkPricesInput(message, signature);
        if (prices.length != marketIds.length) revert WrongPriceCount(marketIds.length, prices.length);
        for (uint256 i; i < prices.length; ++i) {
            _checkPrice(marketIds[i], prices[i]);
        }
    }

    function _checkPrice(string memory marketId, PriceMessage memory price) private view {
        if (keccak256(bytes(price.marketId)) != keccak256(bytes(marketId))) {
            revert WrongMarket(marketId, price.marketId);
        }
        if (price.version == 1 && !ACCEPTS_V1) revert PriceLayoutRefused(price.version);

        _checkNotFuture(price.oracleTimestamp);
        _checkNotFuture(price.dataTimestamp);
        _checkNotFuture(price.marketStatusTimestamp);
        uint256 lastValidAt = price.oracleTimestamp + PRICE_LIFETIME;
        if (block.timestamp > lastValidAt) revert PriceMessageExpired(lastValidAt);
        if (price.dataTimestamp + MAX_DATA_LAG < price.marketStatusTimestamp) {
            revert PriceDataLags(price.dataTimestamp, price.marketStatusTimestamp);
        }
    }

    function _checkNotFuture(uint64 timestamp) private view {
        if (timestamp > block.timestamp) revert PriceMessageFromFuture(timestamp);
    }
}
