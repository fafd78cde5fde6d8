// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IOracleEntrypoint as IOracle, SignedData} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {PriceSource} from "../../contracts/interfaces/IPriceFeed.sol";
import {DataConsumer} from "../../contracts/oracle/DataConsumer.sol";
import {PriceFeed} from "../../contracts/oracle/PriceFeed.sol";
import {PriceTest} from "../utils/PriceTest.sol";
import {OracleTest} from "./OracleTest.sol";
import {PriceConsumer} from "./PriceConsumer.sol";

abstract contract ConsumerCases is OracleTest {
    function test_consumer_refusesAPriceOlderThanItsOwnLimit() public {
        PriceConsumer consumer = _deployConsumer();
        _store(_price(address(consumer), 5, NOW_MS - 60_001));
        _expect(IOracle.StaleData.selector, abi.encode(NOW_MS - 60_001, 60));
        consumer.quote();
        _store(_price(address(consumer), 6, NOW_MS - 60_000));
        consumer.quote();
        assertEq(consumer.seen(address(this)), 6);
    }

    function test_consumer_refusesZeroAndOtherDecimals() public {
        PriceConsumer consumer = _deployConsumer();
        _store(_price(address(consumer), 0, NOW_MS));
        vm.expectRevert(DataConsumer.ZeroOraclePrice.selector);
        consumer.quote();

        bytes32 value = bytes32(abi.encodePacked(uint48(NOW_MS + 1), uint8(8), uint200(5)));
        _store(PriceTest.sign(PROVIDER_KEY, address(consumer), UNORDERED, KEY, value));
        _expect(DataConsumer.WrongPriceDecimals.selector, abi.encode(8));
        consumer.quote();
    }

    function test_consumer_paysNoMoreThanItsMaximumFee() public {
        PriceConsumer consumer = _deployConsumer();
        oracle.deposit{value: 5000}(address(consumer));
        _store(_price(address(consumer), 5, NOW_MS));
        _setFee(1000);
        consumer.quote{value: 400}();
        assertEq(oracle.deposits(address(consumer)), 4400);
        _setFee(1001);
        _expect(IOracle.DataFeeTooHigh.selector, abi.encode(1001, 1000));
        consumer.quote();
    }

    function _deployConsumer() private returns (PriceConsumer) {
        return PriceConsumer(deployCode("PriceConsumer.sol:PriceConsumer", abi.encode(oracle, provider, KEY)));
    }
}

abstract contract FeedCases is OracleTest {
    PriceFeed private feed;

    function setUp() public virtual override {
        super.setUp();
        feed = PriceFeed(deployCode("PriceFeed.sol:PriceFeed", abi.encode(oracle)));
    }

    function testFuzz_feed_chargesTheFeeAndReturnsTheRest(uint200 price, uint32 fee, uint32 excess) public {
        vm.assume(price != 0);
        _setFee(fee);
        vm.expectEmit();
        emit PriceFeed.PriceUpdated(provider, KEY, price, NOW_MS);
        _update(alice, price, NOW_MS, uint256(fee) + excess);
        assertEq(_read(0), price);
        assertEq(alice.balance, 1 ether - fee);
        assertEq(provider.balance, fee);
        assertEq(address(feed).balance + address(oracle).balance, 0);
    }

    function test_feed_chargesNothingToWhoeverLosesARace() public {
        _setFee(10);
        _update(alice, 5, NOW_MS, 10);
        _update(bob, 6, NOW_MS, 10);
        _update(bob, 7, NOW_MS - 1, 0);
        assertEq(_read(0), 5);
        assertEq(bob.balance, 1 ether);
        assertEq(provider.balance, 10);
    }

    function test_feed_takesANewerValueThatWasStoredDirectly() public {
        _store(_price(address(feed), 9, NOW_MS));
        _update(alice, 5, NOW_MS - 1000, 0);
        assertEq(_read(0), 9);
        assertEq(feed.priceTimestamp(provider, KEY), NOW_MS);
    }

    function test_feed_neverDrawsOnADeposit() public {
        _setFee(10);
        oracle.deposit{value: 100}(address(feed));
        _expect(PriceFeed.DataFeeNotCovered.selector, abi.encode(10, 9));
        _update(alice, 5, NOW_MS, 9);
        // A caller that cannot be paid can still send the exact fee.
        vm.etch(alice, REFUSES_ETHER);
        _update(alice, 5, NOW_MS, 10);
        assertEq(oracle.deposits(address(feed)), 100);
    }

    function test_feed_refusesBadPrices() public {
        _expect(PriceFeed.SignedForAnotherRequester.selector, abi.encode(bob));
        feed.updatePrice(_price(bob, 5, NOW_MS));
        vm.expectRevert(DataConsumer.ZeroOraclePrice.selector);
        _update(alice, 0, NOW_MS, 0);
        _expect(IOracle.StaleData.selector, abi.encode(NOW_MS - 300_001, 300));
        _update(alice, 5, NOW_MS - 300_001, 0);
        _expect(IOracle.FutureData.selector, abi.encode(NOW_MS + 30_001, NOW));
        _update(alice, 5, NOW_MS + 30_001, 0);

        SignedData memory altered = _price(address(feed), 5, NOW_MS);
        altered.value = PriceTest.encode(6, NOW_MS);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(provider));
        feed.updatePrice(altered);
        _expect(IOracle.NoData.selector, abi.encode(provider, feed, KEY));
        _read(type(uint32).max);
    }

    function test_feed_countsAgeFromTheSignedTime() public {
        _update(alice, 5, NOW_MS - 100_000, 0);
        vm.warp(NOW + 3500);
        assertEq(_read(3600), 5);
        _expect(IOracle.StaleData.selector, abi.encode(NOW_MS - 100_000, 3599));
        _read(3599);
    }

    function test_feed_dropsABurnedProviderAtOnce() public {
        PriceTest.publish(address(feed), PROVIDER_KEY, KEY, 5);
        PriceTest.publish(address(feed), PROVIDER_KEY, KEY, 6);
        PriceTest.publish(address(feed), 0x0123, KEY, 7);
        assertEq(_read(0), 6);
        _burn();
        _expect(IOracle.BurnedProvider.selector, abi.encode(provider));
        _read(60);
        assertEq(feed.getPrice(PriceSource(vm.addr(0x0123), KEY, 0)), 7);
    }

    function _update(address caller, uint256 price, uint256 timestampMs, uint256 value) private {
        SignedData memory data = _price(address(feed), price, timestampMs);
        vm.prank(caller);
        feed.updatePrice{value: value}(data);
    }

    function _read(uint32 maxAge) private view returns (uint256) {
        return feed.getPrice(PriceSource(provider, KEY, maxAge));
    }
}
