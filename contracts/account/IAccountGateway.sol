// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Grant} from "./state/Grant.sol";

/// @notice What the account asks of `AccountGateway`. These are not functions of the account.
interface IAccountGateway {
    /// @notice Reverts unless the caller may send `data` to the account directly.
    function authorizeDirectCall(bytes calldata data) external payable returns (Grant);
}
