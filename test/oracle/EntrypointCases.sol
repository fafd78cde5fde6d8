// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

import {IOracleEntrypoint as IOracle, SignedData} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {PriceTest} from "../utils/PriceTest.sol";
import {OracleTest} from "./OracleTest.sol";
import {RepeatWithdrawer} from "./RepeatWithdrawer.sol";

abstract contract FeeCases is OracleTest {
    bytes private constant OLDER = "\x19Oracle Signed Price Change:\n116";

    function test_setPrice_takesEachLayoutOnce() public {
        bytes[3] memory preambles = [_feePreamble(), OLDER, bytes("\\x19Oracle Signed Price Change:\\n116")];
        for (uint256 nonce; nonce < 3; ++nonce) {
            (uint8 v, bytes32 r, bytes32 s) = _signFee(preambles[nonce], nonce, 7 + nonce);
            vm.expectEmit();
            emit IOracle.PriceSet(provider, KEY, 7 + nonce);
            oracle.setPrice(provider, nonce, KEY, 7 + nonce, r, s, v);
            assertEq(oracle.prices(provider, KEY), 7 + nonce);

            _expect(IOracle.WrongProviderNonce.selector, abi.encode(provider, nonce, nonce + 1));
            oracle.setPrice(provider, nonce, KEY, 7 + nonce, r, s, v);
        }
    }

    function test_setPrice_refusesALaterNonceAndChangedFields() public {
        (uint8 v, bytes32 r, bytes32 s) = _signFee(_feePreamble(), 1, 7);
        _expect(IOracle.WrongProviderNonce.selector, abi.encode(provider, 1, 0));
        oracle.setPrice(provider, 1, KEY, 7, r, s, v);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(provider));
        oracle.setPrice(provider, 0, KEY, 7, r, s, v);

        (v, r, s) = _signFee(_feePreamble(), 0, 7);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(provider));
        oracle.setPrice(provider, 0, KEY, 8, r, s, v);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(provider));
        oracle.setPrice(provider, 0, 0, 7, r, s, v);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(0));
        oracle.setPrice(address(0), 0, KEY, 7, 0, 0, 27);
    }

    function test_setPrice_onlyTheOlderLayoutReplaysOnAnotherChain() public {
        (uint8 v, bytes32 r, bytes32 s) = _signFee(_feePreamble(), 0, 7);
        vm.chainId(137);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(provider));
        oracle.setPrice(provider, 0, KEY, 7, r, s, v);

        (v, r, s) = _signFee(OLDER, 0, 7);
        vm.chainId(10);
        oracle.setPrice(provider, 0, KEY, 7, r, s, v);
        assertEq(oracle.prices(provider, KEY), 7);
    }
}

