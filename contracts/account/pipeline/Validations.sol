// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IERC7579Validator} from "../../interfaces/IERC7579Validator.sol";
import {AccountDomain, ERC1271_INVALID, ERC1271_VALID} from "../../libraries/AccountDomain.sol";
import {ModuleEntity, ModuleEntityLib} from "../../libraries/ModuleEntity.sol";
import {Signers} from "../../libraries/Signers.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {ERC7579_DIALECT, Grant} from "../state/Grant.sol";
import {Authority} from "./Authority.sol";

/// @notice Selects the validation that a request names, and asks it.
library Validations {
    /// @dev For a nonce key that names a module.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) internal returns (uint256) {
        ModuleEntity key = ModuleEntityLib.fromNonce(userOp.nonce);
        Grant grant = _erc7579Validator(key.module());
        if (!grant.has(ERC7579_DIALECT)) revert Errors.ValidationNotInstalled(key);

        bytes calldata data = userOp.callData;
        if (bytes4(data) == IAccountExecute.executeUserOp.selector) data = data[4:];
        Authority.requireCovers(grant, data);
        return IERC7579Validator(key.module()).validateUserOp(userOp, userOpHash);
    }

    /// @dev A signature that starts with an installed validator's address is that validator's. Any other is the owner's.
    /// Twenty zero bytes name the owner outright, which a contract owner needs: its own format may start with anything.
    function validateSignature(bytes32 hash, bytes calldata signature) internal view returns (bytes4) {
        if (AccountDomain.isProbe(hash, signature)) return AccountDomain.PROBE_REPLY;
        if (signature.length >= 20) {
            address module = address(bytes20(signature));
            if (module == address(0)) {
                signature = signature[20:];
            } else if (_erc7579Validator(module).has(ERC7579_DIALECT)) {
                return IERC7579Validator(module).isValidSignatureWithSender(msg.sender, hash, signature[20:]);
            }
        }
        return _ownerSignedMessage(hash, signature) ? ERC1271_VALID : ERC1271_INVALID;
    }

    function _ownerSignedMessage(bytes32 hash, bytes calldata signature) private view returns (bool) {
        // Only an EIP-7702 account has a key of its own. Apps expect that key's plain signatures to outlive a delegation,
        // and refusing them after an owner change would protect nothing: the key can still send transactions.
        if (BuiltInOwner.isDelegatedEoa() && ECDSA.tryRecoverCalldata(hash, signature) == address(this)) return true;
        address owner = BuiltInOwner.current(accountStorage().settings);
        (bytes32 digest, bytes calldata innerSignature) = AccountDomain.unwrap(address(this), hash, signature);
        return digest != 0 && Signers.signed(owner, address(this), digest, innerSignature);
    }

    function _erc7579Validator(address module) private view returns (Grant) {
        return accountStorage().validations[ModuleEntityLib.pack(module, 0)];
    }
}
