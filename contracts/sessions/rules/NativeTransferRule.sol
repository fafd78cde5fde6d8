// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ISessionRule} from "../../interfaces/ISessionRule.sol";
import {Limit} from "../../libraries/Limit.sol";
import {ProtectedTargets} from "../../libraries/ProtectedTargets.sol";

/// @notice Lets a session send the native coin with no calldata. The session's native limit bounds the amount.
/// @dev Its data is `abi.encode(address[] recipients)`. No recipients means anyone.
contract NativeTransferRule is ISessionRule {
    error NotAPlainTransfer();
    error RecipientNotAllowed(address recipient);

    function validateSessionUserOp(
        address account,
        address target,
        uint256,
        bytes calldata callData,
        bytes calldata rule
    ) external view returns (uint256, Limit) {
        if (callData.length != 0) revert NotAPlainTransfer();
        address[] memory recipients = abi.decode(rule, (address[]));
        bool allowed = recipients.length == 0;
        for (uint256 i; i < recipients.length; ++i) {
            if (recipients[i] == target) allowed = true;
        }
        if (!allowed) revert RecipientNotAllowed(target);
        ProtectedTargets.requireNoModule(account, target);
        return (0, Limit.wrap(0));
    }
}