abstract contract StorageCases is OracleTest {
    uint256 private constant CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141;

    function testFuzz_storeData_bindsEveryField(uint256 field, uint160 change) public {
        vm.assume(change != 0);
        SignedData memory d = _price(alice, 5, NOW_MS);
        assertTrue(_isSigned(d));
        field %= 6;
        if (field == 0) d.provider = address(uint160(provider) ^ change);
        if (field == 1) d.requester = address(uint160(alice) ^ change);
        if (field == 2) d.nonce ^= change;
        if (field == 3) d.dataKey ^= bytes32(uint256(change));
        if (field == 4) d.value ^= bytes32(uint256(change) << (change % 2 == 0 ? 0 : 96));
        if (field == 5) vm.chainId(1 + change % 30_000);
        _assertUnsigned(d);
    }

    function test_storeData_refusesMalleableAndZeroSignerSignatures() public {
        SignedData memory d = _price(alice, 5, NOW_MS);
        (d.s, d.v) = (bytes32(CURVE_ORDER - uint256(d.s)), 55 - d.v);
        _assertUnsigned(d);
        (d.provider, d.r, d.s) = (address(0), 0, 0);
        _assertUnsigned(d);
    }

    function test_storeData_advancesOnlyTheCurrentNonce() public {
        _store(PriceTest.sign(PROVIDER_KEY, alice, 9, KEY, PriceTest.encode(5, NOW_MS)));
        assertEq(oracle.nonces(provider), 0);
        _store(PriceTest.sign(PROVIDER_KEY, alice, 0, KEY, PriceTest.encode(5, NOW_MS + 1)));
        _store(PriceTest.sign(PROVIDER_KEY, bob, 0, KEY, PriceTest.encode(5, NOW_MS)));
        assertEq(oracle.nonces(provider), 1);

        SignedData memory skipped = PriceTest.sign(PROVIDER_KEY, alice, 1, KEY, PriceTest.encode(5, NOW_MS));
        _offer(skipped);
        _offer(skipped);
        assertEq(oracle.nonces(provider), 2);
    }

    function test_storeData_refusesStaleAndFutureValues() public {
        _expect(IOracle.StaleData.selector, abi.encode(NOW_MS - 300_001, 300));
        _store(_price(alice, 5, NOW_MS - 300_001));
        _expect(IOracle.StaleData.selector, abi.encode(0, 300));
        _offer(_price(alice, 5, 0));
        _expect(IOracle.FutureData.selector, abi.encode(NOW_MS + 30_001, NOW));
        _offer(_price(alice, 5, NOW_MS + 30_001));

        _store(_price(alice, 5, NOW_MS - 300_000));
        vm.expectEmit();
        emit IOracle.DataStored(provider, alice, KEY, PriceTest.encode(5, NOW_MS + 30_000));
        _store(_price(alice, 5, NOW_MS + 30_000));
        assertEq(oracle.dataTimestamp(provider, alice, KEY), NOW_MS + 30_000);
    }

    function testFuzz_storeData_refusesWhatIsNotNewerAndOfferDataSkipsIt(uint24 older) public {
        _store(_price(alice, 5, NOW_MS));
        SignedData[] memory batch = new SignedData[](3);
        batch[0] = _price(alice, 6, NOW_MS - older);
        batch[1] = _price(alice, 6, NOW_MS);
        batch[2] = _price(bob, 7, NOW_MS - 1);
        _expect(IOracle.DataNotNewer.selector, abi.encode(NOW_MS - older, NOW_MS));
        _store(batch[0]);

        oracle.offerData(batch);
        vm.prank(alice);
        assertEq(oracle.consumeData(provider, KEY), PriceTest.encode(5, NOW_MS));
        vm.prank(bob);
        assertEq(oracle.consumeData(provider, KEY), batch[2].value);
    }

    function test_burnedProviderCanDoNothingAndSellsNothing() public {
        _store(_price(alice, 5, NOW_MS));
        vm.expectEmit();
        emit IOracle.ProviderBurned(provider);
        _burn();
        assertTrue(oracle.providerIsBurned(provider));

        bytes memory burned = abi.encodeWithSelector(IOracle.BurnedProvider.selector, provider);
        vm.expectRevert(burned);
        _store(_price(alice, 5, NOW_MS + 1));
        vm.expectRevert(burned);
        _offer(_price(alice, 5, NOW_MS));
        (uint8 v, bytes32 r, bytes32 s) = _signFee(_feePreamble(), 0, 7);
        vm.expectRevert(burned);
        oracle.setPrice(provider, 0, KEY, 7, r, s, v);
        vm.expectRevert(burned);
        vm.prank(alice);
        oracle.consumeData(provider, KEY);
    }

    function _assertUnsigned(SignedData memory d) private {
        assertFalse(_isSigned(d));
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(d.provider));
        _store(d);
        _expect(IOracle.InvalidProviderSignature.selector, abi.encode(d.provider));
        _offer(d);
    }

    function _isSigned(SignedData memory d) private view returns (bool) {
        return oracle._checkProviderSignature(d.provider, d.requester, d.nonce, d.dataKey, d.value, d.v, d.r, d.s);
    }
}

