// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";

import {ProtectedTargets} from "../../libraries/ProtectedTargets.sol";
import {AccountOrders} from "../AccountOrders.sol";
import {PaymentRequest, RecurringRequest, RequestData, Status, Terms} from "./PaymentRequest.sol";
import {RequestStore} from "./RequestStore.sol";

/// @notice How a payer and a payee make a request, agree on it and end it.
abstract contract RequestAgreements is RequestStore {
    using EnumerableSet for EnumerableSet.UintSet;

    event RequestCreated(address indexed payer, address indexed payee, uint256 indexed id, Terms terms);
    /// @param dueAt The first second at which it can be collected.
    event RequestApproved(address indexed payer, address indexed payee, uint256 indexed id, uint48 dueAt);
    event RequestRejected(address indexed payer, address indexed payee, uint256 indexed id);
    event RequestCancelled(address indexed payer, address indexed payee, uint256 indexed id, address by);

    error ZeroPayer();
    error ZeroRequestAmount();
    error ZeroRequestPeriod();
    /// @notice The request ends before it starts, or has ended already.
    error EmptyRequestWindow(uint48 validAfter, uint48 validUntil);
    /// @notice A function for one-time requests was given a subscription, or the reverse.
    error WrongRequestKind(uint256 id, bool isRecurring);
    error NotAPartyToRequest(uint256 id, address caller);

    /// @notice Asks for one payment to the caller.
    /// @param receiver Who receives the request, and so is to pay. It need not exist yet.
    function newRequest(uint48 validUntil, uint48 validAfter, uint256 amount, address receiver, address token)
        external
        returns (uint256 id)
    {
        return _create(receiver, Terms(msg.sender, validAfter, validUntil, token, 0, amount));
    }

    /// @notice Asks for a subscription in favour of the caller. Its first period starts when it is approved.
    /// @param timeLimit The last second: a timestamp, not a duration.
    /// @param receiver Who receives the request, and so is to pay. It need not exist yet.
    function newRecurringRequest(
        uint256 allowedAmount,
        uint48 timePeriod,
        uint48 timeLimit,
        address receiver,
        address token
    ) external returns (uint256 id) {
        if (timePeriod == 0) revert ZeroRequestPeriod();
        return _create(receiver, Terms(msg.sender, 0, timeLimit, token, timePeriod, allowedAmount));
    }

    /// @notice Grants one payment from the caller, unasked.
    function setRequestSession(RequestData calldata data) external returns (uint256 id) {
        Terms memory terms = Terms(data.receiver, data.validAfter, data.validUntil, data.tokenAddr, 0, data.maxAmount);
        id = _create(msg.sender, terms);
        if (data.isApproved) _approve(id, false);
    }

    /// @notice Grants a subscription from the caller, unasked.
    function setRecurringRequestSession(RecurringRequest calldata data) external returns (uint256 id) {
        if (data.timePeriod == 0) revert ZeroRequestPeriod();
        Terms memory terms = Terms(
            data.receiver, data.nextInterval, data.timeLimit, data.tokenAddr, data.timePeriod, data.allowedAmount
        );
        id = _create(msg.sender, terms);
        if (data.isApproved) _approve(id, true);
    }

    function approveRequest(uint256 id) external {
        _approve(id, false);
    }

    function approveRecurringRequest(uint256 id) external {
        _approve(id, true);
    }

    /// @notice Turns down a pending request of either kind, for good.
    function rejectRequest(uint256 id) external {
        PaymentRequest storage request = _findWith(msg.sender, id, Status.Pending);
        _close(msg.sender, id, Status.Rejected);
        emit RequestRejected(msg.sender, request.terms.payee, id);
    }

    /// @notice Lets the payer or the payee end a request of either kind, for good. It may have expired.
    function cancelRequest(address payer, uint256 id) external {
        PaymentRequest storage request = _find(payer, id);
        address payee = request.terms.payee;
        if (msg.sender != payer && msg.sender != payee) revert NotAPartyToRequest(id, msg.sender);
        Status status = _timelessStatus(payer, request);
        if (!_isOutstanding(status)) {
            // Otherwise the payee could end it first, and so undo the rest of the payer's batch.
            if (msg.sender == payer) return;
            revert WrongRequestStatus(id, status);
        }
        _close(payer, id, Status.Cancelled);
        emit RequestCancelled(payer, payee, id, msg.sender);
    }

    /// @notice Ends all that the caller has approved, at a fixed cost.
    function cancelAllRequests() external {
        _startEpoch();
    }

    function _requireKind(PaymentRequest storage request, uint256 id, bool recurring) internal view {
        if ((request.terms.period != 0) != recurring) revert WrongRequestKind(id, !recurring);
    }

    function _requireNoModules(address payer, Terms storage terms) internal view {
        ProtectedTargets.requireNoModule(payer, terms.payee);
        if (terms.token != AccountOrders.NATIVE) ProtectedTargets.requireNoModule(payer, terms.token);
    }

    function _create(address payer, Terms memory terms) private returns (uint256 id) {
        if (payer == address(0)) revert ZeroPayer();
        if (terms.amount == 0) revert ZeroRequestAmount();
        if (terms.validUntil < terms.validAfter || terms.validUntil < block.timestamp) {
            revert EmptyRequestWindow(terms.validAfter, terms.validUntil);
        }
        ProtectedTargets.requireOrdinary(payer, terms.payee);
        if (terms.token != AccountOrders.NATIVE) ProtectedTargets.requireOrdinary(payer, terms.token);
        id = _store(payer, terms);
        emit RequestCreated(payer, terms.payee, id, terms);
    }

    function _approve(uint256 id, bool recurring) private {
        PaymentRequest storage request = _findWith(msg.sender, id, Status.Pending);
        _requireKind(request, id, recurring);
        _requireInstalled(msg.sender);
        _requireNoModules(msg.sender, request.terms);

        uint48 start = request.terms.validAfter;
        // Counted from the request instead, a late approval would allow two charges in quick succession.
        if (recurring && start == 0) start = uint48(block.timestamp);
        uint32 epoch = epochOf[msg.sender];
        (request.status, request.epoch, request.start, request.dueAt) = (Status.Approved, epoch, start, start);
        _approved[msg.sender][epoch].add(id);
        emit RequestApproved(msg.sender, request.terms.payee, id, start);
    }
}
