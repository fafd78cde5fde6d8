// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";

import {IEmailRecoveryCommandHandler} from "../../../interfaces/IEmailRecoveryCommandHandler.sol";
import {CommandTemplates} from "../CommandTemplates.sol";

/// @notice A handler with one template of each kind. The account fills the first blank, and a vote's hash the last.
abstract contract CommandHandler is IEmailRecoveryCommandHandler {
    error InvalidTemplateIndex(uint256 templateIdx);
    error InvalidCommandParams(uint256 count, uint256 expected);
    /// @notice A hash is `0x` and 64 hex digits.
    error MalformedHash(string word);

    /// @inheritdoc IEmailRecoveryCommandHandler
    function validateAcceptanceCommand(uint256 templateIdx, bytes[] memory commandParams)
        external
        view
        returns (address)
    {
        return extractRecoveredAccountFromAcceptanceCommand(commandParams, templateIdx);
    }

    /// @inheritdoc IEmailRecoveryCommandHandler
    function extractRecoveredAccountFromAcceptanceCommand(bytes[] memory commandParams, uint256 templateIdx)
        public
        view
        returns (address)
    {
        _requireShape(templateIdx, commandParams, 1);
        return _accountIn(commandParams[0]);
    }

    /// @inheritdoc IEmailRecoveryCommandHandler
    function extractRecoveredAccountFromRecoveryCommand(bytes[] memory commandParams, uint256 templateIdx)
        public
        view
        returns (address)
    {
        _requireShape(templateIdx, commandParams, _recoveryBlanks());
        return _accountIn(commandParams[0]);
    }

    /// @inheritdoc IEmailRecoveryCommandHandler
    function validateRecoveryCommand(uint256 templateIdx, bytes[] memory commandParams)
        public
        view
        virtual
        returns (address)
    {
        parseRecoveryDataHash(templateIdx, commandParams);
        return _accountIn(commandParams[0]);
    }

    /// @inheritdoc IEmailRecoveryCommandHandler
    function parseRecoveryDataHash(uint256 templateIdx, bytes[] memory commandParams) public pure returns (bytes32) {
        _requireShape(templateIdx, commandParams, _recoveryBlanks());
        return _hashIn(commandParams[commandParams.length - 1]);
    }

    function _accountIn(bytes memory param) internal view virtual returns (address) {
        return abi.decode(param, (address));
    }

    function _recoveryBlanks() internal pure virtual returns (uint256) {
        return 2;
    }

    function _hashIn(bytes memory param) internal pure returns (bytes32) {
        string memory word = abi.decode(param, (string));
        (bool valid, uint256 value) = CommandTemplates.tryParseHex(word, 64);
        if (!valid) revert MalformedHash(word);
        return bytes32(value);
    }

    function _onlyTemplate(string memory sentence) internal pure returns (string[][] memory templates) {
        templates = new string[][](1);
        templates[0] = LibString.split(sentence, " ");
    }

    function _requireShape(uint256 templateIdx, bytes[] memory commandParams, uint256 blanks) private pure {
        if (templateIdx != 0) revert InvalidTemplateIndex(templateIdx);
        if (commandParams.length != blanks) revert InvalidCommandParams(commandParams.length, blanks);
    }
}
