// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RouterKind} from "../../../contracts/automation/UniswapSwap.sol";
import {DcaExtension as Dca} from "../../../contracts/automation/dca/DcaExtension.sol";
import {DcaFloorLib} from "../../../contracts/automation/dca/DcaFloor.sol";
import {IOracleEntrypoint} from "../../../contracts/interfaces/IOracleEntrypoint.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {DcaTest} from "./DcaTest.sol";

/// @notice The least that a swap must bring.
abstract contract FloorCases is DcaTest {
    function test_PAY4_refusesAPlanWithoutASoundMinimum() public {
        bytes memory incomplete = abi.encodePacked(DcaFloorLib.IncompletePriceSource.selector);
        Dca.Terms memory terms = _terms();
        terms.floor.minAmountOut = 0;
        _assertRefused(terms, abi.encodePacked(DcaFloorLib.NoMinimumOutput.selector));

        for (uint256 field; field < 4; ++field) {
            terms = _terms();
            if (field == 0) terms.floor.source.dataKey = PAIR;
            if (field == 1) terms.floor.source.maxAge = 1;
            if (field == 2) terms.floor.slippageBps = 1;
            if (field == 3) terms.floor.sellsBase = true;
            _assertRefused(terms, incomplete);
        }

        terms = _oracleTerms();
        terms.floor.source.maxAge = 0;
        _assertRefused(terms, incomplete);
        terms = _oracleTerms();
        terms.floor.slippageBps = 10_000;
        _assertRefused(terms, abi.encodeWithSelector(DcaFloorLib.SlippageNotBelowWhole.selector, 10_000));
    }

    function test_ORA3_needsDecimalsOnlyForTheOracle() public {
        _setDecimals(usd, 37);
        _assertRefused(_oracleTerms(), abi.encodeWithSelector(DcaFloorLib.UnusableDecimals.selector, usd));
        vm.clearMockedCalls();

        bytes memory unusable = abi.encodeWithSelector(DcaFloorLib.UnusableDecimals.selector, eth);
        vm.mockCall(address(eth), abi.encodeCall(eth.decimals, ()), "");
        _assertRefused(_oracleTerms(), unusable);
        vm.mockCallRevert(address(eth), abi.encodeCall(eth.decimals, ()), abi.encode(18));
        _assertRefused(_oracleTerms(), unusable);
        assertGt(_run(_create(_terms())), LIMIT);
    }

    function test_PAY4_takesTheHigherOfLimitAndOracle() public {
        Dca.Terms memory terms = _oracleTerms();
        terms.floor.minAmountOut = LIMIT;
        uint256 id = _create(terms);
        _publish(PRICE);
        assertEq(dca.getMinimumOut(wallet, id), 0.0495e18);
        _publish(2500e18);
        assertEq(dca.getMinimumOut(wallet, id), LIMIT);

        uniswap.movePrice(address(eth), address(usd), 2500e18);
        vm.expectRevert("Too little received");
        _run(id);
    }

    function test_PAY4_needsAFreshPriceEvenWithALimit() public {
        Dca.Terms memory terms = _oracleTerms();
        terms.floor.minAmountOut = LIMIT;
        uint256 id = _create(terms);
        vm.expectPartialRevert(IOracleEntrypoint.NoData.selector);
        _run(id);

        _publish(PRICE);
        vm.warp(start + MAX_AGE + 1);
        vm.expectPartialRevert(IOracleEntrypoint.StaleData.selector);
        _run(id);
        _publish(PRICE);
        assertGe(_run(id), 0.0495e18);
    }

    function testFuzz_PAY4_manipulatedPoolTakesAtMostTheSlippage(uint256 poolPrice) public {
        poolPrice = bound(poolPrice, 1980e18, 2050e18);
        uint256 id = _create(_oracleTerms());
        _publish(PRICE);
        uniswap.movePrice(address(eth), address(usd), poolPrice);

        // The pool's fee leaves 99.7%, so 99% of the oracle's amount is reached at a price of 2,014.14.
        vm.assume(poolPrice < 2014.1e18 || poolPrice > 2014.2e18);
        if (poolPrice > 2014.2e18) vm.expectRevert("Too little received");
        _run(id);
        if (poolPrice < 2014.1e18) assertGe(eth.balanceOf(wallet), 0.0495e18);
        else assertEq(usd.balanceOf(wallet), FUNDS);
    }

    function test_ORA3_swapsBothWaysForEveryPairOfDecimals() public {
        _publish(PRICE);
        uint8[3] memory decimals = [6, 8, 18];
        for (uint256 i; i < 9; ++i) {
            (QuirkyToken base, QuirkyToken quote) = (_token(QuirkyToken.Quirk.None), _token(QuirkyToken.Quirk.None));
            (uint256 baseUnit, uint256 quoteUnit) =
                (_setDecimals(base, decimals[i / 3]), _setDecimals(quote, decimals[i % 3]));
            uniswap.createPool(address(base), address(quote), PRICE);
            _assertPricedSwap(base, quote, true, baseUnit, 1980 * quoteUnit);
            _assertPricedSwap(quote, base, false, 2000 * quoteUnit, 99 * baseUnit / 100);
        }
    }

    function testFuzz_ORA3_minimumRoundsUpAndIsNeverZero(uint64 amount, uint80 price, uint16 slippage, uint8 shape)
        public
    {
        Dca.Terms memory terms = _oracleTerms();
        (terms.amountIn, price) = (uint128(bound(amount, 1, type(uint64).max)), price | 1);
        (terms.floor.slippageBps, terms.floor.sellsBase) = (slippage % 10_000, shape & 1 == 1);
        uint8[3] memory decimals = [6, 8, 18];
        uint256 dividend = terms.amountIn * _setDecimals(eth, decimals[shape / 2 % 3]);
        uint256 divisor = _setDecimals(usd, decimals[shape / 6 % 3]);
        dividend *= (terms.floor.sellsBase ? price : 1e18) * uint256(10_000 - terms.floor.slippageBps);
        divisor *= (terms.floor.sellsBase ? 1e18 : price) * uint256(10_000);
        _publish(price);

        uint256 minimum = dca.getMinimumOut(wallet, _create(terms));
        assertGe(minimum * divisor, dividend);
        assertLt(minimum * divisor, dividend + 2 * divisor);
        assertGt(minimum, 0);
    }

    function _assertPricedSwap(QuirkyToken sold, QuirkyToken bought, bool sellsBase, uint256 amount, uint256 minimum)
        private
    {
        Dca.Terms memory terms = _oracleTerms();
        terms.route = uniswap.route(RouterKind.SwapRouter02, address(sold), address(bought));
        (terms.amountIn, terms.floor.sellsBase) = (uint128(amount), sellsBase);
        sold.mint(wallet, amount);
        uint256 id = _create(terms);
        assertEq(dca.getMinimumOut(wallet, id), minimum);
        assertApproxEqRel(_run(id, 0), minimum * 997 / 990, 1e14);
    }

    function _setDecimals(QuirkyToken token, uint8 decimals) private returns (uint256 unit) {
        vm.mockCall(address(token), abi.encodeCall(token.decimals, ()), abi.encode(decimals));
        return 10 ** decimals;
    }
}
