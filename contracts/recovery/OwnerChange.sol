// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    IERC7579Execution,
    IERC7579ModuleConfig,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";
import {LibSort} from "solady/src/utils/LibSort.sol";

import {IAccountRecovery, IRecoveryModule} from "../interfaces/IAccountRecovery.sol";
import {IMortiseAccount} from "../interfaces/IMortiseAccount.sol";
import {ISafe} from "../interfaces/ISafe.sol";
import {ModuleTypes} from "../libraries/ModuleTypes.sol";
import {OwnableValidator} from "../validators/OwnableValidator.sol";
import {Passkey} from "../validators/PasskeySet.sol";
import {AccountKind, AccountKinds} from "./AccountKinds.sol";
import {NewOwner} from "./NewOwner.sol";
import {SafeOwners} from "./SafeOwners.sol";

/// @notice Hands an account to a new owner. The module that inherits this decides whether; this decides how.
/// @dev It makes no call but the owner change, and the validators are fixed, so the module's address binds them.
/// - Mortise: one address becomes the built-in owner, and a set or a passkey the only root.
/// - A Safe: its owners and threshold are replaced.
/// - Another ERC-7579 account: its owners in `OwnableValidator` are replaced. Its other validators stay.
abstract contract OwnerChange is IRecoveryModule {
    uint256 private constant MAX_NEW_OWNERS = 32;
    bytes32 private constant SINGLE_CALL = 0;

    address internal immutable OWNABLE_VALIDATOR;
    address internal immutable PASSKEY_VALIDATOR;

    /// @notice The threshold must be from 1 to the number of new owners.
    error InvalidNewThreshold(uint256 threshold, uint256 ownerCount);
    error TooManyNewOwners(uint256 limit);
    /// @notice Zero, one, the account itself and its EntryPoint could never sign.
    error InvalidNewOwner(address owner);
    error DuplicateNewOwner(address owner);
    /// @notice The key is not on the P-256 curve, or addresses or a threshold came with it.
    error InvalidNewPasskey();
    error PasskeyNeedsMortise(address account);
    /// @notice The account does not use the validator whose owners a recovery would replace.
    error OwnableValidatorNotInstalled(address account, address validator);

    constructor(address ownableValidator, address passkeyValidator) {
        OWNABLE_VALIDATOR = ownableValidator;
        PASSKEY_VALIDATOR = passkeyValidator;
    }

    /// @inheritdoc IRecoveryModule
    function isRecoveryModule() external pure returns (bool) {
        return true;
    }

    function _changeOwner(address account, NewOwner memory newOwner) internal {
        (AccountKind kind, address[] memory owners) = _checkOwnerChange(account, newOwner);
        if (kind == AccountKind.Safe) {
            SafeOwners.replace(ISafe(account), owners, newOwner.threshold);
        } else if (kind == AccountKind.Erc7579) {
            bytes memory call = abi.encodeCall(OwnableValidator.replaceOwners, (newOwner.threshold, owners));
            IERC7579Execution(account)
                .executeFromExecutor(SINGLE_CALL, abi.encodePacked(OWNABLE_VALIDATOR, uint256(0), call));
        } else if (newOwner.isPasskey()) {
            Passkey[] memory keys = new Passkey[](1);
            keys[0] = newOwner.passkey;
            IAccountRecovery(account).recover(address(0), PASSKEY_VALIDATOR, abi.encode(uint32(0), keys));
        } else if (owners.length == 1) {
            IAccountRecovery(account).recover(owners[0], address(0), "");
        } else {
            IAccountRecovery(account).recover(address(0), OWNABLE_VALIDATOR, abi.encode(newOwner.threshold, owners));
        }
    }

    /// @notice Reverts for a change that could not be made, so that nobody waits out a delay for it.
    /// @return kind How the account has installed this module.
    /// @return owners The new owners in ascending order.
    function _checkOwnerChange(address account, NewOwner memory newOwner)
        internal
        view
        returns (AccountKind kind, address[] memory owners)
    {
        kind = _requireRecoverable(account);
        if (newOwner.isPasskey()) {
            if (kind != AccountKind.Mortise) revert PasskeyNeedsMortise(account);
            bool alone = newOwner.owners.length == 0 && newOwner.threshold == 0;
            if (!alone || !P256.isValidPublicKey(newOwner.passkey.x, newOwner.passkey.y)) revert InvalidNewPasskey();
        } else {
            address entryPoint = kind == AccountKind.Mortise ? IMortiseAccount(account).entryPoint() : address(0);
            owners = _sortedOwners(newOwner, account, entryPoint);
        }
    }

    function _requireRecoverable(address account) internal view returns (AccountKind kind) {
        kind = AccountKinds.kindOf(account);
        if (kind != AccountKind.Erc7579) return kind;
        bytes memory question =
            abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_VALIDATOR, OWNABLE_VALIDATOR, ""));
        if (!ModuleTypes.answersYes(account, question)) {
            revert OwnableValidatorNotInstalled(account, OWNABLE_VALIDATOR);
        }
    }

    function _sortedOwners(NewOwner memory newOwner, address account, address entryPoint)
        private
        pure
        returns (address[] memory owners)
    {
        uint256 count = newOwner.owners.length;
        if (count > MAX_NEW_OWNERS) revert TooManyNewOwners(MAX_NEW_OWNERS);
        if (newOwner.threshold == 0 || newOwner.threshold > count) {
            revert InvalidNewThreshold(newOwner.threshold, count);
        }

        owners = LibSort.copy(newOwner.owners);
        LibSort.insertionSort(owners);
        for (uint256 i; i < count; ++i) {
            address owner = owners[i];
            if (owner <= address(1) || owner == account || owner == entryPoint) revert InvalidNewOwner(owner);
            if (i != 0 && owner == owners[i - 1]) revert DuplicateNewOwner(owner);
        }
    }
}
