// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccountOrders} from "../../../contracts/automation/AccountOrders.sol";
import {RecurringRequest, RequestData, Status} from "../../../contracts/automation/requests/PaymentRequest.sol";
import {RequestAgreements} from "../../../contracts/automation/requests/RequestAgreements.sol";
import {RequestCollection as Collection} from "../../../contracts/automation/requests/RequestCollection.sol";
import {ProtectedTargets} from "../../../contracts/libraries/ProtectedTargets.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {EXECUTOR} from "../../utils/Encode.sol";
import {RequestTest} from "./RequestTest.sol";

/// @notice A payee that makes a call whenever it is paid.
contract CallingPayee {
    address private immutable TARGET;
    bytes private data;
    bytes public reply;

    constructor(address target) {
        TARGET = target;
    }

    receive() external payable {
        (, reply) = TARGET.call(data);
    }

    function arm(bytes calldata newData) external {
        data = newData;
    }
}

abstract contract CollectionCases is RequestTest {
    function testFuzz_request_paysUpToItsAmount_once(uint256 amount, bool native) public {
        amount = bound(amount, 1, AMOUNT);
        address asset = native ? address(0) : address(token);
        uint256 id = _grant(payee, asset);
        vm.expectEmit();
        emit Collection.PaymentCollected(payer, payee, id, asset, amount, 0);
        _collect(id, amount);
        assertEq(native ? payee.balance : token.balanceOf(payee), amount);
        vm.expectRevert(_wrongStatus(id, Status.Completed));
        _collect(id, 1);
    }

    function test_collection_refusesNothing_tooMuch_andTheWrongKind() public {
        uint256 id = _grant();
        vm.expectRevert(abi.encodeWithSelector(Collection.AmountOutsideRequest.selector, 0, AMOUNT));
        _collect(id, 0);
        vm.expectRevert(abi.encodeWithSelector(Collection.AmountOutsideRequest.selector, AMOUNT + 1, AMOUNT));
        _collect(id, AMOUNT + 1);
        vm.expectRevert(abi.encodeWithSelector(RequestAgreements.WrongRequestKind.selector, id, false));
        _charge(id, 1);
    }

    function test_request_isPayableFromItsFirstSecondToItsLast() public {
        RequestData memory data = RequestData(true, START + 20, START + 10, AMOUNT, payee, address(token));
        vm.startPrank(payer);
        uint256[3] memory ids =
            [requests.setRequestSession(data), requests.setRequestSession(data), requests.setRequestSession(data)];
        vm.stopPrank();
        vm.warp(START + 9);
        _expectNotDue(ids[0], START + 10);
        _collect(ids[0], 1);
        vm.warp(START + 10);
        _collect(ids[0], 1);
        vm.warp(START + 20);
        _collect(ids[1], 1);
        vm.warp(START + 21);
        vm.expectRevert(_wrongStatus(ids[2], Status.Expired));
        _collect(ids[2], 1);
    }

    function testFuzz_subscription_neitherDriftsNorCatchesUp(uint32 period, uint16 missed, uint32 late) public {
        period = uint32(bound(period, 1, type(uint32).max >> 1));
        vm.prank(payer);
        uint256 id = requests.setRecurringRequestSession(
            RecurringRequest(true, AMOUNT, period, type(uint48).max, START, payee, address(token))
        );
        uint256 next = START + (uint256(missed) + 1) * period;
        vm.warp(next - period + late % period);
        _charge(id, AMOUNT - 1);
        vm.warp(next - 1);
        _expectNotDue(id, next);
        _charge(id, 1);
        vm.warp(next);
        _charge(id, AMOUNT);
        assertEq(token.balanceOf(payee), 2 * AMOUNT - 1);
    }

    function test_askedSubscription_countsFromItsApproval() public {
        vm.prank(payee);
        uint256 id = requests.newRecurringRequest(AMOUNT, PERIOD, END, payer, address(token));
        vm.warp(START + PERIOD - 1);
        vm.prank(payer);
        requests.approveRecurringRequest(id);
        _charge(id, AMOUNT);
        vm.warp(START + PERIOD);
        _expectNotDue(id, START + 2 * PERIOD - 1);
        _charge(id, AMOUNT);
    }

    function test_subscription_stopsAtItsEnd() public {
        (uint256 charged, uint256 missed) = (_subscribe(), _subscribe());
        vm.warp(END);
        _charge(charged, AMOUNT);
        _assertStatus(charged, Status.Completed);
        vm.warp(END + 1);
        vm.expectRevert(_wrongStatus(missed, Status.Expired));
        _charge(missed, AMOUNT);
    }

    function test_subscription_whoseNextPeriodDoesNotFitTheClock_isPaidOnce() public {
        uint48 longest = type(uint48).max;
        vm.prank(payer);
        uint256 id =
            requests.setRecurringRequestSession(RecurringRequest(true, 1, longest, longest, 0, payee, address(0)));
        _charge(id, 1);
        _assertStatus(id, Status.Completed);
    }

    function test_keeper_needsThePayeesLeave_andTakesAllForThePayee() public {
        uint256 id = _subscribe();
        bytes memory notThePayee = abi.encodeWithSelector(Collection.NotThePayee.selector, id, address(this));
        vm.expectRevert(notThePayee);
        requests.execRecurringRequest(payer, id, AMOUNT);
        vm.expectRevert(notThePayee);
        requests.setOpenCollection(payer, id, true);

        vm.prank(payee);
        requests.setOpenCollection(payer, id, true);
        vm.expectRevert(abi.encodeWithSelector(Collection.FullAmountRequired.selector, 1, AMOUNT));
        requests.execRecurringRequest(payer, id, 1);
        requests.execRecurringRequest(payer, id, AMOUNT);
        assertEq(token.balanceOf(payee), AMOUNT);

        vm.prank(payee);
        requests.setOpenCollection(payer, id, false);
        skip(PERIOD);
        vm.expectRevert(notThePayee);
        requests.execRecurringRequest(payer, id, AMOUNT);
    }

    function test_everyToken_failsWithoutUsingThePeriod_thenTakesExactlyTheAmount() public {
        for (uint8 i; i < uint8(QuirkyToken.Quirk.FeeOnTop); ++i) {
            QuirkyToken.Quirk quirk = QuirkyToken.Quirk(i);
            token = _token(quirk);
            uint256 id = _subscribe();
            vm.expectRevert(
                quirk == QuirkyToken.Quirk.ReturnsFalse
                    ? abi.encodeWithSelector(AccountOrders.TransferRefused.selector, token)
                    : abi.encodeWithSelector(QuirkyToken.Refused.selector)
            );
            _charge(id, AMOUNT);

            token.mint(payer, 1000);
            _charge(id, AMOUNT);
            assertEq(token.balanceOf(payer), 1000 - AMOUNT);
            assertEq(token.balanceOf(payee), quirk == QuirkyToken.Quirk.FeeFromAmount ? 90 : AMOUNT);
        }
    }

    function test_tokenWithAFeeOnTop_isRefused() public {
        token = _token(QuirkyToken.Quirk.FeeOnTop);
        token.mint(payer, 1000);
        uint256 id = _grant();
        vm.expectRevert(abi.encodeWithSelector(AccountOrders.WrongAmountMoved.selector, token, AMOUNT, 1000, 890));
        _collect(id, AMOUNT);
    }

    function test_payee_cannotCollectAgainWhileBeingPaid() public {
        CallingPayee calling = new CallingPayee(address(requests));
        payee = address(calling);
        uint256 id = _subscribe(payee, address(0));
        calling.arm(abi.encodeCall(requests.execRecurringRequest, (payer, id, AMOUNT)));
        _charge(id, AMOUNT);
        assertEq(payee.balance, AMOUNT);
        assertEq(calling.reply(), abi.encodeWithSignature("ReentrancyGuardReentrantCall()"));
    }

    function test_tokenThatLaterBecomesAModule_isNotCalled() public {
        address module = _mock("MockExecutor");
        uint256 id = _grant(payee, module);
        _install(EXECUTOR, module, "");
        vm.expectRevert(abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, module));
        _collect(id, 1);
    }

    function _expectNotDue(uint256 id, uint256 dueAt) private {
        vm.expectRevert(abi.encodeWithSelector(Collection.PaymentNotDue.selector, id, dueAt));
    }
}
