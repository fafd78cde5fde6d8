// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {AutomationModule} from "../../../contracts/automation/AutomationModule.sol";
import {DcaExtension as Dca} from "../../../contracts/automation/dca/DcaExtension.sol";
import {DcaScheduleLib} from "../../../contracts/automation/dca/DcaSchedule.sol";
import {Encode} from "../../utils/Encode.sol";
import {DcaTest} from "./DcaTest.sol";

/// @notice When a plan may run, and who may change it.
abstract contract PlanCases is DcaTest {
    function test_createsAPlanInAnOperation() public {
        Dca.Terms memory terms = _oracleTerms();
        bytes memory creation = Encode.call(address(dca), 0, abi.encodeCall(dca.createPlan, (terms)));
        terms.schedule.start = start;
        vm.expectEmit(address(dca));
        emit Dca.PlanCreated(wallet, 1, terms);
        _handle(_ownerOp(creation));

        assertEq(abi.encode(_plan(1)), abi.encode(Dca.PlanView(1, Dca.Status.Active, 0, 0, start, terms)));
        assertEq(usd.allowance(wallet, address(dca)) + usd.allowance(wallet, uniswap.router), 0);
    }

    function test_refusesAnEmptyAmountOrSchedule() public {
        Dca.Terms memory terms = _terms();
        terms.amountIn = 0;
        _assertRefused(terms, abi.encodePacked(Dca.ZeroPlanAmount.selector));

        terms = _terms();
        terms.schedule.period = 0;
        _assertRefused(terms, abi.encodePacked(DcaScheduleLib.ZeroPlanPeriod.selector));

        terms = _terms();
        (terms.schedule.start, terms.schedule.end) = (start + 9, start + 9);
        _assertRefused(terms, abi.encodeWithSelector(DcaScheduleLib.PlanEndsTooSoon.selector, start + 9));
        (terms.schedule.start, terms.schedule.end) = (start - 9, start);
        _assertRefused(terms, abi.encodeWithSelector(DcaScheduleLib.PlanEndsTooSoon.selector, start));
    }

    function test_runSwapsAndTips() public {
        uint256 id = _create(_terms());
        vm.warp(start + 2 days + 5);
        uint256 snapshot = vm.snapshotState();
        uint256 bought = _run(id);
        vm.revertToState(snapshot);

        vm.expectEmit(address(dca));
        emit Dca.PlanRun(wallet, id, keeper, 2, bought, TIP, start + 3 days);
        _run(id);
        assertApproxEqRel(bought, BOUGHT, 1e12);
        assertEq(eth.balanceOf(wallet), bought);
        assertEq(usd.balanceOf(wallet), FUNDS - AMOUNT - TIP);
        assertEq(usd.balanceOf(keeper), TIP);
        assertEq(_plan(id).lastSwapAt, start + 2 days + 5);
    }

    function testFuzz_tipIsCapped(uint256 tip) public {
        uint256 id = _create(_terms());
        tip = bound(tip, 0, 2 * TIP);
        if (tip > TIP) vm.expectRevert(abi.encodeWithSelector(Dca.TipAboveCap.selector, tip, TIP));
        _run(id, tip);
        assertEq(usd.balanceOf(keeper), tip > TIP ? 0 : tip);
    }

    function test_accountRunsItsOwnPlanWithoutATip() public {
        uint256 id = _create(_terms());
        _send(_ownerOp(Encode.call(address(dca), 0, abi.encodeCall(dca.runPlan, (wallet, id, TIP)))));
        assertEq(usd.balanceOf(wallet), FUNDS - AMOUNT);
    }

    function testFuzz_PAY3_oneSwapInEachPeriodFromTheStart(uint32 period, uint16 missed, uint32 lateBy) public {
        Dca.Terms memory terms = _terms();
        period = uint32(bound(period, 1, 366 days));
        (terms.schedule.start, terms.schedule.period) = (start + 1, period);
        uint256 id = _create(terms);
        _assertNotDue(id, start + 1);

        uint256 opening = start + 1 + uint256(missed) * period;
        vm.warp(opening + lateBy % period);
        assertEq(_plan(id).dueAt, opening);
        _run(id);
        _assertNotDue(id, opening + period);
        vm.warp(opening + period - 1);
        _assertNotDue(id, opening + period);
        vm.warp(opening + period);
        _run(id);
        assertEq(usd.balanceOf(wallet), FUNDS - 2 * (AMOUNT + TIP));
    }

    function test_PAY3_startInThePastOnlyAnchorsThePeriods() public {
        Dca.Terms memory terms = _terms();
        terms.schedule.start = start - 30 days - 1 hours;
        uint256 id = _create(terms);
        _run(id);
        _assertNotDue(id, start + 23 hours);
    }

    function test_PAY3_failedSwapUsesNothingUp() public {
        Dca.Terms memory terms = _terms();
        terms.schedule.maxSwaps = 1;
        uint256 id = _create(terms);
        uniswap.movePrice(address(eth), address(usd), 2100e18);
        vm.expectRevert("Too little received");
        _run(id);

        uniswap.movePrice(address(eth), address(usd), PRICE);
        _run(id);
        assertEq(usd.balanceOf(keeper), TIP);
    }

    function test_PAY2_countsSwapsAndNotPeriods() public {
        Dca.Terms memory terms = _terms();
        terms.schedule.maxSwaps = 2;
        uint256 id = _create(terms);
        _run(id);
        vm.warp(start + 9 days);
        _run(id);

        vm.warp(start + 10 days);
        _assertCannotRun(id, Dca.Status.Finished);
        assertEq(_liveIds(0, 9).length, 0);
    }

    function test_PAY2_neverRunsFromItsEnd() public {
        Dca.Terms memory terms = _terms();
        terms.schedule.end = start + 36 hours;
        (uint256 inTime, uint256 late, uint256 paused) = (_create(terms), _create(terms), _create(terms));
        _order(dca.pausePlan, paused);

        vm.warp(start + 36 hours - 1);
        _run(inTime);
        _assertCannotRun(inTime, Dca.Status.Finished);
        vm.warp(start + 36 hours);
        _assertCannotRun(late, Dca.Status.Finished);
        _expectStatusError(paused, Dca.Status.Finished);
        _order(dca.resumePlan, paused);
        assertEq(_liveIds(0, 9).length, 0);
    }

    function test_PAY2_pausesAndResumesWithoutCatchingUp() public {
        uint256 id = _create(_terms());
        _expectStatusError(id, Dca.Status.Active);
        _order(dca.resumePlan, id);
        vm.expectEmit(address(dca));
        emit Dca.PlanPaused(wallet, id);
        _order(dca.pausePlan, id);
        _assertCannotRun(id, Dca.Status.Paused);

        vm.warp(start + 5 days + 1 hours);
        vm.expectEmit(address(dca));
        emit Dca.PlanResumed(wallet, id);
        _order(dca.resumePlan, id);
        _run(id);
        _order(dca.pausePlan, id);
        _order(dca.resumePlan, id);
        _assertNotDue(id, start + 6 days);
    }

    function test_PAY2_cancellationIsFinal() public {
        uint256 id = _create(_terms());
        _order(dca.pausePlan, id);
        vm.expectEmit(address(dca));
        emit Dca.PlanCancelled(wallet, id);
        _order(dca.cancelPlan, id);

        _assertCannotRun(id, Dca.Status.Cancelled);
        _expectStatusError(id, Dca.Status.Cancelled);
        _order(dca.resumePlan, id);
        _expectStatusError(id, Dca.Status.Cancelled);
        _order(dca.pausePlan, id);
        _expectStatusError(id, Dca.Status.Cancelled);
        _order(dca.cancelPlan, id);
    }

    function test_cancelsAPlanWhoseLastSwapCameFirst() public {
        Dca.Terms memory terms = _terms();
        terms.schedule.maxSwaps = 1;
        uint256 id = _create(terms);
        _run(id);
        _order(dca.cancelPlan, id);
        _assertCannotRun(id, Dca.Status.Cancelled);
    }

    function test_nobodyElseChangesAPlan() public {
        uint256 id = _create(_terms());
        vm.startPrank(owner);
        _expectStatusError(id, Dca.Status.None);
        dca.pausePlan(id);
        _expectStatusError(id, Dca.Status.None);
        dca.cancelPlan(id);
        dca.onUninstall("");
        vm.stopPrank();
        _run(id);
    }

    function test_plansEndWithTheEpoch() public {
        uint256 id = _create(_terms());
        _uninstall();
        bytes memory notInstalled = abi.encodeWithSelector(AutomationModule.ExecutorNotInstalled.selector, wallet);
        vm.expectRevert(notInstalled);
        _run(id);
        _assertRefused(_terms(), notInstalled);

        _install(MODULE_TYPE_EXECUTOR, address(dca), "");
        _assertCannotRun(id, Dca.Status.None);
        _expectStatusError(id, Dca.Status.None);
        dca.getMinimumOut(wallet, id);
        assertEq(_create(_terms()), id + 1);
        assertEq(_liveIds(0, 9).length, 1);
    }

    function test_showsNoPlansAfterARemovalThatItWasNotToldOf() public {
        uint256 id = _create(_terms());
        vm.mockCallRevert(address(dca), abi.encodePacked(dca.onUninstall.selector), "");
        vm.prank(owner);
        account.forceUninstallModule(MODULE_TYPE_EXECUTOR, address(dca), "");
        assertEq(dca.epochOf(wallet), 1);
        assertEq(uint8(_plan(id).status), uint8(Dca.Status.None));
        assertEq(_liveIds(0, 9).length, 0);

        _install(MODULE_TYPE_EXECUTOR, address(dca), "");
        _assertCannotRun(id, Dca.Status.None);
    }

    function testFuzz_pagesHoldEachLivePlanOnce(uint256 limit) public {
        limit = bound(limit, 1, 6);
        Dca.Terms memory terms = _terms();
        for (uint256 id = 1; id <= 6; ++id) {
            terms.schedule.end = id == 3 ? start + 1 : 0;
            _create(terms);
        }
        _order(dca.cancelPlan, 2);
        _order(dca.pausePlan, 4);
        vm.warp(start + 1);

        uint256 seen;
        for ((uint256 cursor, uint256 total) = (0, 1); cursor < total;) {
            Dca.PlanView[] memory page;
            (page, cursor, total) = dca.getLivePlans(wallet, cursor, limit);
            assertLe(page.length, limit);
            for (uint256 i; i < page.length; ++i) {
                seen += 10 ** (page[i].id - 1);
            }
        }
        assertEq(seen, 111_001);
        assertEq(_liveIds(1, type(uint256).max).length, 3);
        assertEq(_liveIds(99, limit).length, 0);
    }
}
