// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

import {AccountOrders} from "../../../contracts/automation/AccountOrders.sol";
import {RouterKind, UniswapSwap} from "../../../contracts/automation/UniswapSwap.sol";
import {DcaExtension as Dca} from "../../../contracts/automation/dca/DcaExtension.sol";
import {ProtectedTargets} from "../../../contracts/libraries/ProtectedTargets.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {UniswapTest} from "../../utils/UniswapTest.sol";
import {DcaTest} from "./DcaTest.sol";
import {RogueRouter} from "./RogueRouter.sol";

/// @notice Routes, routers and tokens. These are also the tests of `UniswapSwap`.
abstract contract SwapCases is DcaTest {
    using SafeERC20 for IERC20;

    function test_swapsThroughTwoPoolsOnBothRouters() public {
        QuirkyToken gem = _token(QuirkyToken.Quirk.None);
        uniswap.createPool(address(gem), address(eth), 0.01e18);
        Dca.Terms memory terms = _terms();
        terms.floor.minAmountOut = 4.9e18;
        for (uint256 kind; kind < 2; ++kind) {
            terms.route = uniswap.route(RouterKind(kind), address(usd), address(eth));
            terms.route.path = abi.encodePacked(terms.route.path, UniswapTest.FEE, gem);
            assertApproxEqRel(_run(_create(terms)), 5e18 * 0.997 * 0.997, 1e14);
            assertEq(usd.allowance(wallet, terms.route.router), 0);
        }
        assertEq(eth.balanceOf(wallet), 0);
    }

    function test_routerOfTheWrongKindMovesNothing() public {
        Dca.Terms memory terms = _terms();
        terms.route.kind = RouterKind.SwapRouter02;
        uint256 id = _create(terms);
        vm.expectRevert(bytes(""));
        _run(id);
    }

    function test_refusesAMalformedRoute() public {
        Dca.Terms memory terms = _terms();
        bytes[5] memory paths = [
            bytes(""),
            abi.encodePacked(usd),
            abi.encodePacked(usd, eth),
            abi.encodePacked(terms.route.path, uint8(0)),
            abi.encodePacked(terms.route.path, UniswapTest.FEE, usd)
        ];
        for (uint256 i; i < paths.length; ++i) {
            terms.route.path = paths[i];
            _assertRefused(terms, abi.encodePacked(UniswapSwap.MalformedSwapPath.selector));
        }

        bytes memory noCode = abi.encodeWithSelector(UniswapSwap.NotAContract.selector, address(0));
        terms.route = uniswap.route(RouterKind.SwapRouter, address(0), address(eth));
        _assertRefused(terms, noCode);
        terms.route = uniswap.route(RouterKind.SwapRouter, address(usd), address(0));
        _assertRefused(terms, noCode);
        terms = _terms();
        terms.route.router = address(0);
        _assertRefused(terms, noCode);
    }

    function test_ACC7_neitherRouterNorTokenIsAProtectedTarget() public {
        address module = _install(MODULE_TYPE_EXECUTOR, _mock("MockExecutor"), "");
        address[5] memory targets = [wallet, address(dca), deployed.entryPoint, deployed.entryPointV08, module];
        for (uint256 i; i < targets.length; ++i) {
            bytes memory reason = abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, targets[i]);
            Dca.Terms memory terms = _terms();
            terms.route.router = targets[i];
            _assertRefused(terms, reason);
            terms.route = uniswap.route(RouterKind.SwapRouter, targets[i], address(eth));
            _assertRefused(terms, reason);
        }
    }

    function test_ACC7_stopsOnceTheRouterIsAModule() public {
        Dca.Terms memory terms = _terms();
        terms.route.router = _mock("MockExecutor");
        uint256 id = _create(terms);
        _install(MODULE_TYPE_EXECUTOR, terms.route.router, "");
        vm.expectRevert(abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, terms.route.router));
        _run(id);
    }

    function test_PAY4_measuresWhatTheAccountReceives() public {
        (RogueRouter router, uint256 id) = _roguePlan();
        eth.mint(wallet, 1e18);
        router.setAmounts(AMOUNT, LIMIT - 1);
        vm.expectRevert(abi.encodeWithSelector(UniswapSwap.SwapReturnedTooLittle.selector, LIMIT - 1, LIMIT));
        _run(id);
        router.setAmounts(AMOUNT, LIMIT);
        assertEq(_run(id), LIMIT);
    }

    function test_routerGetsOnlyTheAmountAndKeepsNoAllowance() public {
        (RogueRouter router, uint256 id) = _roguePlan();
        vm.prank(wallet);
        usd.approve(address(router), FUNDS);
        router.setAmounts(AMOUNT + 1, LIMIT);
        vm.expectRevert(abi.encodeWithSignature("Panic(uint256)", 0x11));
        _run(id);

        router.setAmounts(AMOUNT / 2, LIMIT);
        _run(id);
        assertEq(usd.allowance(wallet, address(router)), 0);
    }

    function test_revertsIfTheTokenKeepsAnAllowance() public {
        (RogueRouter router, uint256 id) = _roguePlan();
        router.setAmounts(AMOUNT - 1, LIMIT);
        vm.mockCall(address(usd), abi.encodeCall(usd.approve, (address(router), 0)), abi.encode(false));
        vm.expectRevert(abi.encodeWithSelector(UniswapSwap.AllowanceLeftOver.selector, usd, 1));
        _run(id);
    }

    function test_PAY5_sellsATokenThatRefusesToApproveZero() public {
        vm.mockCallRevert(address(usd), abi.encodeCall(usd.approve, (uniswap.router, 0)), "");
        assertGt(_run(_create(_terms())), LIMIT);
    }

    function test_oneSwapCannotCountTheOutputOfAnother() public {
        (RogueRouter router, uint256 id) = _roguePlan();
        router.setCallback(address(dca), abi.encodeCall(dca.runPlan, (wallet, _create(_terms()), 0)));
        vm.expectRevert(ReentrancyGuardTransient.ReentrancyGuardReentrantCall.selector);
        _run(id);
    }

    function test_PAY5_sellsEveryKindOfTokenOrRefusesItsFee() public {
        for (uint256 i; i <= uint256(type(QuirkyToken.Quirk).max); ++i) {
            QuirkyToken.Quirk quirk = QuirkyToken.Quirk(i);
            QuirkyToken sold = _token(quirk);
            (uint256 id, uint256 unit) = _planAtPar(sold, eth);
            vm.prank(wallet);
            IERC20(address(sold)).forceApprove(uniswap.router, 1);

            if (quirk == QuirkyToken.Quirk.FeeFromAmount) {
                vm.expectRevert(bytes("IIA"));
                _run(id, 0);
            } else if (quirk == QuirkyToken.Quirk.FeeOnTop) {
                vm.expectRevert(abi.encodeWithSelector(UniswapSwap.SwapSpentTooMuch.selector, 110 * unit, 100 * unit));
                _run(id, 0);
            } else {
                assertApproxEqRel(_run(id, unit), 99.7e18, 1e15);
                assertEq(sold.balanceOf(wallet), 99 * unit);
                assertEq(sold.balanceOf(keeper), unit);
                assertEq(sold.allowance(wallet, uniswap.router), 0);
            }
        }
    }

    function test_PAY5_buysEveryKindOfTokenAndCountsItsFee() public {
        for (uint256 i; i <= uint256(type(QuirkyToken.Quirk).max); ++i) {
            QuirkyToken bought = _token(QuirkyToken.Quirk(i));
            (uint256 id,) = _planAtPar(eth, bought);
            uint256 expected = 997 * 10 ** bought.decimals() / 10;
            if (QuirkyToken.Quirk(i) == QuirkyToken.Quirk.FeeFromAmount) {
                // The router is content, because it counts what the pool sent.
                vm.expectPartialRevert(UniswapSwap.SwapReturnedTooLittle.selector);
                _run(id);
                Dca.Terms memory terms = _plan(id).terms;
                terms.floor.minAmountOut = 89e18;
                (id, expected) = (_create(terms), expected * 9 / 10);
            }
            assertEq(_run(id), bought.balanceOf(wallet));
            assertApproxEqRel(bought.balanceOf(wallet), expected, 1e15);
        }
    }

    function test_PAY5_tipThatIsNotPaidUndoesTheSwap() public {
        QuirkyToken sold = _token(QuirkyToken.Quirk.ReturnsFalse);
        (uint256 id, uint256 unit) = _planAtPar(sold, eth);
        vm.prank(wallet);
        sold.transfer(other, 100 * unit);
        vm.expectRevert(abi.encodeWithSelector(AccountOrders.TransferRefused.selector, sold));
        _run(id, 1);

        _run(id, 0);
        vm.warp(start + 1 days);
        vm.expectRevert(bytes("STF"));
        _run(id, 0);
    }

    function _roguePlan() private returns (RogueRouter router, uint256 id) {
        router = RogueRouter(deployCode("RogueRouter.sol:RogueRouter", abi.encode(usd, eth)));
        Dca.Terms memory terms = _terms();
        terms.route.router = address(router);
        id = _create(terms);
    }

    /// @dev Sells 100 of the account's 200 whole units in a new pool at par, for at least 99 and a tip of at most one.
    function _planAtPar(QuirkyToken sold, QuirkyToken bought) private returns (uint256 id, uint256 unit) {
        uniswap.createPool(address(sold), address(bought), 1e18);
        unit = 10 ** sold.decimals();
        sold.mint(wallet, 200 * unit);
        Dca.Terms memory terms = _terms();
        terms.route = uniswap.route(RouterKind.SwapRouter, address(sold), address(bought));
        (terms.amountIn, terms.maxTip) = (uint128(100 * unit), uint128(unit));
        terms.floor.minAmountOut = uint128(99 * 10 ** bought.decimals());
        id = _create(terms);
    }
}
