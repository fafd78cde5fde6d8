// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AutomationModule} from "../../../contracts/automation/AutomationModule.sol";
import {
    RecurringRequest,
    RequestData,
    RequestView,
    Status,
    Terms
} from "../../../contracts/automation/requests/PaymentRequest.sol";
import {RequestAgreements as Agreements} from "../../../contracts/automation/requests/RequestAgreements.sol";
import {RequestStore} from "../../../contracts/automation/requests/RequestStore.sol";
import {ProtectedTargets} from "../../../contracts/libraries/ProtectedTargets.sol";
import {MockRecoveryModule} from "../../mocks/MockRecoveryModule.sol";
import {EXECUTOR, VALIDATOR} from "../../utils/Encode.sol";
import {RequestTest} from "./RequestTest.sol";

abstract contract AgreementCases is RequestTest {
    function test_request_mayPrecedeTheAccount_butApprovalNeedsTheExecutor() public {
        uint256 snapshot = vm.snapshotState();
        address future = factory.createAccount(owner, 1);
        vm.revertToState(snapshot);
        payer = future;
        uint256 id = _ask();

        _use(factory.createAccount(owner, 1));
        vm.expectRevert(abi.encodeWithSelector(AutomationModule.ExecutorNotInstalled.selector, payer));
        _approve(id);
        _install(EXECUTOR, address(requests), "");
        _approve(id);
        _assertStatus(id, Status.Approved);
    }

    function test_request_andItsApproval_areAnnounced() public {
        Terms memory terms = Terms(payee, START + 5, END, address(token), 0, AMOUNT);
        uint256 id = requests.nextRequestId(payee, payer, terms);
        vm.expectEmit();
        emit Agreements.RequestCreated(payer, payee, id, terms);
        vm.prank(payee);
        requests.newRequest(END, START + 5, AMOUNT, payer, address(token));
        vm.expectEmit();
        emit Agreements.RequestApproved(payer, payee, id, START + 5);
        _approve(id);
    }

    function test_id_commitsToEveryTerm_thePayer_andTheChain() public {
        Terms memory terms = Terms(payee, 0, END, address(token), 0, AMOUNT);
        uint256 id = requests.nextRequestId(payee, payer, terms);
        for (uint256 word; word < 6; ++word) {
            bytes memory changed = abi.encode(terms);
            changed[word * 32 + 31] ^= 0x01;
            assertNotEq(requests.nextRequestId(payee, payer, abi.decode(changed, (Terms))), id);
        }
        assertNotEq(requests.nextRequestId(payee, other, terms), id);

        requests.newRequest(END, 0, AMOUNT, payer, address(token));
        assertEq(_ask(), id, "a stranger's request moved the id");
        assertNotEq(_ask(), id, "a second invoice replaced the first");
        id = requests.nextRequestId(payee, payer, terms);
        vm.chainId(2);
        assertNotEq(requests.nextRequestId(payee, payer, terms), id);
    }

    function test_request_refusesEmptyTerms() public {
        vm.expectRevert(Agreements.ZeroRequestAmount.selector);
        requests.newRequest(END, 0, 0, payer, address(0));
        vm.expectRevert(Agreements.ZeroPayer.selector);
        requests.newRequest(END, 0, 1, address(0), address(0));
        vm.expectRevert(abi.encodeWithSelector(Agreements.EmptyRequestWindow.selector, END + 1, END));
        requests.newRequest(END, END + 1, 1, payer, address(0));
        // What someone would pass who took the limit for a duration.
        vm.expectRevert(abi.encodeWithSelector(Agreements.EmptyRequestWindow.selector, 0, 365 days));
        requests.newRecurringRequest(1, PERIOD, 365 days, payer, address(0));
        vm.expectRevert(Agreements.ZeroRequestPeriod.selector);
        requests.newRecurringRequest(1, 0, END, payer, address(0));
        vm.expectRevert(Agreements.ZeroRequestPeriod.selector);
        requests.setRecurringRequestSession(RecurringRequest(false, 1, 0, END, 0, payee, address(0)));
    }

    function test_payeeAndToken_areNeverProtectedTargets() public {
        address module = _install(EXECUTOR, _mock("MockExecutor"), "");
        address[6] memory targets =
            [payer, address(requests), deployed.entryPoint, deployed.entryPointV08, module, address(0)];
        for (uint256 i; i < targets.length; ++i) {
            bytes memory refusal = abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, targets[i]);
            vm.expectRevert(refusal);
            _grant(targets[i], address(token));
            if (targets[i] == address(0)) continue;
            vm.expectRevert(refusal);
            _subscribe(payee, targets[i]);
        }
    }

    function test_approval_isThePayersAlone_onceOnly_andOfTheRightKind() public {
        uint256 id = _ask();
        vm.expectRevert(abi.encodeWithSelector(RequestStore.UnknownRequest.selector, payee, id));
        vm.prank(payee);
        requests.approveRequest(id);
        vm.expectRevert(abi.encodeWithSelector(Agreements.WrongRequestKind.selector, id, false));
        vm.prank(payer);
        requests.approveRecurringRequest(id);
        _approve(id);
        vm.expectRevert(_wrongStatus(id, Status.Approved));
        _approve(id);
    }

    function test_grant_mayWaitForApproval_untilItExpires() public {
        vm.prank(payer);
        uint256 id = requests.setRequestSession(RequestData(false, END, 0, AMOUNT, payee, address(token)));
        vm.expectRevert(_wrongStatus(id, Status.Pending));
        _collect(id, 1);
        vm.warp(END + 1);
        vm.expectRevert(_wrongStatus(id, Status.Expired));
        _approve(id);
    }

    function test_rejection_isFinal() public {
        uint256 id = _ask();
        vm.expectEmit();
        emit Agreements.RequestRejected(payer, payee, id);
        vm.prank(payer);
        requests.rejectRequest(id);
        vm.expectRevert(_wrongStatus(id, Status.Rejected));
        _approve(id);
        vm.expectRevert(_wrongStatus(id, Status.Rejected));
        _cancel(payee, id);
    }

    function test_cancellation_isForEitherParty_andFinal() public {
        (uint256 pending, uint256 running) = (_ask(), _subscribe());
        vm.expectRevert(abi.encodeWithSelector(Agreements.NotAPartyToRequest.selector, running, other));
        _cancel(other, running);
        _cancel(payee, pending);
        vm.expectEmit();
        emit Agreements.RequestCancelled(payer, payee, running, payer);
        _cancel(payer, running);
        // The payee has got in first, which must not fail the payer's batch.
        _cancel(payer, pending);

        vm.expectRevert(_wrongStatus(pending, Status.Cancelled));
        _approve(pending);
        vm.expectRevert(_wrongStatus(running, Status.Cancelled));
        _charge(running, 1);
    }

    function test_approvals_outliveTheValidator_butNotTheExecutor() public {
        (uint256 id, uint256 pending) = (_grant(), _ask());
        _reinstall(VALIDATOR);
        _assertStatus(id, Status.Approved);

        vm.prank(owner);
        account.uninstallModule(EXECUTOR, address(requests), "");
        _assertStatus(id, Status.Lapsed);
        _install(EXECUTOR, address(requests), "");
        vm.expectRevert(_wrongStatus(id, Status.Lapsed));
        _collect(id, 1);
        vm.expectRevert(_wrongStatus(id, Status.Lapsed));
        _approve(id);
        assertEq(_approvedCount(), 0);
        _assertStatus(pending, Status.Pending);
    }

    function test_approvals_outliveARecovery_whichRemovesTheValidator() public {
        uint256 id = _grant();
        MockRecoveryModule(_install(EXECUTOR, _mock("MockRecoveryModule"), "")).recover(payer, other, address(0), "");
        assertFalse(account.isModuleInstalled(VALIDATOR, address(requests), ""));
        _collect(id, AMOUNT);
        assertEq(token.balanceOf(payee), AMOUNT);
    }

    function test_approvals_endOnReinstall_evenIfTheCleanupFailed() public {
        uint256 id = _grant();
        vm.mockCallRevert(address(requests), abi.encodeCall(requests.onUninstall, ("")), "");
        vm.prank(owner);
        account.forceUninstallModule(EXECUTOR, address(requests), "");
        _install(EXECUTOR, address(requests), "");
        _assertStatus(id, Status.Lapsed);
    }

    function test_approvedList_holdsOnlyWhatThePayerApprovedAndHasNotEnded() public {
        (uint256 paid, uint256 cancelled, uint256 live) = (_grant(), _grant(), _subscribe());
        _ask();
        _collect(paid, 1);
        _cancel(payee, cancelled);
        (RequestView[] memory page, uint256 total) = requests.getApprovedRequests(payer, 0, 10);
        assertEq(total, 1);
        assertEq(page[0].id, live);

        vm.warp(END + 1);
        _assertStatus(live, Status.Expired);
        _cancel(payer, live);
        assertEq(_approvedCount(), 0);
    }

    function testFuzz_lists_arePaged(uint256 offset, uint256 limit) public {
        uint256[4] memory ids = [_ask(), _grant(), _subscribe(), _ask()];
        if (offset % 8 != 0) offset %= 6;
        (RequestView[] memory byPayer, uint256 total) = requests.getRequestsByPayer(payer, offset, limit);
        (RequestView[] memory byPayee,) = requests.getRequestsByPayee(payee, offset, limit);
        assertEq(total, 4);
        assertEq(abi.encode(byPayer), abi.encode(byPayee));
        uint256 count;
        for (uint256 i = offset; i < 4 && count < limit; ++i) {
            assertEq(byPayer[count++].id, ids[i]);
        }
        assertEq(byPayer.length, count);
    }

    function _approve(uint256 id) private {
        vm.prank(payer);
        requests.approveRequest(id);
    }

    function _reinstall(uint256 moduleType) private {
        vm.prank(owner);
        account.uninstallModule(moduleType, address(requests), "");
        _install(moduleType, address(requests), "");
    }

    function _approvedCount() private view returns (uint256 total) {
        (, total) = requests.getApprovedRequests(payer, 0, 0);
    }
}