abstract contract PaymentCases is OracleTest {
    function testFuzz_consumeData_paysTheFeeFromTheDepositAndTheValueSent(uint8 held, uint8 sent, uint8 fee) public {
        _setFee(fee);
        _store(_price(alice, 5, NOW_MS));
        oracle.deposit{value: held}(alice);
        uint256 total = uint256(held) + sent;
        if (total < fee) {
            _expect(IOracle.InsufficientDeposit.selector, abi.encode(alice, total, fee));
        } else {
            vm.expectEmit();
            emit IOracle.DataConsumed(provider, alice, KEY);
        }
        vm.prank(alice);
        bytes32 value = oracle.consumeData{value: sent}(provider, KEY);
        if (total < fee) return;

        assertEq(value, PriceTest.encode(5, NOW_MS));
        assertEq(provider.balance, fee);
        assertEq(oracle.deposits(alice), total - fee);
        assertEq(address(oracle).balance, total - fee);
    }

    function test_consumeData_sellsTheCallersOwnValueUntilItIsStale() public {
        _setFee(10);
        _store(_price(alice, 5, NOW_MS));
        _expect(IOracle.NoData.selector, abi.encode(provider, address(this), KEY));
        oracle.consumeData{value: 10}(provider, KEY);

        vm.startPrank(alice);
        oracle.consumeData{value: 30}(provider, KEY);
        vm.warp(NOW + 300);
        oracle.consumeData(provider, KEY);
        assertEq(provider.balance, 20);
        vm.warp(NOW + 301);
        _expect(IOracle.StaleData.selector, abi.encode(NOW_MS, 300));
        oracle.consumeData(provider, KEY);
    }

    function test_consumeDataWithMaxFee_keepsADepositFromARaisedFee() public {
        oracle.deposit{value: 1 ether}(alice);
        _store(_price(alice, 5, NOW_MS));
        _setFee(11);
        vm.startPrank(alice);
        _expect(IOracle.DataFeeTooHigh.selector, abi.encode(11, 10));
        oracle.consumeDataWithMaxFee(provider, KEY, 10);
        oracle.consumeDataWithMaxFee(provider, KEY, 11);
        assertEq(oracle.deposits(alice), 1 ether - 11);
    }

    function test_providerThatRefusesEtherIsCreditedAndBlocksNobody() public {
        _setFee(10);
        _store(_price(alice, 5, NOW_MS));
        // The second spends all the gas that it gets, and the third writes storage.
        bytes[3] memory codes = [REFUSES_ETHER, bytes(hex"fe"), bytes(hex"60015f55")];
        for (uint256 i; i < codes.length; ++i) {
            vm.etch(provider, codes[i]);
            vm.prank(alice);
            oracle.consumeData{value: 10, gas: 100_000}(provider, KEY);
        }
        assertEq(oracle.deposits(provider), 30);

        _burn();
        vm.prank(provider);
        oracle.withdraw(30);
        assertEq(provider.balance, 30);
    }

    function test_withdraw_paysTheCallerFromItsOwnDeposit() public {
        vm.expectRevert(IOracle.DepositForZeroAddress.selector);
        oracle.deposit{value: 100}(address(0));
        vm.expectEmit();
        emit IOracle.Deposited(alice, 100);
        oracle.deposit{value: 100}(alice);
        _expect(IOracle.InsufficientDeposit.selector, abi.encode(address(this), 0, 1));
        oracle.withdraw(1);

        vm.startPrank(alice);
        vm.expectEmit();
        emit IOracle.Withdrawn(alice, 60);
        oracle.withdraw(60);
        assertEq(alice.balance, 1 ether + 60);
        _expect(IOracle.InsufficientDeposit.selector, abi.encode(alice, 40, 41));
        oracle.withdraw(41);

        vm.etch(alice, REFUSES_ETHER);
        vm.expectRevert(SafeTransferLib.ETHTransferFailed.selector);
        oracle.withdraw(40);
    }

    function test_withdraw_paysAReentrantCallerNoMoreThanItsDeposit() public {
        address greedy = address(new RepeatWithdrawer());
        oracle.deposit{value: 100}(greedy);
        oracle.deposit{value: 500}(alice);
        vm.prank(greedy);
        oracle.withdraw(100);
        assertEq(greedy.balance, 100);
    }
}
