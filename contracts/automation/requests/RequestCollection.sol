// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccountOrders} from "../AccountOrders.sol";
import {PaymentRequest, Status, Terms} from "./PaymentRequest.sol";
import {RequestAgreements} from "./RequestAgreements.sol";

/// @notice Pays approved requests: once each, or once in each period.
/// @dev The payee may take less than the amount, and so may the payer's account, which is the caller in the payee's user
/// operation. The rest is not carried over.
abstract contract RequestCollection is RequestAgreements {
    /// @param nextDueAt Zero if this was the last payment.
    event PaymentCollected(
        address indexed payer,
        address indexed payee,
        uint256 indexed id,
        address token,
        uint256 amount,
        uint48 nextDueAt
    );
    event OpenCollectionSet(address indexed payer, address indexed payee, uint256 indexed id, bool isOpen);

    error NotThePayee(uint256 id, address caller);
    error PaymentNotDue(uint256 id, uint48 dueAt);
    /// @notice A collection takes from 1 to `maximum`.
    error AmountOutsideRequest(uint256 amount, uint256 maximum);
    /// @notice Someone who collects for the payee must take it all, or a single wei would use up the payment.
    error FullAmountRequired(uint256 amount, uint256 required);

    function execRequest(address payer, uint256 id, uint256 amount) external {
        _collect(payer, id, amount, false);
    }

    function execRecurringRequest(address payer, uint256 id, uint256 amount) external {
        _collect(payer, id, amount, true);
    }

    /// @notice Lets the payee allow anyone, such as a keeper, to collect the full amount for it.
    function setOpenCollection(address payer, uint256 id, bool isOpen) external {
        PaymentRequest storage request = _find(payer, id);
        if (msg.sender != request.terms.payee) revert NotThePayee(id, msg.sender);
        request.isOpen = isOpen;
        emit OpenCollectionSet(payer, msg.sender, id, isOpen);
    }

    function _requireWithin(Terms storage terms, uint256 amount) internal view {
        if (amount == 0 || amount > terms.amount) revert AmountOutsideRequest(amount, terms.amount);
    }

    function _collect(address payer, uint256 id, uint256 amount, bool recurring) private locks(payer) {
        PaymentRequest storage request = _findWith(payer, id, Status.Approved);
        Terms storage terms = request.terms;
        _requireKind(request, id, recurring);
        _requireWithin(terms, amount);
        if (msg.sender != terms.payee && msg.sender != payer) {
            if (!request.isOpen) revert NotThePayee(id, msg.sender);
            if (amount != terms.amount) revert FullAmountRequired(amount, terms.amount);
        }
        if (block.timestamp < request.dueAt) revert PaymentNotDue(id, request.dueAt);
        // Again, since the account may have installed either one after it approved.
        _requireNoModules(payer, terms);

        uint48 nextDueAt = _nextDueAt(request);
        if (nextDueAt == 0) _close(payer, id, Status.Completed);
        else request.dueAt = nextDueAt;
        emit PaymentCollected(payer, terms.payee, id, terms.token, amount, nextDueAt);
        AccountOrders.pay(payer, terms.token, terms.payee, amount);
    }

    /// @return The start of the period after the present one, or zero if there is none.
    function _nextDueAt(PaymentRequest storage request) private view returns (uint48) {
        uint256 period = request.terms.period;
        if (period == 0) return 0;
        uint256 next = block.timestamp + period - (block.timestamp - request.start) % period;
        return next > request.terms.validUntil ? 0 : uint48(next);
    }
}
