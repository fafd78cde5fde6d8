// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEmailRecoveryCommandHandler} from "../../interfaces/IEmailRecoveryCommandHandler.sol";
import {EmailMode, IEmailRecoveryManager, RecoveryConfig} from "../../interfaces/IEmailRecoveryManager.sol";
import {IEmailVerifier, VerifiedEmail} from "../../interfaces/IEmailVerifier.sol";
import {CommandTemplates} from "./CommandTemplates.sol";
import {DkimKeyTrust} from "./DkimKeyTrust.sol";
import {EmailGuardians} from "./EmailGuardians.sol";
import {EmailRequests} from "./EmailRequests.sol";
import {Enrolment} from "./Enrolments.sol";

/// @notice The contracts that a module relies on. They are fixed, so an account can select no other verifier.
struct EmailRecoveryParts {
    address dkimVerifier;
    address zkEmailVerifier;
    address dkimRegistry;
    address commandHandler;
}

/// @notice Turns guardians' emails into acceptances and votes, and decides whether an account is recovered. The module
/// that inherits this decides how. It has no owner and no switch.
abstract contract EmailRecoveryManager is EmailGuardians, EmailRequests {
    IEmailVerifier private immutable DKIM_VERIFIER;
    IEmailVerifier private immutable ZK_EMAIL_VERIFIER;
    IEmailRecoveryCommandHandler private immutable HANDLER;

    /// @inheritdoc IEmailRecoveryManager
    mapping(address account => mapping(bytes32 nullifier => bool)) public isEmailUsed;

    constructor(EmailRecoveryParts memory parts) DkimKeyTrust(parts.dkimRegistry) {
        DKIM_VERIFIER = IEmailVerifier(parts.dkimVerifier);
        ZK_EMAIL_VERIFIER = IEmailVerifier(parts.zkEmailVerifier);
        HANDLER = IEmailRecoveryCommandHandler(parts.commandHandler);
    }

    /// @inheritdoc IEmailRecoveryManager
    function handleAcceptance(address account, bytes calldata evidence) external {
        VerifiedEmail memory email = _useEmail(account, _liveEnrolmentOf(account), evidence);
        (uint256 templateIdx, bytes[] memory params) = parseAcceptanceCommand(email.command);
        _requireNamed(HANDLER.validateAcceptanceCommand(templateIdx, params), account);
        _accept(account, email.invitation, email.sender);
    }

    /// @inheritdoc IEmailRecoveryManager
    function handleRecovery(address account, bytes calldata evidence, bytes calldata recoveryData) external {
        Enrolment storage enrolment = _liveEnrolmentOf(account);
        VerifiedEmail memory email = _useEmail(account, enrolment, evidence);
        bytes32 recoveryHash = _readVote(account, email.command, recoveryData);
        if (email.invitation != 0 && enrolment.config.mode == EmailMode.Dkim) revert VoteCarriesInvitationCode();
        uint256 place = _placeOfAccepted(enrolment, email.sender);
        _openIfNew(account, recoveryHash, recoveryData);
        _castVote(account, recoveryHash, place, email);
    }

    /// @inheritdoc IEmailRecoveryManager
    function completeRecovery(address account, bytes calldata recoveryData) external {
        _requireEnabled(account);
        bytes32 recoveryHash = getRecoveryHash(account, recoveryData);
        _requireReady(account, recoveryHash);
        _moveNonce(account);
        emit RecoveryCompleted(account, recoveryHash);
        _recover(account, recoveryData);
    }

    function commandHandler() external view returns (address) {
        return address(HANDLER);
    }

    function verifier(EmailMode mode) public view returns (IEmailVerifier) {
        return mode == EmailMode.Zk ? ZK_EMAIL_VERIFIER : DKIM_VERIFIER;
    }

    /// @inheritdoc IEmailRecoveryManager
    function parseAcceptanceCommand(string memory command)
        public
        view
        returns (uint256 templateIdx, bytes[] memory commandParams)
    {
        return CommandTemplates.parse(HANDLER.acceptanceCommandTemplates(), command);
    }

    /// @inheritdoc IEmailRecoveryManager
    function parseRecoveryCommand(string memory command)
        public
        view
        returns (uint256 templateIdx, bytes[] memory commandParams)
    {
        return CommandTemplates.parse(HANDLER.recoveryCommandTemplates(), command);
    }

    /// @dev Replaces whatever the caller had set up.
    function _configure(
        bytes32[] memory guardians,
        uint256[] memory weights,
        uint256 threshold,
        RecoveryConfig memory config
    ) internal {
        if (guardians.length != weights.length) {
            revert IncorrectNumberOfWeights(guardians.length, weights.length);
        }
        _wipe(msg.sender);
        Enrolment storage enrolment = _enrolmentOf(msg.sender);
        _setConfig(enrolment, config);
        for (uint256 i; i < guardians.length; ++i) {
            _addGuardian(enrolment, guardians[i], weights[i]);
        }
        _setThreshold(enrolment, threshold);
    }

    /// @dev Makes the owner change that `recoveryData` describes, and no other call.
    function _recover(address account, bytes calldata recoveryData) internal virtual;

    /// @dev Reverts for a change that could not be made, or that is not the one which the command spells out.
    function _checkRecoveryData(address account, bytes calldata recoveryData, bytes[] memory commandParams)
        internal
        view
        virtual;

    function _useEmail(address account, Enrolment storage enrolment, bytes calldata evidence)
        private
        returns (VerifiedEmail memory email)
    {
        email = verifier(enrolment.config.mode).verifyEmail(enrolment.config.circuit, evidence);
        _requireTrusted(enrolment, email.domain, email.keyHash);
        if (isEmailUsed[account][email.nullifier]) revert EmailAlreadyUsed(email.nullifier);
        isEmailUsed[account][email.nullifier] = true;
    }

    function _readVote(address account, string memory command, bytes calldata recoveryData)
        private
        view
        returns (bytes32 recoveryHash)
    {
        (uint256 templateIdx, bytes[] memory params) = parseRecoveryCommand(command);
        _requireNamed(HANDLER.validateRecoveryCommand(templateIdx, params), account);
        recoveryHash = getRecoveryHash(account, recoveryData);
        bytes32 named = HANDLER.parseRecoveryDataHash(templateIdx, params);
        if (named != recoveryHash) revert WrongRecoveryHash(named, recoveryHash);
        _checkRecoveryData(account, recoveryData, params);
    }

    function _requireNamed(address named, address account) private pure {
        if (named != account) revert CommandForAnotherAccount(named, account);
    }
}
