// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {IAccountViews} from "../interfaces/IAccountViews.sol";
import {ERC1271_VALID} from "../libraries/AccountDomain.sol";
import {DeferredInstallLib} from "../libraries/DeferredInstall.sol";
import {ModuleEntity, ModuleEntityLib} from "../libraries/ModuleEntity.sol";

/// @notice Checks a grant that was signed off chain.
/// @dev A grant is a deferred install of the session validator, with the session as its install data. So one signature
/// serves either way: a Mortise account that lacks the validator installs it, and otherwise the validator comes here.
library SessionGrants {
    using DeferredInstallLib for bytes;

    /// @dev Global, and for user operations only.
    uint8 private constant VALIDATION_FLAGS = 0x05;

    /// @notice The install is for another module, or has flags, selectors or hooks that would go unheeded here.
    error NotASessionGrant();

    /// @return Whether the account stands behind the grant.
    function isSigned(address account, bytes calldata payload) internal view returns (bool) {
        ModuleEntity self = ModuleEntityLib.pack(address(this), 0);
        bytes25 config = bytes25(ModuleEntity.unwrap(self)) | bytes25(uint200(VALIDATION_FLAGS));
        if (payload.configOf() != config || payload.hasLists()) revert NotASessionGrant();

        (bool isMortise, bytes32 nonce,) =
            LowLevelCall.staticcallReturn64Bytes(account, abi.encodeCall(IAccountViews.getDeferredInstallNonce, (self)));
        bytes calldata signature = payload.rootSignatureOf();
        // A Mortise account may have signers that are no roots, and a session must not be their way to more.
        return isMortise && LowLevelCall.returnDataSize() == 32
            ? IAccountViews(account).isSignedByRoot(payload.digest(account, uint32(uint256(nonce))), signature)
            : IERC1271(account).isValidSignature(payload.digest(account, 0), signature) == ERC1271_VALID;
    }
}
