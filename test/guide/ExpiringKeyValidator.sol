// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC7579Validator} from "mortise/contracts/interfaces/IERC7579Validator.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "mortise/contracts/libraries/AccountDomain.sol";
import {Signers} from "mortise/contracts/libraries/Signers.sol";
import {ValidationData} from "mortise/contracts/libraries/ValidationData.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

/// @notice Lets one key act for an account until a deadline.
contract ExpiringKeyValidator is IERC7579Validator {
    struct Key {
        address signer;
        uint48 validUntil;
    }

    mapping(address account => Key) public keys;

    error InvalidKey(address signer, uint48 validUntil);

    function onInstall(bytes calldata data) external {
        Key memory key = abi.decode(data, (Key));
        // To the EntryPoint, a deadline of zero means none.
        if (key.signer == address(0) || key.validUntil == 0) revert InvalidKey(key.signer, key.validUntil);
        keys[msg.sender] = key;
    }

    function onUninstall(bytes calldata) external {
        delete keys[msg.sender];
    }

    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external view returns (uint256) {
        Key memory key = keys[msg.sender];
        bool signed = Signers.signed(key.signer, msg.sender, ECDSA.toEthSignedMessageHash(userOpHash), userOp.signature);
        // Validation may not read the clock, so the EntryPoint enforces the deadline.
        return ValidationData.until(key.validUntil) | (signed ? 0 : 1);
    }

    function isValidSignatureWithSender(address, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4)
    {
        Key memory key = keys[msg.sender];
        (bytes32 digest, bytes calldata inner) = AccountDomain.unwrap(msg.sender, hash, signature);
        if (digest == 0 || block.timestamp > key.validUntil) return ERC1271_INVALID;
        return Signers.signed(key.signer, msg.sender, digest, inner) ? ERC1271_VALID : ERC1271_INVALID;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 1;
    }
}
