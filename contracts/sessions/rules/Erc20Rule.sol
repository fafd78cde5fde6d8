// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

import {ISessionRule} from "../../interfaces/ISessionRule.sol";
import {AbiSlice} from "../../libraries/AbiSlice.sol";
import {Limit} from "../../libraries/Limit.sol";

/// @notice Lets a session transfer one token, and approve it to named spenders, under one limit.
/// @dev Its data is `token(20) ‖ limit(32) ‖ recipientCount(1) ‖ recipients(20 each) ‖ spenders(20 each)`. No recipients
/// means anyone; no spenders means no approvals. A call counts at the amount that it names, whatever the token then does.
contract Erc20Rule is ISessionRule {
    using AbiSlice for bytes;

    error WrongToken(address target);
    /// @notice Only `transfer` and `approve`, with no value, can be counted.
    error NotATransferOrApproval(bytes4 selector);
    error RecipientNotAllowed(address recipient);
    error SpenderNotAllowed(address spender);

    function validateSessionUserOp(address, address target, uint256 value, bytes calldata callData, bytes calldata rule)
        external
        pure
        returns (uint256, Limit)
    {
        if (target != address(bytes20(rule))) revert WrongToken(target);
        bytes4 selector;
        (selector, callData) = callData.splitSelector();
        if (value != 0 || (selector != IERC20.transfer.selector && selector != IERC20.approve.selector)) {
            revert NotATransferOrApproval(selector);
        }
        _requireNamed(rule[52:], selector == IERC20.approve.selector, callData.addressAt(0));
        return (callData.wordAt(1), Limit.wrap(uint256(bytes32(rule[20:52]))));
    }

    function _requireNamed(bytes calldata lists, bool isApproval, address party) private pure {
        uint256 split = 1 + 20 * uint256(uint8(lists[0]));
        if (isApproval) {
            if (!_contains(lists[split:], party)) revert SpenderNotAllowed(party);
        } else if (split != 1 && !_contains(lists[1:split], party)) {
            revert RecipientNotAllowed(party);
        }
    }

    function _contains(bytes calldata list, address wanted) private pure returns (bool) {
        for (uint256 i; i + 20 <= list.length; i += 20) {
            if (address(bytes20(list[i:])) == wanted) return true;
        }
        return false;
    }
}
