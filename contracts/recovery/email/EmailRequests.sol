// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibSort} from "solady/src/utils/LibSort.sol";

import {IEmailRecoveryManager, RecoveryRequest, RequestStatus} from "../../interfaces/IEmailRecoveryManager.sol";
import {VerifiedEmail} from "../../interfaces/IEmailVerifier.sol";
import {DkimKeyTrust} from "./DkimKeyTrust.sol";
import {Enrolment} from "./Enrolments.sol";

/// @notice Keeps the votes for each recovery hash, and works out when they allow a recovery.
/// @dev No total and no start of the delay is stored. Both are worked out from the votes whose key is trusted now, so a
/// revoked key takes with it the weight that it gave and the time that this weight had served.
abstract contract EmailRequests is DkimKeyTrust {
    /// @param place The guardian's, in the account's list.
    struct Vote {
        uint8 place;
        uint48 castAt;
        bytes32 keyHash;
        string domain;
    }

    /// @dev At most one vote for each guardian. `executeBefore` outlives a clearing, which keeps the hash dead.
    struct Request {
        uint48 executeBefore;
        bool cleared;
        Vote[] votes;
    }

    mapping(address account => mapping(uint256 nonce => mapping(bytes32 recoveryHash => Request))) private _requests;

    /// @inheritdoc IEmailRecoveryManager
    function cancelRecovery() external {
        // An owner who calls from the wrong address must not be left believing that it worked.
        if (!isActivated(msg.sender)) revert RecoveryNotConfigured(msg.sender);
        _moveNonce(msg.sender);
        emit RecoveryCancelled(msg.sender);
    }

    /// @inheritdoc IEmailRecoveryManager
    function cancelExpiredRecovery(address account, bytes32 recoveryHash) external {
        Request storage request = _requestOf(account, recoveryHash);
        if (request.executeBefore == 0 || request.cleared) revert NoRecoveryRequest(recoveryHash);
        if (block.timestamp < request.executeBefore) revert RecoveryHasNotExpired(request.executeBefore);
        request.cleared = true;
        delete request.votes;
        emit ExpiredRecoveryCancelled(account, recoveryHash);
    }

    /// @inheritdoc IEmailRecoveryManager
    function hasGuardianVoted(address account, bytes32 recoveryHash, bytes32 guardian) external view returns (bool) {
        Enrolment storage enrolment = _enrolmentOf(account);
        Vote[] storage votes = _requestOf(account, recoveryHash).votes;
        for (uint256 i; i < votes.length; ++i) {
            Vote storage vote = votes[i];
            if (enrolment.guardians[vote.place].invitation == guardian) return _counts(enrolment, vote);
        }
        return false;
    }

    /// @inheritdoc IEmailRecoveryManager
    function getRecoveryHash(address account, bytes calldata recoveryData) public view returns (bytes32) {
        return keccak256(
            abi.encode(block.chainid, address(this), account, getRecoveryNonce(account), keccak256(recoveryData))
        );
    }

    /// @inheritdoc IEmailRecoveryManager
    function getRecoveryRequest(address account, bytes32 recoveryHash)
        public
        view
        returns (RecoveryRequest memory state)
    {
        Request storage request = _requestOf(account, recoveryHash);
        state.executeBefore = request.executeBefore;
        if (state.executeBefore == 0) return state;
        (state.currentWeight, state.executeAfter) = _tally(_enrolmentOf(account), request.votes);

        // Losing a vote to a revoked key can put the end of the delay past the expiry.
        bool isOver = block.timestamp >= state.executeBefore || state.executeAfter >= state.executeBefore;
        if (request.cleared) state.status = RequestStatus.Cleared;
        else if (isOver) state.status = RequestStatus.Expired;
        else if (state.executeAfter == 0) state.status = RequestStatus.Voting;
        else state.status = block.timestamp < state.executeAfter ? RequestStatus.Waiting : RequestStatus.Ready;
    }

    function _openIfNew(address account, bytes32 recoveryHash, bytes calldata recoveryData) internal {
        Request storage request = _requestOf(account, recoveryHash);
        if (request.executeBefore != 0) return;
        uint48 executeBefore = _startExpiry(_enrolmentOf(account), request);
        emit RecoveryRequestStarted(account, recoveryHash, getRecoveryNonce(account), executeBefore, recoveryData);
    }

    /// @dev The email's key must be trusted.
    function _castVote(address account, bytes32 recoveryHash, uint256 place, VerifiedEmail memory email) internal {
        Enrolment storage enrolment = _enrolmentOf(account);
        Request storage request = _requestOf(account, recoveryHash);
        if (block.timestamp >= request.executeBefore) revert RecoveryRequestExpired(request.executeBefore);
        (uint256 weight,) = _tally(enrolment, request.votes);
        bool wasShort = weight < enrolment.threshold;

        _record(enrolment, request.votes, place, email);
        weight += enrolment.guardians[place].weight;
        emit GuardianVoted(account, recoveryHash, enrolment.guardians[place].invitation, weight);

        if (wasShort && weight >= enrolment.threshold) {
            uint48 executeAfter = uint48(block.timestamp) + enrolment.config.delay;
            emit RecoveryThresholdMet(account, recoveryHash, executeAfter, _startExpiry(enrolment, request));
        }
    }

    function _requireReady(address account, bytes32 recoveryHash) internal view {
        RecoveryRequest memory state = getRecoveryRequest(account, recoveryHash);
        if (state.status == RequestStatus.Ready) return;
        if (state.status == RequestStatus.None) revert NoRecoveryRequest(recoveryHash);
        if (state.status == RequestStatus.Waiting) revert DelayNotPassed(state.executeAfter);
        if (state.status == RequestStatus.Voting) {
            revert NotEnoughWeight(state.currentWeight, _enrolmentOf(account).threshold);
        }
        revert RecoveryRequestExpired(state.executeBefore);
    }

    function _startExpiry(Enrolment storage enrolment, Request storage request) private returns (uint48) {
        return request.executeBefore = uint48(block.timestamp) + enrolment.config.expiry;
    }

    /// @dev A guardian's earlier vote gives way only if it no longer counts.
    function _record(Enrolment storage enrolment, Vote[] storage votes, uint256 place, VerifiedEmail memory email)
        private
    {
        uint256 i;
        while (i < votes.length && votes[i].place != place) ++i;
        if (i == votes.length) votes.push();
        else if (_counts(enrolment, votes[i])) revert GuardianAlreadyVoted(enrolment.guardians[place].invitation);

        Vote storage vote = votes[i];
        (vote.place, vote.castAt) = (uint8(place), uint48(block.timestamp));
        (vote.keyHash, vote.domain) = (email.keyHash, email.domain);
    }

    /// @return weight Of the votes that count.
    /// @return executeAfter The delay, added to the time at which those votes first met the threshold. Else zero.
    function _tally(Enrolment storage enrolment, Vote[] storage votes)
        private
        view
        returns (uint256 weight, uint48 executeAfter)
    {
        // Each entry is a vote's time above its weight, so that sorting puts them in order of time.
        uint256[] memory counted = new uint256[](votes.length);
        for (uint256 i; i < counted.length; ++i) {
            Vote storage vote = votes[i];
            if (!_counts(enrolment, vote)) continue;
            counted[i] = uint256(vote.castAt) << 32 | enrolment.guardians[vote.place].weight;
        }
        LibSort.insertionSort(counted);

        for (uint256 i; i < counted.length; ++i) {
            weight += uint32(counted[i]);
            if (executeAfter == 0 && weight >= enrolment.threshold) {
                executeAfter = uint48(counted[i] >> 32) + enrolment.config.delay;
            }
        }
    }

    function _counts(Enrolment storage enrolment, Vote storage vote) private view returns (bool) {
        return _keyTrust(enrolment, vote.domain, vote.keyHash).trusted;
    }

    function _requestOf(address account, bytes32 recoveryHash) private view returns (Request storage) {
        return _requests[account][getRecoveryNonce(account)][recoveryHash];
    }
}
