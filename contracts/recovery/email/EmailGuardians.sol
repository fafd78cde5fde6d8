// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EmailGuardian, GuardianConfig, IEmailRecoveryManager} from "../../interfaces/IEmailRecoveryManager.sol";
import {Enrolment, Enrolments} from "./Enrolments.sol";

/// @notice Keeps an account's weighted guardians, and its threshold within their total weight.
/// @dev A guardian's place in the list changes only together with the nonce, so a vote can name a guardian by it.
abstract contract EmailGuardians is Enrolments {
    uint256 public constant MAX_GUARDIANS = 32;
    uint256 private constant ABSENT = type(uint256).max;

    /// @inheritdoc IEmailRecoveryManager
    function addGuardian(bytes32 guardian, uint256 weight) external {
        _addGuardian(_beginChange(), guardian, weight);
    }

    /// @inheritdoc IEmailRecoveryManager
    function removeGuardian(bytes32 guardian) external {
        Enrolment storage enrolment = _beginChange();
        EmailGuardian[] storage guardians = enrolment.guardians;
        guardians[_placeOfInvited(enrolment, guardian)] = guardians[guardians.length - 1];
        guardians.pop();
        _requireReachable(enrolment);
        emit RemovedGuardian(msg.sender, guardian);
    }

    /// @inheritdoc IEmailRecoveryManager
    function changeThreshold(uint256 threshold) external {
        _setThreshold(_beginChange(), threshold);
    }

    /// @inheritdoc IEmailRecoveryManager
    function getGuardianConfig(address account) external view returns (GuardianConfig memory) {
        return _summarize(_enrolmentOf(account));
    }

    /// @inheritdoc IEmailRecoveryManager
    function getAllGuardians(address account) external view returns (EmailGuardian[] memory) {
        return _enrolmentOf(account).guardians;
    }

    function _addGuardian(Enrolment storage enrolment, bytes32 guardian, uint256 weight) internal {
        if (guardian == 0) revert EmptyInvitation();
        if (weight == 0 || weight > type(uint32).max) revert InvalidGuardianWeight(weight);
        if (enrolment.guardians.length == MAX_GUARDIANS) revert TooManyEmailGuardians(MAX_GUARDIANS);
        if (_findInvitation(enrolment, guardian) != ABSENT) revert AlreadyInvited(guardian);
        EmailGuardian storage added = enrolment.guardians.push();
        (added.invitation, added.weight) = (guardian, uint32(weight));
        emit AddedGuardian(msg.sender, guardian, weight);
    }

    function _setThreshold(Enrolment storage enrolment, uint256 threshold) internal {
        enrolment.threshold = threshold;
        _requireReachable(enrolment);
        emit ChangedThreshold(msg.sender, threshold);
    }

    function _accept(address account, bytes32 invitation, bytes32 sender) internal {
        Enrolment storage enrolment = _enrolmentOf(account);
        EmailGuardian storage guardian = enrolment.guardians[_placeOfInvited(enrolment, invitation)];
        if (guardian.sender != 0) revert AlreadyAccepted(invitation);
        if (_findSender(enrolment, sender) != ABSENT) revert SenderAlreadyGuardian(sender);
        guardian.sender = sender;
        emit GuardianAccepted(account, invitation, sender);
    }

    function _placeOfAccepted(Enrolment storage enrolment, bytes32 sender) internal view returns (uint256 place) {
        place = _findSender(enrolment, sender);
        // Zero is the sender of every guardian who has yet to accept.
        if (place == ABSENT || sender == 0) revert SenderNotGuardian(sender);
    }

    function _placeOfInvited(Enrolment storage enrolment, bytes32 invitation) private view returns (uint256 place) {
        place = _findInvitation(enrolment, invitation);
        if (place == ABSENT) revert NotInvited(invitation);
    }

    function _findInvitation(Enrolment storage enrolment, bytes32 invitation) private view returns (uint256) {
        for (uint256 i; i < enrolment.guardians.length; ++i) {
            if (enrolment.guardians[i].invitation == invitation) return i;
        }
        return ABSENT;
    }

    function _findSender(Enrolment storage enrolment, bytes32 sender) private view returns (uint256) {
        for (uint256 i; i < enrolment.guardians.length; ++i) {
            if (enrolment.guardians[i].sender == sender) return i;
        }
        return ABSENT;
    }

    function _requireReachable(Enrolment storage enrolment) private view {
        GuardianConfig memory summary = _summarize(enrolment);
        if (summary.threshold == 0 || summary.threshold > summary.totalWeight) {
            revert InvalidWeightThreshold(summary.threshold, summary.totalWeight);
        }
    }

    function _summarize(Enrolment storage enrolment) private view returns (GuardianConfig memory summary) {
        (summary.guardianCount, summary.threshold) = (enrolment.guardians.length, enrolment.threshold);
        for (uint256 i; i < summary.guardianCount; ++i) {
            EmailGuardian storage guardian = enrolment.guardians[i];
            summary.totalWeight += guardian.weight;
            if (guardian.sender != 0) summary.acceptedWeight += guardian.weight;
        }
    }
}
