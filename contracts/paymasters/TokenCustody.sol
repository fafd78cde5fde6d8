// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SlotDerivation} from "@openzeppelin/contracts/utils/SlotDerivation.sol";
import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

import {OperatedPaymaster} from "./OperatedPaymaster.sol";

/// @notice Keeps apart the token paymaster's earnings, the prepayments of running operations, and unpaid refunds.
abstract contract TokenCustody is OperatedPaymaster {
    using SafeTransferLib for address;
    using TransientSlot for *;

    bytes32 private constant PREPAID_SLOT = keccak256("mortise.paymaster.prepaid");

    mapping(address token => mapping(address account => uint256)) public refundOwed;
    mapping(address token => uint256) public totalRefundsOwed;

    event RefundDeferred(address indexed token, address indexed account, uint256 amount);
    event RefundClaimed(address indexed token, address indexed account, address to, uint256 amount);
    event EarningsWithdrawn(address indexed token, address to, uint256 amount);

    /// @notice The account's balance or allowance is too low, or the token refuses it.
    error PrepaymentFailed(address token, address account, uint256 amount);
    /// @notice A transfer moved another amount than it was asked to, as one with a fee does.
    error InexactTransfer(address token, uint256 amount);
    error NoRefundOwed(address token, address account);
    error ExceedsEarnings(address token, uint256 amount, uint256 earnings);
    error CallerIsNotPaymaster(address caller);

    /// @notice Pays out the refunds that could not be sent to the caller.
    function claimRefund(address token, address to) external paysTo(to) {
        uint256 amount = refundOwed[token][msg.sender];
        if (amount == 0) revert NoRefundOwed(token, msg.sender);
        delete refundOwed[token][msg.sender];
        totalRefundsOwed[token] -= amount;
        emit RefundClaimed(token, msg.sender, to, amount);
        _pay(token, to, amount);
    }

    function withdrawEarnings(address token, address to, uint256 amount) external onlyOwner paysTo(to) {
        uint256 available = earnings(token);
        if (amount > available) revert ExceedsEarnings(token, amount, available);
        emit EarningsWithdrawn(token, to, amount);
        _pay(token, to, amount);
    }

    /// @dev For this contract alone. In a frame of its own, a refund has a gas limit and fails as a whole.
    function sendRefund(address token, address account, uint256 amount) external {
        if (msg.sender != address(this)) revert CallerIsNotPaymaster(msg.sender);
        _pay(token, account, amount);
    }

    /// @notice What the owner may withdraw.
    function earnings(address token) public view returns (uint256) {
        uint256 reserved = totalRefundsOwed[token] + _prepaid(token).tload();
        return FixedPointMathLib.zeroFloorSub(token.balanceOf(address(this)), reserved);
    }

    /// @dev Both sides are measured: a fee out of the amount would short the paymaster, and one on top would take the
    /// account past its maximum.
    function _takePrepayment(address token, address account, uint256 amount) internal {
        _prepaid(token).tstore(_prepaid(token).tload() + amount);
        (uint256 ours, uint256 theirs) = (token.balanceOf(address(this)), token.balanceOf(account));
        if (!token.trySafeTransferFrom(account, address(this), amount)) {
            revert PrepaymentFailed(token, account, amount);
        }
        if (token.balanceOf(address(this)) != ours + amount || token.balanceOf(account) + amount != theirs) {
            revert InexactTransfer(token, amount);
        }
    }

    function _releasePrepayment(address token, uint256 amount) internal {
        _prepaid(token).tstore(_prepaid(token).tload() - amount);
    }

    function _tryRefund(address token, address account, uint256 amount, uint256 gasLimit) internal returns (bool) {
        if (amount == 0) return true;
        try this.sendRefund{gas: gasLimit}(token, account, amount) {
            return true;
        } catch {
            return false;
        }
    }

    function _deferRefund(address token, address account, uint256 amount) internal {
        if (amount == 0) return;
        refundOwed[token][account] += amount;
        totalRefundsOwed[token] += amount;
        emit RefundDeferred(token, account, amount);
    }

    /// @dev A fee on top, which a token may bring in later, would come out of other people's money.
    function _pay(address token, address to, uint256 amount) private {
        uint256 before = token.balanceOf(address(this));
        token.safeTransfer(to, amount);
        if (token.balanceOf(address(this)) + amount < before) revert InexactTransfer(token, amount);
    }

    function _prepaid(address token) private pure returns (TransientSlot.Uint256Slot) {
        return SlotDerivation.deriveMapping(PREPAID_SLOT, token).asUint256();
    }
}
