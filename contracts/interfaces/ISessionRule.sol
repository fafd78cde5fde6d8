// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Limit} from "../libraries/Limit.sol";

/// @notice A session validation module: it decides whether one call is within one leaf of a session.
/// @dev It runs during validation, so it must obey ERC-7562. The validator has already refused calls to the account, to
/// address zero, to itself and to the EntryPoint, and it counts the call's value. A rule that admits targets which the
/// grant does not name as tokens must keep the session away from the account's modules.
interface ISessionRule {
    /// @notice Reverts to refuse the call.
    /// @param sessionKeyData The leaf's settings.
    /// @return amount How much of the token at `target` the call spends or approves.
    /// @return limit The limit that `amount` counts against.
    function validateSessionUserOp(
        address account,
        address target,
        uint256 value,
        bytes calldata callData,
        bytes calldata sessionKeyData
    ) external view returns (uint256 amount, Limit limit);
}
