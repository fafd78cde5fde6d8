// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PriceMessage} from "./PriceMessages.sol";
import {SubscriptionConsumer} from "./SubscriptionConsumer.sol";
import {SubscriptionOracle} from "./SubscriptionOracle.sol";

/// @notice An example consumer. It keeps the latest price that anyone has brought for each market.
contract PriceBoard is SubscriptionConsumer {
    struct Entry {
        uint256 price;
        uint64 oracleTimestamp;
        uint64 dataTimestamp;
    }

    /// @notice Zero until a price is posted. A reader must judge its age.
    mapping(string marketId => Entry) public latest;

    event PricePosted(PriceMessage price);

    /// @notice The stored price was signed or observed later than this one.
    error OlderThanPosted(string marketId);

    constructor(SubscriptionOracle oracle, bool acceptsV1) SubscriptionConsumer(oracle, acceptsV1) {}

    function post(string calldata marketId, string calldata message, bytes calldata signature) external {
        _store(_consumePrice(marketId, message, signature));
    }

    function postMany(string[] memory marketIds, string calldata message, bytes calldata signature) external {
        PriceMessage[] memory prices = _consumePrices(marketIds, message, signature);
        for (uint256 i; i < prices.length; ++i) {
            _store(prices[i]);
        }
    }

    function _store(PriceMessage memory price) private {
        Entry storage stored = latest[price.marketId];
        uint64 observedAt = price.version == 1 ? price.oracleTimestamp : price.dataTimestamp;
        if (observedAt < stored.dataTimestamp || price.oracleTimestamp < stored.oracleTimestamp) {
            revert OlderThanPosted(price.marketId);
        }
        latest[price.marketId] = Entry(price.price, price.oracleTimestamp, observedAt);
        emit PricePosted(price);
    }
}
