// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SubscriptionTerms} from "../../../contracts/oracle/subscription/Subscriptions.sol";
import {BlsSigner} from "./BlsSigner.sol";
import {SubscriptionOracleTest} from "./SubscriptionOracleTest.sol";

/// @dev It is its own handler, which saves compiling a second contract. No action may revert.
contract SubscriptionsInvariantTest is SubscriptionOracleTest {
    /// @param timeLeft Counted down as time passes, unlike the contract's expiry.
    struct Model {
        address holder;
        uint256 timeLeft;
        uint256 quota;
        bytes publicKey;
    }

    Model[] private models;
    uint256 private paid;

    function setUp() public override {
        super.setUp();
        subscribe(0, 0);
        bytes4[] memory actions = new bytes4[](7);
        (actions[0], actions[1], actions[2]) = (this.subscribe.selector, this.renew.selector, this.enrol.selector);
        (actions[3], actions[4]) = (this.transfer.selector, this.passTime.selector);
        (actions[5], actions[6]) = (this.setTerms.selector, this.withdraw.selector);
        targetContract(address(this));
        targetSelector(FuzzSelector(address(this), actions));
    }

    function subscribe(uint8 user, uint8 extraPeriods) public {
        models.push().holder = _user(user);
        uint32 periods = uint32(extraPeriods % 3) + 1;
        uint256 cost = _buy(models[models.length - 1], periods);
        hoax(_user(user));
        oracle.subscribe{value: cost}(periods, terms, "");
    }

    function renew(uint256 index, uint8 user) public {
        index %= models.length;
        uint256 cost = _buy(models[index], 2);
        hoax(_user(user));
        oracle.renew{value: cost}(index + 1, 2, terms);
    }

    function enrol(uint256 index, uint8 key) public {
        index %= models.length;
        models[index].publicKey = BlsSigner.publicKey(uint256(key) + 1);
        vm.prank(models[index].holder);
        oracle.enrolKey(index + 1, models[index].publicKey);
    }

    function transfer(uint256 index, uint8 user) public {
        index %= models.length;
        Model storage model = models[index];
        vm.prank(model.holder);
        oracle.transferFrom(model.holder, _user(user), index + 1);
        (model.holder, model.publicKey) = (_user(user), "");
    }

    function passTime(uint24 time) public {
        skip(time);
        for (uint256 i; i < models.length; ++i) {
            models[i].timeLeft = models[i].timeLeft > time ? models[i].timeLeft - time : 0;
        }
    }

    function setTerms(uint64 price, uint24 period, uint32 quota) public {
        terms = SubscriptionTerms(price, uint32(period) + 1, uint64(quota) + 1);
        vm.prank(provider);
        oracle.setTerms(terms);
    }

    function withdraw() public {
        vm.prank(provider);
        oracle.withdrawFees(provider);
    }

    function invariant_holdersGetWhatWasPaidForAndTheProviderGetsThePayments() public view {
        assertEq(address(oracle).balance + provider.balance, paid);
        for (uint256 i; i < models.length; ++i) {
            (address holder, uint48 expiresAt, uint80 quota, bytes memory publicKey) = oracle.getSubscription(i + 1);
            uint256 timeLeft = expiresAt > block.timestamp ? expiresAt - block.timestamp : 0;
            assertEq(abi.encode(Model(holder, timeLeft, quota, publicKey)), abi.encode(models[i]));
        }
    }

    function _buy(Model storage model, uint256 periods) private returns (uint256 cost) {
        model.timeLeft += periods * terms.period;
        model.quota += periods * terms.quota;
        cost = periods * terms.price;
        paid += cost;
    }

    function _user(uint8 seed) private pure returns (address) {
        return address(uint160(0xa000) + seed % 3);
    }
}
