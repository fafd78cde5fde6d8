// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SignedData} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {OracleTest} from "../oracle/OracleTest.sol";
import {IUpdatablePriceFeed} from "../utils/PriceTest.sol";

/// @notice Acts at random on the oracle and the feed, and checks each outcome against a model of its own.
contract OracleHandler is OracleTest {
    IUpdatablePriceFeed private feed;
    uint256 public sales;

    uint256 private fee;
    uint256 private paidOut;
    uint256 private feedTime;
    mapping(address => uint256) private owed;
    mapping(address => bytes32) private newest;

    function setUp() public override {
        super.setUp();
        feed = IUpdatablePriceFeed(deployCode("PriceFeed.sol:PriceFeed", abi.encode(oracle)));
        vm.deal(address(this), 1 ether);
    }

    function deposit(uint256 who, uint8 amount) external {
        oracle.deposit{value: amount}(_party(who % 4));
        owed[_party(who % 4)] += amount;
    }

    function withdraw(uint256 who, uint8 amount) external {
        address owner = _party(who % 3);
        bool expected = amount <= owed[owner] && owner.code.length == 0;
        assertEq(_try(owner, address(oracle), 0, abi.encodeCall(oracle.withdraw, (amount))), expected);
        if (!expected) return;
        owed[owner] -= amount;
        if (owner == provider) paidOut += amount;
    }

    function changeTerms(uint8 newFee, bool refusesEther) external {
        _setFee(newFee);
        fee = newFee;
        vm.etch(provider, refusesEther ? REFUSES_ETHER : bytes(""));
    }

    function offer(uint256 who, uint256 age) external {
        SignedData[] memory values = new SignedData[](1);
        values[0] = _aged(_party(who % 4), age);
        bool expected = _modelOffer(values[0]);
        assertEq(_try(alice, address(oracle), 0, abi.encodeCall(oracle.offerData, (values))), expected);
    }

    function consume(uint256 who, uint8 sent) external {
        address buyer = _party(who % 2);
        bool expected = _isFresh(newest[buyer]) && owed[buyer] + sent >= fee;
        vm.prank(buyer);
        (bool success, bytes memory value) =
            address(oracle).call{value: sent}(abi.encodeCall(oracle.consumeData, (provider, KEY)));
        assertEq(success, expected);
        if (!expected) return;
        assertEq(bytes32(value), newest[buyer]);
        owed[buyer] = owed[buyer] + sent - fee;
        _modelSale();
    }

    function updateFeed(uint256 age, uint8 sent) external {
        SignedData memory data = _aged(address(feed), age);
        bytes32 before = newest[address(feed)];
        bool buys = _time(data.value) > feedTime;
        bool expected = _modelOffer(data) && (!buys || (sent >= fee && _isFresh(newest[address(feed)])));
        uint256 balance = alice.balance;
        assertEq(_try(alice, address(feed), sent, abi.encodeCall(feed.updatePrice, (data))), expected);
        assertEq(balance - alice.balance, expected && buys ? fee : 0);
        if (!expected) newest[address(feed)] = before;
        if (!expected || !buys) return;
        feedTime = _time(newest[address(feed)]);
        _modelSale();
    }

    function passTime(uint8 elapsed) external {
        skip(elapsed / 2);
    }

    function assertMatchesTheModel() external view {
        uint256 total;
        for (uint256 i; i < 4; ++i) {
            address party = _party(i);
            assertEq(oracle.deposits(party), owed[party]);
            assertEq(oracle.dataTimestamp(provider, party, KEY), _time(newest[party]));
            total += owed[party];
        }
        assertEq(address(oracle).balance, total);
        assertEq(provider.balance, paidOut);
        assertEq(address(feed).balance, 0);
        assertEq(feed.priceTimestamp(provider, KEY), feedTime);
    }

    function _modelOffer(SignedData memory data) private returns (bool succeeds) {
        if (_time(data.value) <= _time(newest[data.requester])) return true;
        succeeds = _isFresh(data.value) && _time(data.value) <= _nowMs() + 30_000;
        if (succeeds) newest[data.requester] = data.value;
    }

    function _modelSale() private {
        ++sales;
        if (provider.code.length == 0) paidOut += fee;
        else owed[provider] += fee;
    }

    function _try(address caller, address to, uint256 value, bytes memory data) private returns (bool success) {
        vm.prank(caller);
        (success,) = to.call{value: value}(data);
    }

    /// @dev From a minute ahead to six minutes old.
    function _aged(address requester, uint256 age) private view returns (SignedData memory) {
        return _price(requester, 1 + age % 1000, _nowMs() + 60_000 - uint256(keccak256(abi.encode(age))) % 420_000);
    }

    function _isFresh(bytes32 value) private view returns (bool) {
        return _time(value) + 300_000 >= _nowMs();
    }

    function _nowMs() private view returns (uint256) {
        return vm.getBlockTimestamp() * 1000;
    }

    function _party(uint256 index) private view returns (address) {
        return [alice, bob, provider, address(feed)][index];
    }

    function _time(bytes32 value) private pure returns (uint256) {
        return uint256(value) >> 208;
    }
}
