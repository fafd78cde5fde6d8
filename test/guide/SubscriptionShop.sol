// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SubscriptionConsumer, SubscriptionOracle} from "mortise/contracts/oracle/subscription/SubscriptionConsumer.sol";

contract SubscriptionShop is SubscriptionConsumer {
    uint256 public lastPrice;

    constructor(SubscriptionOracle oracle) SubscriptionConsumer(oracle, false) {}

    function buy(string calldata message, bytes calldata signature) external payable {
        lastPrice = _consumePrice("GATEIO:ETH_USDT", message, signature).price;
    }
}
