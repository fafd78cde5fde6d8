// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RecoveryConfig} from "../../interfaces/IEmailRecoveryManager.sol";
import {ISafe} from "../../interfaces/ISafe.sol";
import {AccountKind, AccountKinds} from "../AccountKinds.sol";
import {SafeOwners} from "../SafeOwners.sol";
import {EmailRecoveryManager, EmailRecoveryParts} from "./EmailRecoveryManager.sol";

/// @notice Email recovery as a Safe module. It swaps one owner for another and leaves the Safe's threshold alone.
/// @dev `recoveryData` is `abi.encode(address oldOwner, address newOwner, bytes32 salt)`. The handler's recovery command
/// must name those two owners in its second and third blanks, as `SafeRecoveryCommandHandler`'s does.
contract SafeEmailRecoveryModule is EmailRecoveryManager {
    error NotASafe(address account);
    error ModuleStillEnabled(address safe);
    /// @notice The guardian read other owners than those behind the hash, which are given here.
    error CommandNamesOtherOwners(address oldOwner, address newOwner);

    constructor(EmailRecoveryParts memory parts) EmailRecoveryManager(parts) {}

    /// @notice Sets up the calling Safe's recovery afresh. Earlier guardians, acceptances and key overrides are gone.
    /// @param guardians Their invitation commitments.
    function configureSafeRecovery(
        bytes32[] memory guardians,
        uint256[] memory weights,
        uint256 threshold,
        RecoveryConfig memory config
    ) external {
        _requireEnabled(msg.sender);
        _configure(guardians, weights, threshold, config);
    }

    /// @notice Wipes the enrolment of a Safe that has disabled this module. Anyone may call it.
    /// @dev A Safe does not tell a module that it was disabled. Without this call, enabling it again brings back the
    /// guardians, and any request that has not expired.
    function resetWhenDisabled(address safe) external {
        if (!isActivated(safe)) revert RecoveryNotConfigured(safe);
        // A direct call, so that starving it of gas reverts and cannot pass for a no.
        if (ISafe(safe).isModuleEnabled(address(this))) revert ModuleStillEnabled(safe);
        _wipe(safe);
    }

    /// @notice The only function that this module has a Safe call.
    function selector() external pure returns (bytes4) {
        return ISafe.swapOwner.selector;
    }

    function _recover(address account, bytes calldata recoveryData) internal override {
        (address oldOwner, address newOwner) = _ownersIn(recoveryData);
        SafeOwners.swap(ISafe(account), oldOwner, newOwner);
    }

    /// @dev The handler has checked that the owners in the command can be swapped.
    function _checkRecoveryData(address, bytes calldata recoveryData, bytes[] memory commandParams)
        internal
        pure
        override
    {
        (address oldOwner, address newOwner) = _ownersIn(recoveryData);
        if (abi.decode(commandParams[1], (address)) != oldOwner || abi.decode(commandParams[2], (address)) != newOwner)
        {
            revert CommandNamesOtherOwners(oldOwner, newOwner);
        }
    }

    function _requireEnabled(address account) internal view override {
        if (AccountKinds.kindOf(account) != AccountKind.Safe) revert NotASafe(account);
    }

    function _ownersIn(bytes calldata recoveryData) private pure returns (address oldOwner, address newOwner) {
        if (recoveryData.length != 3 * 32) revert MalformedRecoveryData();
        return abi.decode(recoveryData, (address, address));
    }
}
