// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module, MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {RecoveryConfig} from "../../interfaces/IEmailRecoveryManager.sol";
import {OwnableValidator} from "../../validators/OwnableValidator.sol";
import {AccountKind} from "../AccountKinds.sol";
import {NewOwner} from "../NewOwner.sol";
import {OwnerChange} from "../OwnerChange.sol";
import {EmailRecoveryManager, EmailRecoveryParts} from "./EmailRecoveryManager.sol";

/// @notice Email recovery as an ERC-7579 executor, for Mortise and for any account that uses `OwnableValidator`.
/// @dev `recoveryData` is `abi.encode(NewOwner newOwner, bytes32 salt)`.
contract EmailRecoveryModule is IERC7579Module, EmailRecoveryManager, OwnerChange {
    /// @dev With a passkey, whose list of owners is empty.
    uint256 private constant SHORTEST_RECOVERY_DATA = 8 * 32;

    /// @notice The account enabled this as a Safe module. A plain Safe uses `SafeEmailRecoveryModule`.
    error NotInstalledAsExecutor(address account);

    constructor(EmailRecoveryParts memory parts, address ownableValidator, address passkeyValidator)
        EmailRecoveryManager(parts)
        OwnerChange(ownableValidator, passkeyValidator)
    {}

    /// @dev It always wipes, so nothing set up before the install survives it.
    /// @param data The arguments of `configureRecovery`, ABI-encoded, or nothing to configure later.
    function onInstall(bytes calldata data) external {
        if (data.length == 0) return _wipe(msg.sender);
        (bytes32[] memory guardians, uint256[] memory weights, uint256 threshold, RecoveryConfig memory config) =
            abi.decode(data, (bytes32[], uint256[], uint256, RecoveryConfig));
        _configure(guardians, weights, threshold, config);
    }

    function onUninstall(bytes calldata) external {
        _wipe(msg.sender);
    }

    /// @notice Sets up the caller's recovery afresh. Earlier guardians, acceptances and key overrides are gone.
    /// @param guardians Their invitation commitments.
    function configureRecovery(
        bytes32[] memory guardians,
        uint256[] memory weights,
        uint256 threshold,
        RecoveryConfig memory config
    ) external {
        _requireEnabled(msg.sender);
        _configure(guardians, weights, threshold, config);
    }

    function isInitialized(address account) external view returns (bool) {
        return isActivated(account);
    }

    /// @notice The validator whose owners a recovery replaces. On Mortise it replaces every other key too.
    function validator() external view returns (address) {
        return OWNABLE_VALIDATOR;
    }

    /// @notice The only function of that validator which this module has an account call.
    function selector() external pure returns (bytes4) {
        return OwnableValidator.replaceOwners.selector;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_EXECUTOR;
    }

    function _recover(address account, bytes calldata recoveryData) internal override {
        _changeOwner(account, _newOwnerIn(recoveryData));
    }

    function _checkRecoveryData(address account, bytes calldata recoveryData, bytes[] memory) internal view override {
        _checkOwnerChange(account, _newOwnerIn(recoveryData));
    }

    /// @dev A Safe enables a module without calling `onInstall`, which would let guardians planted earlier stand.
    function _requireEnabled(address account) internal view override {
        if (_requireRecoverable(account) == AccountKind.Safe) revert NotInstalledAsExecutor(account);
    }

    function _newOwnerIn(bytes calldata recoveryData) private pure returns (NewOwner memory newOwner) {
        if (recoveryData.length < SHORTEST_RECOVERY_DATA) revert MalformedRecoveryData();
        (newOwner,) = abi.decode(recoveryData, (NewOwner, bytes32));
    }
}
