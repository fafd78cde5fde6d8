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
        returns (uint256 amount, Limit limit)
    {
        uint256 recipientCount;
        {
            uint256 token;
            (token, limit, recipientCount) = _readHead(rule);
            if (uint160(target) != token) revert WrongToken(target);
        }
        bool isApproval;
        {
            bytes4 selector;
            (selector, callData) = callData.splitSelector();
            isApproval = selector == IERC20.approve.selector;
            if (value != 0 || !(isApproval || selector == IERC20.transfer.selector)) {
                revert NotATransferOrApproval(selector);
            }
        }
        address party;
        (party, amount) = _partyAndAmount(callData);
        if (isApproval) {
            if (!_contains(rule[_spendersStart(rule):], party)) revert SpenderNotAllowed(party);
        } else if (recipientCount != 0 && !_contains(rule[53:_spendersStart(rule)], party)) {
            revert RecipientNotAllowed(party);
        }
    }

    function _readHead(bytes calldata rule) private pure returns (uint256 token, Limit limit, uint256 recipientCount) {
        if (rule.length < 53) revert AbiSlice.MalformedCalldata();
        assembly ("memory-safe") {
            token := shr(96, calldataload(rule.offset))
            limit := calldataload(add(rule.offset, 20))
            recipientCount := byte(0, calldataload(add(rule.offset, 52)))
        }
    }

    function _partyAndAmount(bytes calldata arguments) private pure returns (address party, uint256 amount) {
        bool fits;
        assembly ("memory-safe") {
            party := calldataload(arguments.offset)
            amount := calldataload(add(arguments.offset, 32))
            fits := and(gt(arguments.length, 63), iszero(shr(160, party)))
        }
        if (!fits) revert AbiSlice.MalformedCalldata();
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
