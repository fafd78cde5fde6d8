// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ISafe} from "../../../interfaces/ISafe.sol";
import {ModuleTypes} from "../../../libraries/ModuleTypes.sol";
import {SafeOwners} from "../../SafeOwners.sol";
import {CommandHandler} from "./CommandHandler.sol";

/// @notice Commands for a Safe, in which the guardian reads which owner leaves and which one joins.
contract SafeRecoveryCommandHandler is CommandHandler {
    /// @notice A Safe takes neither zero, one, itself nor a present owner as a new owner.
    error InvalidNewOwner(address owner);

    function acceptanceCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate("Accept guardian request for {ethAddr}");
    }

    function recoveryCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate(
            "Recover account {ethAddr} from old owner {ethAddr} to new owner {ethAddr} using recovery hash {string}"
        );
    }

    /// @notice Returns the Safe that the command names, unless it would refuse the swap as it stands now.
    function validateRecoveryCommand(uint256 templateIdx, bytes[] memory commandParams)
        public
        view
        override
        returns (address safe)
    {
        safe = super.validateRecoveryCommand(templateIdx, commandParams);
        address oldOwner = abi.decode(commandParams[1], (address));
        address newOwner = abi.decode(commandParams[2], (address));
        if (!ModuleTypes.answersYes(safe, abi.encodeCall(ISafe.isOwner, (oldOwner)))) {
            revert SafeOwners.NotASafeOwner(safe, oldOwner);
        }
        if (newOwner <= address(1) || newOwner == safe || ISafe(safe).isOwner(newOwner)) {
            revert InvalidNewOwner(newOwner);
        }
    }

    function _recoveryBlanks() internal pure override returns (uint256) {
        return 4;
    }
}
