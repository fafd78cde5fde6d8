// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {EIP7702Utils} from "@openzeppelin/contracts/account/utils/EIP7702Utils.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IERC6900Module, IERC6900ValidationModule} from "../interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "../libraries/AccountDomain.sol";
import {AccountProbe} from "../libraries/AccountProbe.sol";
import {Signers} from "../libraries/Signers.sol";

/// @notice An ERC-6900 validation with one signer, a key or an ERC-1271 contract, for each entity of an account.
/// @dev The signer signs the EIP-191 form of an operation's hash, and messages through ERC-7739. Every function that
/// changes a signer acts on the caller's.
contract SingleSignerValidation is IERC6900ValidationModule {
    /// @notice Zero where the entity has no signer.
    /// @dev The account is the innermost key, as ERC-7562 requires.
    mapping(uint32 entityId => mapping(address account => address)) public signers;

    /// @notice `newSigner` is zero when the entity was uninstalled.
    event SignerTransferred(
        address indexed account, uint32 indexed entityId, address indexed newSigner, address previousSigner
    );

    /// @notice A callback may not replace or clear the signer of a validation that the account has installed.
    error EntityInUse(address account, uint32 entityId);
    error NotInitialized(address account, uint32 entityId);
    /// @notice Zero is no signer, and an account can sign for itself only if it is an EIP-7702 EOA.
    error InvalidSigner(address signer);
    error NotTheSigner(address account, uint32 entityId, address sender);

    /// @param data `abi.encode(uint32 entityId, address signer)`.
    /// @dev Replaces a signer that a removed validation left behind. Only then is the account asked anything, so a
    /// first install stays within ERC-7562.
    function onInstall(bytes calldata data) external {
        uint32 entityId = _entityIdIn(data);
        if (signers[entityId][msg.sender] != address(0)) _requireUnused(entityId);
        _setSigner(entityId, _usable(AbiSlice.addressAt(data, 1)));
    }

    /// @param data `abi.encode(uint32 entityId)`.
    function onUninstall(bytes calldata data) external {
        uint32 entityId = _entityIdIn(data);
        _requireUnused(entityId);
        _setSigner(entityId, address(0));
    }

    function transferSigner(uint32 entityId, address newSigner) external {
        if (signers[entityId][msg.sender] == address(0)) revert NotInitialized(msg.sender, entityId);
        _setSigner(entityId, _usable(newSigner));
    }

    function validateUserOp(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        view
        returns (uint256)
    {
        bool signed = _isSigned(msg.sender, entityId, ECDSA.toEthSignedMessageHash(userOpHash), userOp.signature);
        return signed ? SIG_VALIDATION_SUCCESS : SIG_VALIDATION_FAILED;
    }

    function validateRuntime(address account, uint32 entityId, address sender, uint256, bytes calldata, bytes calldata)
        external
        view
    {
        if (sender == address(0) || sender != signers[entityId][account]) {
            revert NotTheSigner(account, entityId, sender);
        }
    }

    function validateSignature(address account, uint32 entityId, address, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4)
    {
        if (AccountDomain.isProbe(hash, signature)) return AccountDomain.PROBE_REPLY;
        (hash, signature) = AccountDomain.unwrap(account, hash, signature);
        return hash != 0 && _isSigned(account, entityId, hash, signature) ? ERC1271_VALID : ERC1271_INVALID;
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.single-signer-validation.1.0.0";
    }

    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == type(IERC6900Module).interfaceId
            || interfaceId == type(IERC6900ValidationModule).interfaceId || interfaceId == type(IERC165).interfaceId;
    }

    function _setSigner(uint32 entityId, address signer) private {
        emit SignerTransferred(msg.sender, entityId, signer, signers[entityId][msg.sender]);
        signers[entityId][msg.sender] = signer;
    }

    function _usable(address signer) private view returns (address) {
        if (signer == address(0) || (signer == msg.sender && EIP7702Utils.fetchDelegate(signer) == address(0))) {
            revert InvalidSigner(signer);
        }
        return signer;
    }

    function _requireUnused(uint32 entityId) private view {
        if (AccountProbe.usesAsValidation(msg.sender, entityId)) revert EntityInUse(msg.sender, entityId);
    }

    function _isSigned(address account, uint32 entityId, bytes32 digest, bytes calldata signature)
        private
        view
        returns (bool)
    {
        return Signers.signed(signers[entityId][account], account, digest, signature);
    }

    function _entityIdIn(bytes calldata data) private pure returns (uint32) {
        return SafeCast.toUint32(AbiSlice.wordAt(data, 0));
    }
}
