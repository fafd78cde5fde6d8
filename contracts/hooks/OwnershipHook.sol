// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {
    IERC6900Module,
    IERC6900ValidationHookModule,
    IERC6900ValidationModule
} from "../interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {ERC1271_INVALID} from "../libraries/AccountDomain.sol";
import {AccountProbe} from "../libraries/AccountProbe.sol";
import {Signers} from "../libraries/Signers.sol";
import {CoOwner, CoOwners} from "./CoOwners.sol";

/// @notice Gives an account co-owners, each limited to certain calls. As an ERC-6900 validation it lets one act alone.
/// As a pre-validation hook it makes another validation need one's consent.
/// @dev An operation's signature, or the hook's segment, is `coOwner(20) ‖ signature` over the EIP-191 form of its hash.
/// In a runtime call the co-owner is the sender. Gas and the number of calls are not limited. The account must have
/// `entryPoint()`.
contract OwnershipHook is IERC6900ValidationModule, IERC6900ValidationHookModule, CoOwners {
    /// @notice Installing would replace the co-owners of a validation that the account is using.
    error EntityInUse(uint32 entityId);
    /// @notice No rule can limit what a signed message allows.
    error SignaturesRefused();

    /// @param data `abi.encode(uint32 entityId, CoOwner[])`
    /// @dev Starts from nothing, because an account may have skipped `onUninstall`.
    function onInstall(bytes calldata data) external {
        if (data.length < 96) revert AbiSlice.MalformedCalldata();
        (uint32 entityId, CoOwner[] memory coOwners) = abi.decode(data, (uint32, CoOwner[]));
        if (_hasCoOwners(msg.sender, entityId)) {
            if (AccountProbe.usesAsValidation(msg.sender, entityId)) revert EntityInUse(entityId);
            _clear(entityId);
        }
        for (uint256 i; i < coOwners.length; ++i) {
            _add(entityId, coOwners[i].signer, coOwners[i].rules);
        }
    }

    /// @param data `abi.encode(uint32 entityId)`
    function onUninstall(bytes calldata data) external {
        uint256 entityId = AbiSlice.wordAt(data, 0);
        if (entityId > type(uint32).max) revert AbiSlice.MalformedCalldata();
        _clear(uint32(entityId));
    }

    function validateUserOp(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        view
        returns (uint256)
    {
        return _checkUserOp(entityId, userOp, userOpHash);
    }

    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        view
        returns (uint256)
    {
        return _checkUserOp(entityId, userOp, userOpHash);
    }

    function validateRuntime(address, uint32 entityId, address sender, uint256, bytes calldata data, bytes calldata)
        external
        view
    {
        _requireAllowed(msg.sender, entityId, sender, data);
    }

    function preRuntimeValidationHook(uint32 entityId, address sender, uint256, bytes calldata data, bytes calldata)
        external
        view
    {
        _requireAllowed(msg.sender, entityId, sender, data);
    }

    function validateSignature(address, uint32, address, bytes32, bytes calldata) external pure returns (bytes4) {
        return ERC1271_INVALID;
    }

    function preSignatureValidationHook(uint32, address, bytes32, bytes calldata) external pure {
        revert SignaturesRefused();
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.ownership.1.0.0";
    }

    function supportsInterface(bytes4 interfaceId) external pure returns (bool) {
        return interfaceId == type(IERC165).interfaceId || interfaceId == type(IERC6900Module).interfaceId
            || interfaceId == type(IERC6900ValidationModule).interfaceId
            || interfaceId == type(IERC6900ValidationHookModule).interfaceId;
    }

    /// @dev The rules come before the signature, so that a stub that names a co-owner costs what a real one does.
    function _checkUserOp(uint32 entityId, PackedUserOperation calldata userOp, bytes32 userOpHash)
        private
        view
        returns (uint256)
    {
        bytes calldata signature = userOp.signature;
        address signer = address(bytes20(signature));
        if (signature.length < 20 || !isCoOwner(msg.sender, entityId, signer)) return SIG_VALIDATION_FAILED;
        _requireAllowed(msg.sender, entityId, signer, userOp.callData);
        bool signed = Signers.signed(signer, msg.sender, ECDSA.toEthSignedMessageHash(userOpHash), signature[20:]);
        return signed ? SIG_VALIDATION_SUCCESS : SIG_VALIDATION_FAILED;
    }
}
