// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Gives the wording of guardians' commands, and says what a command in that wording means.
/// @dev A template is a list of words, in which `{ethAddr}` and `{string}` are blanks. `commandParams` holds what filled
/// the blanks, in order, as `abi.encode(address)` or `abi.encode(string)`. `templateIdx` says which template matched.
interface IEmailRecoveryCommandHandler {
    function acceptanceCommandTemplates() external pure returns (string[][] memory);

    function recoveryCommandTemplates() external pure returns (string[][] memory);

    function extractRecoveredAccountFromAcceptanceCommand(bytes[] memory commandParams, uint256 templateIdx)
        external
        view
        returns (address);

    function extractRecoveredAccountFromRecoveryCommand(bytes[] memory commandParams, uint256 templateIdx)
        external
        view
        returns (address);

    /// @notice Returns the account that the command names, or reverts with what is wrong with the command.
    function validateAcceptanceCommand(uint256 templateIdx, bytes[] memory commandParams)
        external
        view
        returns (address);

    /// @notice Returns the account that the command names, or reverts with what is wrong with the command.
    function validateRecoveryCommand(uint256 templateIdx, bytes[] memory commandParams) external view returns (address);

    /// @notice Returns the recovery hash that the command approves.
    function parseRecoveryDataHash(uint256 templateIdx, bytes[] memory commandParams) external view returns (bytes32);
}
