// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC721} from "solady/src/tokens/ERC721.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";

import {SubscriptionTerms, Subscriptions} from "../../../contracts/oracle/subscription/Subscriptions.sol";
import {Bls} from "../../../contracts/oracle/subscription/bls/Bls.sol";
import {BlsSigner} from "./BlsSigner.sol";
import {PriceCases} from "./PriceCases.sol";
import {SignatureCases} from "./SignatureCases.sol";
import {SubscriptionOracleTest} from "./SubscriptionOracleTest.sol";

contract SubscriptionOracleUnitTest is SignatureCases, PriceCases {
    address private holder = address(0x9002);
    address private buyer = address(0x9003);
    bytes private key;

    function setUp() public override(SubscriptionOracleTest, PriceCases) {
        super.setUp();
        key = BlsSigner.publicKey(OTHER_KEY);
        hoax(holder);
        oracle.subscribe{value: 2 ether}(2, terms, key);
    }

    function test_renewingEarlyLosesNothingAndRenewingLateStartsNow() public {
        _assertSubscription(holder, NOW + 60 days, 2000, key);
        vm.warp(NOW + 10 days);
        oracle.renew{value: 1 ether}(1, 1, terms);
        _assertSubscription(holder, NOW + 90 days, 3000, key);
        vm.warp(NOW + 100 days);
        oracle.renew{value: 1 ether}(1, 1, terms);
        _assertSubscription(holder, NOW + 130 days, 4000, key);
    }

    function test_onlyAnExistingSubscriptionHasAUri() public {
        assertEq(oracle.tokenURI(1), "");
        vm.expectRevert(abi.encodeWithSelector(Subscriptions.UnknownSubscription.selector, 2));
        oracle.tokenURI(2);
    }

    function test_anyChangeOfTermsStopsAPayment() public {
        SubscriptionTerms[3] memory changes = [terms, terms, terms];
        (changes[0].price, changes[1].period, changes[2].quota) = (2 ether, 1 days, 1);
        for (uint256 i; i < changes.length; ++i) {
            vm.prank(provider);
            oracle.setTerms(changes[i]);
            bytes memory refusal = abi.encodeWithSelector(Subscriptions.SubscriptionTermsChanged.selector, changes[i]);
            vm.expectRevert(refusal);
            oracle.subscribe{value: 1 ether}(1, terms, "");
            vm.expectRevert(refusal);
            oracle.renew{value: 1 ether}(1, 1, terms);
        }
        _assertSubscription(holder, NOW + 60 days, 2000, key);
    }

    function testFuzz_onlyTheExactCostIsTaken(uint64 paid) public {
        vm.assume(paid != 3 ether);
        vm.expectRevert(abi.encodeWithSelector(Subscriptions.WrongSubscriptionPayment.selector, paid, 3 ether));
        oracle.renew{value: paid}(1, 3, terms);
    }

    function test_paymentsThatWouldBuyNothingAreRefused() public {
        vm.expectRevert(Subscriptions.NoPeriods.selector);
        oracle.subscribe(0, terms, "");
        vm.expectRevert(abi.encodeWithSelector(Subscriptions.UnknownSubscription.selector, 2));
        oracle.renew{value: 1 ether}(2, 1, terms);
        vm.expectRevert(ERC721.TransferToNonERC721ReceiverImplementer.selector);
        oracle.subscribe{value: 1 ether}(1, terms, "");
        vm.expectRevert(SafeCastLib.Overflow.selector);
        oracle.renew{value: 1e9 ether}(1, 1e9, terms);
        (bool taken,) = address(oracle).call{value: 1}("");
        assertFalse(taken);
    }

    function test_onlyTheHolderEnrolsAndOnlyAValidKey() public {
        bytes memory next = BlsSigner.publicKey(3);
        vm.prank(holder);
        oracle.approve(buyer, 1);
        vm.expectRevert(abi.encodeWithSelector(Subscriptions.NotSubscriptionHolder.selector, 1, buyer));
        vm.prank(buyer);
        oracle.enrolKey(1, next);

        vm.startPrank(holder);
        vm.expectRevert(abi.encodeWithSelector(Bls.InvalidBlsKey.selector, hex"01"));
        oracle.enrolKey(1, hex"01");
        oracle.enrolKey(1, next);
        _assertSubscription(holder, NOW + 60 days, 2000, next);
        oracle.enrolKey(1, "");
        _assertSubscription(holder, NOW + 60 days, 2000, "");
    }

    function test_aTransferClearsTheKey() public {
        vm.expectEmit();
        emit Subscriptions.KeyEnrolled(1, "");
        vm.prank(holder);
        oracle.transferFrom(holder, buyer, 1);
        _assertSubscription(buyer, NOW + 60 days, 2000, "");
    }

    function test_onlyTheProviderAdministers() public {
        bytes memory refusal = abi.encodeWithSelector(Ownable.OwnableUnauthorizedAccount.selector, this);
        vm.expectRevert(refusal);
        oracle.setTerms(terms);
        vm.expectRevert(refusal);
        oracle.setProviderKey(key);
        vm.expectRevert(refusal);
        oracle.withdrawFees(buyer);

        vm.startPrank(provider);
        vm.expectRevert(Subscriptions.OwnerRequired.selector);
        oracle.renounceOwnership();
        vm.expectRevert(Subscriptions.FeesToZeroAddress.selector);
        oracle.withdrawFees(address(0));
        vm.expectPartialRevert(Subscriptions.InvalidSubscriptionTerms.selector);
        oracle.setTerms(SubscriptionTerms(1, 0, 1));
        vm.expectPartialRevert(Subscriptions.InvalidSubscriptionTerms.selector);
        oracle.setTerms(SubscriptionTerms(1, 1, 0));
        oracle.withdrawFees(buyer);
        assertEq(buyer.balance, 2 ether);
    }

    function test_theFactoryPredictsAndRepeats() public {
        bytes memory providerKey = oracle.providerKey();
        assertEq(factory.getOracleAddress(provider, providerKey, terms, 0), address(oracle));
        assertEq(factory.createOracle(provider, providerKey, terms, 0), address(oracle));
        assertNotEq(factory.createOracle(buyer, providerKey, terms, 0), address(oracle));
        vm.expectRevert(abi.encodeWithSelector(Bls.InvalidBlsKey.selector, hex"01"));
        factory.createOracle(provider, hex"01", terms, 0);
    }

    function _assertSubscription(address holder_, uint256 expiresAt, uint256 quota, bytes memory key_) private view {
        (address actualHolder, uint48 actualExpiry, uint80 actualQuota, bytes memory actualKey) =
            oracle.getSubscription(1);
        assertEq(
            abi.encode(actualHolder, actualExpiry, actualQuota, actualKey), abi.encode(holder_, expiresAt, quota, key_)
        );
    }
}
