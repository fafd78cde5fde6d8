// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";

import {IAccountViews} from "../../interfaces/IAccountViews.sol";
import {ERC1271_INVALID, ERC1271_VALID} from "../../libraries/AccountDomain.sol";
import {Signers} from "../../libraries/Signers.sol";
import {accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";
import {Grant, INSTALLED, ROOT} from "../state/Grant.sol";
import {Hook} from "../state/Hook.sol";
import {Lookups} from "../state/Lookups.sol";
import {HAS_ACCOUNT_VALIDATION_HOOKS} from "../state/Settings.sol";
import {SignatureValidation} from "./SignatureValidation.sol";

/// @notice Checks that a root stands behind a deferred install.
library RootSignatures {
    /// @dev The digest already names the account, so the owner signs it as it is. Another root answers by ERC-1271.
    /// Either way it is a signature of the account, and meets the account-wide signature hooks.
    function isValid(bytes32 digest, bytes calldata signature) internal view returns (bool) {
        (Grant signer, bytes calldata rest) = Lookups.bySignature(signature);
        if (signer.has(INSTALLED)) return _isByModule(signer, digest, signature);
        Hook[] memory hooks = SignatureValidation.runBefore(digest, signature);
        bool signed = _isByOwner(digest, rest);
        SignatureValidation.runAfter(hooks, digest, signed ? ERC1271_VALID : ERC1271_INVALID);
        return signed;
    }

    /// @notice `isValid` for a companion that has no room for the code that runs hooks. The lens has that code.
    function isValidByLensIfHooked(bytes32 digest, bytes calldata signature) internal view returns (bool) {
        if (accountStorage().settings.has(HAS_ACCOUNT_VALIDATION_HOOKS)) {
            return IAccountViews(address(this)).isSignedByRoot(digest, signature);
        }
        (Grant signer, bytes calldata rest) = Lookups.bySignature(signature);
        return signer.has(INSTALLED) ? _isByModule(signer, digest, signature) : _isByOwner(digest, rest);
    }

    function _isByModule(Grant signer, bytes32 digest, bytes calldata signature) private view returns (bool) {
        return signer.has(ROOT) && IERC1271(address(this)).isValidSignature(digest, signature) == ERC1271_VALID;
    }

    function _isByOwner(bytes32 digest, bytes calldata signature) private view returns (bool) {
        return Signers.signed(BuiltInOwner.current(accountStorage().settings), address(this), digest, signature);
    }
}
