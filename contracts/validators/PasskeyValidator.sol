// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC7579Module, MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";

import {IERC6900Module, IERC6900ValidationModule} from "../interfaces/IERC6900Modules.sol";
import {IERC7579Validator} from "../interfaces/IERC7579Validator.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "../libraries/AccountDomain.sol";
import {AccountProbe} from "../libraries/AccountProbe.sol";
import {Passkey, PasskeySet} from "./PasskeySet.sol";

/// @notice Lets WebAuthn passkeys sign for an account, as an ERC-7579 validator or as ERC-6900 validations.
/// @dev Each entity has its own keys, and the ERC-7579 validator is entity 0. A signature is `keyIndex(1) ‖ assertion`,
/// in `WebAuthnAssertion`'s layout. The challenge is an operation's hash, or a message's ERC-7739 digest. Every function
/// that changes a set acts on the caller's.
contract PasskeyValidator is IERC7579Validator, IERC6900ValidationModule {
    uint32 private constant ERC7579_ENTITY_ID = 0;

    /// @dev The account is the innermost key, as ERC-7562 requires.
    mapping(uint32 entityId => mapping(address account => PasskeySet)) private _sets;

    event PasskeyAdded(address indexed account, uint32 indexed entityId, uint8 index, Passkey key);
    event PasskeyRemoved(address indexed account, uint32 indexed entityId, uint8 index);

    /// @notice A callback may not replace or clear the keys of a validation that the account has installed.
    error EntityInUse(address account, uint32 entityId);
    error NotInitialized(address account, uint32 entityId);
    /// @notice An entity must be installed with a key, and its last key cannot be removed.
    error PasskeyRequired(uint32 entityId);
    /// @notice A passkey has no address to call from.
    error RuntimeValidationUnsupported();

    /// @param data `abi.encode(uint32 entityId, Passkey[] keys)`. The keys get the indexes from 0, in order.
    /// @dev Replaces all the keys that a removed validation left behind. Only then is the account asked anything, so a
    /// first install stays within ERC-7562.
    function onInstall(bytes calldata data) external override(IERC7579Module, IERC6900Module) {
        uint32 entityId = _entityIdIn(data);
        (uint256 count, bytes calldata words) = AbiSlice.arrayAt(data, 1);
        if (count == 0) revert PasskeyRequired(entityId);
        if (!_sets[entityId][msg.sender].isEmpty()) _clear(entityId);
        for (uint256 i; i < count; ++i) {
            _add(entityId, _passkeyAt(words, i));
        }
    }

    /// @param data `abi.encode(uint32 entityId)`, or empty for entity 0.
    function onUninstall(bytes calldata data) external override(IERC7579Module, IERC6900Module) {
        _clear(data.length == 0 ? ERC7579_ENTITY_ID : _entityIdIn(data));
    }

    /// @return index The lowest that was free. The key's signatures must name it.
    function addPasskey(uint32 entityId, Passkey calldata key) external returns (uint8 index) {
        if (_sets[entityId][msg.sender].isEmpty()) revert NotInitialized(msg.sender, entityId);
        return _add(entityId, key);
    }

    /// @dev The other keys keep their indexes.
    function removePasskey(uint32 entityId, uint8 index) external {
        _remove(entityId, index);
        if (_sets[entityId][msg.sender].isEmpty()) revert PasskeyRequired(entityId);
    }

    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external view returns (uint256) {
        return validateUserOp(ERC7579_ENTITY_ID, userOp, userOpHash);
    }

    function isValidSignatureWithSender(address sender, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4)
    {
        return validateSignature(msg.sender, ERC7579_ENTITY_ID, sender, hash, signature);
    }

    /// @return indexes In ascending order.
    /// @return keys The key at each of them.
    function getPasskeys(address account, uint32 entityId)
        external
        view
        returns (uint8[] memory indexes, Passkey[] memory keys)
    {
        PasskeySet storage set = _sets[entityId][account];
        indexes = set.indexes();
        keys = new Passkey[](indexes.length);
        for (uint256 i; i < keys.length; ++i) {
            keys[i] = set.get(indexes[i]);
        }
    }

    /// @return Whether the ERC-7579 validator has keys for `account`.
    function isInitialized(address account) external view returns (bool) {
        return !_sets[ERC7579_ENTITY_ID][account].isEmpty();
    }

    function validateRuntime(address, uint32, address, uint256, bytes calldata, bytes calldata) external pure {
        revert RuntimeValidationUnsupported();
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_VALIDATOR;
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.passkey-validator.1.0.0";
    }

    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == type(IERC6900Module).interfaceId
            || interfaceId == type(IERC6900ValidationModule).interfaceId || interfaceId == type(IERC165).interfaceId;
    }

    function validateUserOp(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        public
        view
        returns (uint256)
    {
        bool signed = _sets[entityId][msg.sender].signed(userOpHash, userOp.signature);
        return signed ? SIG_VALIDATION_SUCCESS : SIG_VALIDATION_FAILED;
    }

    function validateSignature(address account, uint32 entityId, address, bytes32 hash, bytes calldata signature)
        public
        view
        returns (bytes4)
    {
        if (AccountDomain.isProbe(hash, signature)) return AccountDomain.PROBE_REPLY;
        (hash, signature) = AccountDomain.unwrap(account, hash, signature);
        return hash != 0 && _sets[entityId][account].signed(hash, signature) ? ERC1271_VALID : ERC1271_INVALID;
    }

    function _add(uint32 entityId, Passkey memory key) private returns (uint8 index) {
        index = _sets[entityId][msg.sender].add(key);
        emit PasskeyAdded(msg.sender, entityId, index, key);
    }

    function _remove(uint32 entityId, uint8 index) private {
        _sets[entityId][msg.sender].remove(index);
        emit PasskeyRemoved(msg.sender, entityId, index);
    }

    /// @dev Refused while the account uses the entity, which may be its only root.
    function _clear(uint32 entityId) private {
        if (
            AccountProbe.usesAsValidation(msg.sender, entityId)
                || (entityId == ERC7579_ENTITY_ID && AccountProbe.usesAsErc7579Validator(msg.sender))
        ) revert EntityInUse(msg.sender, entityId);

        uint8[] memory indexes = _sets[entityId][msg.sender].indexes();
        for (uint256 i; i < indexes.length; ++i) {
            _remove(entityId, indexes[i]);
        }
    }

    function _entityIdIn(bytes calldata data) private pure returns (uint32) {
        return SafeCast.toUint32(AbiSlice.wordAt(data, 0));
    }

    function _passkeyAt(bytes calldata words, uint256 index) private pure returns (Passkey memory key) {
        key.x = bytes32(AbiSlice.wordAt(words, 3 * index));
        key.y = bytes32(AbiSlice.wordAt(words, 3 * index + 1));
        key.requiresUserVerification = AbiSlice.wordAt(words, 3 * index + 2) != 0;
    }
}
