// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PriceBoard} from "../../../contracts/oracle/subscription/PriceBoard.sol";
import {PriceMessage, PriceMessages} from "../../../contracts/oracle/subscription/PriceMessages.sol";
import {SubscriptionConsumer as Consumer} from "../../../contracts/oracle/subscription/SubscriptionConsumer.sol";
import {SubscriptionOracle} from "../../../contracts/oracle/subscription/SubscriptionOracle.sol";
import {Bls} from "../../../contracts/oracle/subscription/bls/Bls.sol";
import {BlsSigner} from "./BlsSigner.sol";
import {SubscriptionOracleTest} from "./SubscriptionOracleTest.sol";

abstract contract PriceCases is SubscriptionOracleTest {
    PriceBoard private board;

    function setUp() public virtual override {
        super.setUp();
        board = PriceBoard(_deploy("PriceBoard", abi.encode(oracle, false)));
    }

    function test_bothLayoutsUnderOneSignature() public {
        string memory message = "v2-X:ETH_USD-2500.25-18446744073709551615-10-12-11-open,v2-0.000000000000000001-0-9";
        PriceMessage[] memory expected = new PriceMessage[](2);
        expected[0] = PriceMessage(2, "X:ETH_USD", 2500.25e18, type(uint64).max, 12, 10, 11, "open");
        expected[1] = PriceMessage(1, "v2", 1, 0, 9, 0, 0, "");
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, message);
        assertEq(abi.encode(oracle.checkPricesInput(message, signature)), abi.encode(expected));

        vm.expectRevert(abi.encodeWithSelector(SubscriptionOracle.NotOnePrice.selector, 2));
        vm.prank(provider);
        oracle.checkPriceInput(message, signature);
    }

    function test_zeroAndMalformedPricesAreRefused() public {
        string[9] memory prices = ["0", "0.00", "", ".5", "1.", "1.2.3", "01", "1e3", "1.0000000000000000001"];
        for (uint256 i; i < prices.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(PriceMessages.MalformedPrice.selector, prices[i]));
            oracle.parsePrices(string.concat("M-", prices[i], "-1-1"));
        }
        string[5] memory nonces = ["", "01", "+1", "1.0", "18446744073709551616"];
        for (uint256 i; i < nonces.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(PriceMessages.MalformedNumber.selector, nonces[i]));
            oracle.parsePrices(string.concat("M-1-", nonces[i], "-1"));
        }
        string[6] memory entries =
            ["", "-1-1-1", "M-1-1-1-1", "v3-M-1-1-1-1-1-open", "v2--1-1-1-1-1-open", "v2-M-1-1-1-1-1-"];
        for (uint256 i; i < entries.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(PriceMessages.MalformedPriceMessage.selector, entries[i]));
            oracle.parsePrices(string.concat("M-1-1-1,", entries[i]));
        }
    }

    function test_aPriceNeedsTheProvidersSignature() public {
        string memory message = _message("M", 1, NOW, NOW, NOW);
        bytes memory signature = BlsSigner.sign(OTHER_KEY, message);
        vm.expectRevert(Bls.WrongBlsSignature.selector);
        board.post("M", message, signature);
    }

    function test_aNonceIsSingleUseForEachConsumer() public {
        string memory message = _message("M", 7, NOW, NOW, NOW);
        oracle.checkPriceInput(message, BlsSigner.sign(PROVIDER_KEY, message));
        assertFalse(oracle.isNonceUsed(address(board), 7));
        _post(message, "");
        assertTrue(oracle.isNonceUsed(address(board), 7));

        bytes memory used = abi.encodeWithSelector(SubscriptionOracle.PriceNonceAlreadyUsed.selector, board, 7);
        _post(message, used);
        _post("M-5-7-1", used);
        _post("M-5-8-1,N-5-8-1", abi.encodeWithSelector(SubscriptionOracle.PriceNonceAlreadyUsed.selector, board, 8));
    }

    function test_aPriceLivesFor120Seconds() public {
        uint64 time = NOW - 121;
        _post(
            _message("M", 1, time, time, time), abi.encodeWithSelector(Consumer.PriceMessageExpired.selector, NOW - 1)
        );
        _post(_message("M", 1, time, time + 1, time), "");
    }

    function test_dataMayLagTheStatusBy60Seconds() public {
        _post(
            _message("M", 1, NOW - 61, NOW, NOW), abi.encodeWithSelector(Consumer.PriceDataLags.selector, NOW - 61, NOW)
        );
        _post(_message("M", 1, NOW - 60, NOW, NOW), "");
    }

    function test_futureTimesAreRefused() public {
        bytes memory refusal = abi.encodeWithSelector(Consumer.PriceMessageFromFuture.selector, NOW + 1);
        _post(_message("M", 1, NOW + 1, NOW, NOW), refusal);
        _post(_message("M", 1, NOW, NOW + 1, NOW), refusal);
        _post(_message("M", 1, NOW, NOW, NOW + 1), refusal);
    }

    function test_anotherMarketIsRefused() public {
        _post(_message("N", 1, NOW, NOW, NOW), abi.encodeWithSelector(Consumer.WrongMarket.selector, "M", "N"));

        string memory message = string.concat(_message("M", 1, NOW, NOW, NOW), ",", _message("N", 2, NOW, NOW, NOW));
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, message);
        vm.expectRevert(abi.encodeWithSelector(Consumer.WrongPriceCount.selector, 1, 2));
        board.postMany(vm.split("M", ","), message, signature);
        vm.expectRevert(abi.encodeWithSelector(Consumer.WrongMarket.selector, "O", "N"));
        board.postMany(vm.split("M,O", ","), message, signature);
        board.postMany(vm.split("M,N", ","), message, signature);
        (uint256 price,,) = board.latest("N");
        assertEq(price, 1.5e18);
    }

    function test_aPriceOlderThanTheStoredOneIsRefused() public {
        _post(_message("M", 1, NOW - 5, NOW - 2, NOW - 5), "");
        bytes memory refusal = abi.encodeWithSelector(PriceBoard.OlderThanPosted.selector, "M");
        _post(_message("M", 2, NOW - 6, NOW, NOW), refusal);
        _post(_message("M", 2, NOW - 5, NOW - 3, NOW - 5), refusal);
    }

    function test_version1NeedsTheConsumersConsent() public {
        _post("M-1.5-1-1800000000", abi.encodeWithSelector(Consumer.PriceLayoutRefused.selector, 1));
        board = PriceBoard(_deploy("PriceBoard", abi.encode(oracle, true)));
        _post("M-1.5-1-1799999879", abi.encodeWithSelector(Consumer.PriceMessageExpired.selector, NOW - 1));
        _post("M-1.5-1-1800000001", abi.encodeWithSelector(Consumer.PriceMessageFromFuture.selector, NOW + 1));
        _post("M-1.5-1-1799999880", "");
    }

    /// @param refusal Empty if the price, which is 1.5, must be stored.
    function _post(string memory message, bytes memory refusal) private {
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, message);
        if (refusal.length != 0) vm.expectRevert(refusal);
        board.post("M", message, signature);
        (uint256 price,,) = board.latest("M");
        if (refusal.length == 0) assertEq(price, 1.5e18);
    }

    function _message(string memory market, uint256 nonce, uint256 observed, uint256 signed, uint256 status)
        private
        pure
        returns (string memory)
    {
        string memory times = string.concat(vm.toString(observed), "-", vm.toString(signed), "-", vm.toString(status));
        return string.concat("v2-", market, "-1.5-", vm.toString(nonce), "-", times, "-open");
    }
}
