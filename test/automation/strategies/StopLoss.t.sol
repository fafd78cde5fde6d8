// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RouterKind, UniswapSwap} from "../../../contracts/automation/UniswapSwap.sol";
import {StopLoss} from "../../../contracts/automation/strategies/StopLoss.sol";
import {IPriceFeed, PriceSource} from "../../../contracts/interfaces/IPriceFeed.sol";
import {ProtectedTargets} from "../../../contracts/libraries/ProtectedTargets.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {PriceTest} from "../../utils/PriceTest.sol";
import {Uniswap, UniswapTest} from "../../utils/UniswapTest.sol";
import {StrategyTest} from "./StrategyTest.sol";

/// @dev The account holds ten of `base`, which starts at 2,000 of a `quote` with six decimals.
contract StopLossTest is StrategyTest {
    uint256 private constant PROVIDER_KEY = 0x0c1e;
    bytes32 private constant PAIR = keccak256("BASE/QUOTE");
    bytes private tooLittle = abi.encodeWithSignature("Error(string)", "Too little received");

    Uniswap private uniswap;
    QuirkyToken private base;
    QuirkyToken private quote;

    function setUp() public override {
        super.setUp();
        _allowDelegatecall(deployed.stopLoss);
        uniswap = UniswapTest.deploy();
        _openMarket(QuirkyToken.Quirk.None, QuirkyToken.Quirk.SixDecimals);
    }

    function test_sellsOnEitherRouterOnceThePriceFallsToTheThreshold() public {
        for (uint256 kind; kind < 2; ++kind) {
            StopLoss.Sale memory sale = _sale(5 ether);
            sale.route = uniswap.route(RouterKind(kind), address(base), address(quote));
            bytes memory run = _stopAt(1500 ether, sale);
            _setPrice(1500 ether + 1);
            assertFalse(_executes(run));

            _setPrice(1500 ether);
            uint256 held = quote.balanceOf(address(account));
            (,, bytes memory reply) = _run(run);
            uint256 received = quote.balanceOf(address(account)) - held;
            assertEq(reply, abi.encode(5 ether, received));
            assertApproxEqRel(received, 7500e6 * 0.997, 0.0001e18);
            _assertNothingLeft(sale);
        }
        assertEq(base.balanceOf(address(account)), 0);
    }

    function test_sellsTheQuoteAssetOnceThePairRises() public {
        quote.mint(address(account), 5000e6);
        StopLoss.Sale memory sale = _sale(5000e6);
        sale.route = uniswap.route(RouterKind.SwapRouter, address(quote), address(base));
        sale.market.sellsQuote = true;
        bytes memory run = _stopAt(0.0004 ether, sale);
        _setPrice(2500 ether - 1);
        assertFalse(_executes(run));

        _setPrice(2500 ether);
        uniswap.movePrice(address(base), address(quote), 2525 ether);
        assertEq(_reasonOf(run), tooLittle);
        _setPrice(2500 ether);
        assertTrue(_executes(run));
        assertApproxEqRel(base.balanceOf(address(account)), 10 ether + 2 ether * 0.997, 0.0001e18);
    }

    function test_missingOrStalePriceIsNotMet() public {
        bytes memory run = _stopAt(1500 ether, _sale(1 ether));
        assertFalse(_executes(run));
        _setPrice(1000 ether);
        skip(61);
        assertFalse(_executes(run));
        _setPrice(1000 ether);
        assertTrue(_executes(run));
    }

    function testFuzz_keeperWhoMovesThePoolCannotPassEitherFloor(uint256 poolPrice, uint256 minimumOut) public {
        StopLoss.Sale memory sale = _sale(1 ether);
        sale.minimumOut = bound(minimumOut, 1450e6, 1520e6);
        poolPrice = bound(poolPrice, 1450 ether, 1550 ether);
        _setPrice(1500 ether);
        uniswap.movePrice(address(base), address(quote), poolPrice);

        (bool succeeded, bytes memory reason) = _try(_stopAt(1500 ether, sale), 0, 3_000_000);
        uint256 floor = sale.minimumOut > 1485e6 ? sale.minimumOut : 1485e6;
        if (succeeded) return assertGe(quote.balanceOf(address(account)), floor);
        assertEq(reason, tooLittle);
        assertLt(poolPrice * 996 / 1e15, floor);
    }

    function test_sellsWhatIsLeftAtTheSameFloorPrice() public {
        StopLoss.Sale memory sale = _sale(20 ether);
        delete sale.market.feed;
        sale.minimumOut = 20 * 1995e6;
        assertEq(_reasonOf(_now(sale)), tooLittle);
        sale.minimumOut = 20 * 1990e6;
        _run(_now(sale));
        assertEq(base.balanceOf(address(account)), 0);
        _assertRunFails(_now(sale), StopLoss.NothingToSell.selector);
    }

    function test_sellsAndBuysQuirkyTokens() public {
        for (uint256 quirk; quirk <= uint256(QuirkyToken.Quirk.SixDecimals); ++quirk) {
            _openMarket(QuirkyToken.Quirk(quirk), QuirkyToken.Quirk(quirk));
            _setPrice(1500 ether);
            uint256 unit = 10 ** base.decimals();
            vm.prank(address(account));
            (bool approved,) = address(base).call(abi.encodeCall(base.approve, (uniswap.router, 1)));
            assertTrue(approved);

            StopLoss.Sale memory sale = _sale(4 * unit);
            assertTrue(_executes(_stopAt(1500 ether, sale)));
            assertEq(base.balanceOf(address(account)), 6 * unit);
            assertApproxEqRel(quote.balanceOf(address(account)), 5982 * unit, 0.0001e18);
            _assertNothingLeft(sale);
        }
    }

    function test_feeOnTransferTokensAreMeasuredOrRefused() public {
        _openMarket(QuirkyToken.Quirk.FeeOnTop, QuirkyToken.Quirk.None);
        _setPrice(2000 ether);
        _assertRunFails(_now(_sale(1 ether)), UniswapSwap.SwapSpentTooMuch.selector);

        _openMarket(QuirkyToken.Quirk.FeeFromAmount, QuirkyToken.Quirk.None);
        assertEq(_reasonOf(_now(_sale(1 ether))), abi.encodeWithSignature("Error(string)", "IIA"));

        _openMarket(QuirkyToken.Quirk.None, QuirkyToken.Quirk.FeeFromAmount);
        StopLoss.Sale memory sale = _sale(1 ether);
        _assertRunFails(_now(sale), UniswapSwap.SwapReturnedTooLittle.selector);
        sale.maxSlippage = 1100;
        (,, bytes memory reply) = _run(_now(sale));
        assertEq(reply, abi.encode(1 ether, quote.balanceOf(address(account))));
    }

    function test_unsafeSalesAreRefused() public {
        StopLoss.Sale memory sale = _sale(1 ether);
        bytes memory called = _toRun(_calling(deployed.stopLoss, abi.encodeCall(StopLoss.sell, (sale))));
        _assertRunFails(called, StopLoss.OnlyByDelegatecall.selector);
        sale.maxSlippage = 10_000;
        _assertRunFails(_now(sale), StopLoss.SlippageTooLarge.selector);
        delete sale.market.feed;
        _assertRunFails(_now(sale), StopLoss.MinimumOutputRequired.selector);
        sale.route.router = address(module);
        _assertRunFails(_now(sale), ProtectedTargets.ProtectedTarget.selector);
        sale.route = uniswap.route(RouterKind.SwapRouter, address(account), address(quote));
        _assertRunFails(_now(sale), ProtectedTargets.ProtectedTarget.selector);
    }

    function _openMarket(QuirkyToken.Quirk ofBase, QuirkyToken.Quirk ofQuote) private {
        base = QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(ofBase)));
        quote = QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(ofQuote)));
        uniswap.createPool(address(base), address(quote), 2000 ether);
        base.mint(address(account), 10 * 10 ** base.decimals());
    }

    function _setPrice(uint256 price) private {
        uniswap.movePrice(address(base), address(quote), price);
        PriceTest.publish(deployed.priceFeed, PROVIDER_KEY, PAIR, price);
    }

    function _stopAt(uint256 threshold, StopLoss.Sale memory sale) private returns (bytes memory) {
        bytes memory selling = abi.encodeCall(StopLoss.sell, (sale));
        bytes memory asking = abi.encodeCall(StopLoss.hasFallen, (sale.market, threshold));
        return _toRun(_when(_delegating(deployed.stopLoss, selling), deployed.stopLoss, asking));
    }

    function _now(StopLoss.Sale memory sale) private returns (bytes memory) {
        return _toRun(_delegating(deployed.stopLoss, abi.encodeCall(StopLoss.sell, (sale))));
    }

    function _sale(uint256 amount) private view returns (StopLoss.Sale memory sale) {
        sale.route = uniswap.route(RouterKind.SwapRouter, address(base), address(quote));
        sale.amount = amount;
        sale.market.feed = IPriceFeed(deployed.priceFeed);
        sale.market.source = PriceSource(vm.addr(PROVIDER_KEY), PAIR, 60);
        sale.maxSlippage = 100;
    }

    function _assertNothingLeft(StopLoss.Sale memory sale) private view {
        address[3] memory helpers = [address(module), deployed.stopLoss, sale.route.router];
        for (uint256 i; i < helpers.length; ++i) {
            assertEq(base.allowance(address(account), helpers[i]), 0);
            assertEq(base.balanceOf(helpers[i]) + quote.balanceOf(helpers[i]), 0);
        }
    }
}
