// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IOracleEntrypoint} from "../../contracts/interfaces/IOracleEntrypoint.sol";

/// @notice Asks for each payment again while it is being paid.
contract RepeatWithdrawer {
    receive() external payable {
        try IOracleEntrypoint(msg.sender).withdraw(msg.value) {} catch {}
    }
}
