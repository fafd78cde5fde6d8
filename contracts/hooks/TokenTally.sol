// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {AbiSlice} from "../libraries/AbiSlice.sol";
import {CallList} from "../libraries/AccountCalls.sol";

/// @dev What one execution says that it does with one token.
/// @param named The sum of its transfers and approvals.
/// @param approvals Has unused entries of amount zero.
struct TokenTally {
    address token;
    uint256 balanceBefore;
    uint256 named;
    Approval[] approvals;
}

struct Approval {
    address spender;
    uint256 amount;
}

/// @notice Compares the amounts that an account's calls name with what the token then does.
library TokenTallyLib {
    /// @notice The token does not answer `balanceOf` or `allowance`, so its spending cannot be measured.
    error TokenUnreadable(address token);

    /// @param calls Any call to the token must be `transfer` or `approve`.
    function open(address account, address token, CallList calls) internal view returns (TokenTally memory tally) {
        tally.token = token;
        tally.balanceBefore = _read(token, abi.encodeCall(IERC20.balanceOf, (account)));
        for (uint256 i; i < calls.count(); ++i) {
            (address target,, bytes calldata data) = calls.callAt(i);
            if (target != token) continue;
            uint256 amount = AbiSlice.wordAt(data[4:], 1);
            tally.named = Math.saturatingAdd(tally.named, amount);
            if (bytes4(data) != IERC20.approve.selector) continue;
            if (tally.approvals.length == 0) tally.approvals = new Approval[](calls.count());
            tally.approvals[i] = Approval(AbiSlice.addressAt(data[4:], 0), amount);
        }
    }

    /// @return What the execution cost beyond the amounts that it named.
    /// @dev The cost is what has left, plus what its approvals still let leave. So an approval that was used at once
    /// counts once, and one that was not cannot hide a fee.
    function excess(TokenTally memory tally, address account) internal view returns (uint256) {
        uint256 balance = _read(tally.token, abi.encodeCall(IERC20.balanceOf, (account)));
        uint256 cost = Math.saturatingSub(tally.balanceBefore, balance);
        for (uint256 i; i < tally.approvals.length; ++i) {
            Approval memory approval = tally.approvals[i];
            if (approval.amount == 0) continue;
            uint256 unused = _read(tally.token, abi.encodeCall(IERC20.allowance, (account, approval.spender)));
            cost += Math.min(unused, approval.amount);
        }
        return Math.saturatingSub(cost, tally.named);
    }

    function _read(address token, bytes memory query) private view returns (uint256) {
        (bool answered, bytes32 answer,) = LowLevelCall.staticcallReturn64Bytes(token, query);
        if (!answered || LowLevelCall.returnDataSize() < 32) revert TokenUnreadable(token);
        return uint256(answer);
    }
}
