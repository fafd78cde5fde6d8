// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CommandHandler} from "./CommandHandler.sol";

/// @notice The universal commands. They name the account, and leave the owner change to the hash.
contract EmailRecoveryCommandHandler is CommandHandler {
    function acceptanceCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate("Accept guardian request for {ethAddr}");
    }

    function recoveryCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate("Recover account {ethAddr} using recovery hash {string}");
    }
}
