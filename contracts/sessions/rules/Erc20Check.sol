// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

import {AbiSlice} from "../../libraries/AbiSlice.sol";
import {Limit} from "../../libraries/Limit.sol";

/// @notice Whether a call transfers one token, or approves it to a named spender, and for how much.
/// @dev The rule is `token(20) ‖ limit(32) ‖ recipientCount(1) ‖ recipients(20 each) ‖ spenders(20 each)`. No recipients
/// means anyone; no spenders means no approvals. A call counts at the amount that it names, whatever the token then does.
library Erc20Check {
    using AbiSlice for bytes;

    error WrongToken(address target);
    /// @notice Only `transfer` and `approve`, with no value, can be counted.
    error NotATransferOrApproval(bytes4 selector);
    error RecipientNotAllowed(address recipient);
    error SpenderNotAllowed(address spender);

    function run(address target, uint256 value, bytes calldata callData, bytes calldata rule)
        internal
        pure
        returns (uint256, Limit)
    {
        if (target != address(uint160(rule.wordAt(0) >> 96))) revert WrongToken(target);
        bytes4 selector;
        (selector, callData) = callData.splitSelector();
        bool isApproval = selector == IERC20.approve.selector;
        if (value != 0 || !(isApproval || selector == IERC20.transfer.selector)) {
            revert NotATransferOrApproval(selector);
        }
        address party = callData.addressAt(0);
        if (isApproval) {
            if (!_contains(rule[_spendersStart(rule):], party)) revert SpenderNotAllowed(party);
        } else if (rule[52] != 0 && !_contains(rule[53:_spendersStart(rule)], party)) {
            revert RecipientNotAllowed(party);
        }
        return (callData.wordAt(1), Limit.wrap(AbiSlice.wordAt(rule[20:], 0)));
    }

    function _spendersStart(bytes calldata rule) private pure returns (uint256) {
        return 53 + 20 * uint256(uint8(rule[52]));
    }

    function _contains(bytes calldata list, address wanted) private pure returns (bool) {
        for (uint256 i; i + 20 <= list.length; i += 20) {
            if (address(bytes20(list[i:])) == wanted) return true;
        }
        return false;
    }
}
