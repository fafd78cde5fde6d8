// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CommandHandler} from "./CommandHandler.sol";

/// @notice Commands that name an account by its hash, which keeps its address out of guardians' mail.
/// @dev It hides nothing from a reader who looks the hash up on chain.
contract AccountHidingRecoveryCommandHandler is CommandHandler {
    mapping(bytes32 accountHash => address) public accountHashes;

    event AccountHashStored(bytes32 indexed accountHash);

    /// @notice Somebody must first call `storeAccountHash` for the account.
    error AccountHashNotStored(bytes32 accountHash);

    /// @notice Lets commands name the account by the `keccak256` of its 20 bytes.
    /// @dev Anyone may call it, and more than once: the hash is computed here, so it can point at no other account.
    function storeAccountHash(address account) external {
        bytes32 accountHash = keccak256(abi.encodePacked(account));
        accountHashes[accountHash] = account;
        emit AccountHashStored(accountHash);
    }

    function acceptanceCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate("Accept guardian request for {string}");
    }

    function recoveryCommandTemplates() external pure returns (string[][] memory) {
        return _onlyTemplate("Recover account {string} using recovery hash {string}");
    }

    function _accountIn(bytes memory param) internal view override returns (address account) {
        bytes32 accountHash = _hashIn(param);
        account = accountHashes[accountHash];
        if (account == address(0)) revert AccountHashNotStored(accountHash);
    }
}
