// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ECDSA} from "solady/src/utils/ECDSA.sol";
import {SignatureCheckerLib} from "solady/src/utils/SignatureCheckerLib.sol";

/// @notice Checks a signature by a key or by an ERC-1271 contract.
library Signers {
    /// @dev Marks a key's stub for gas estimation. It is the curve generator's x, which no safe signature has as `r`.
    bytes32 private constant STUB_R = 0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798;

    /// @dev The key is tried first: ERC-7562 forbids touching an address without code, and an EIP-7702 EOA has both.
    /// `account` is never asked as a contract. That would hand this signer's rights to all its other validations.
    function signed(address signer, address account, bytes32 digest, bytes calldata signature)
        internal
        view
        returns (bool)
    {
        if (signer == address(0)) return false;
        if (ECDSA.tryRecoverCalldata(digest, signature) == signer) return true;
        // Asking a key's address would warm it, and a call to it would then be estimated 2,500 gas too low.
        return bytes32(signature) != STUB_R && approvedByContract(signer, account, digest, signature);
    }

    function approvedByContract(address signer, address account, bytes32 digest, bytes calldata signature)
        internal
        view
        returns (bool)
    {
        return signer != account && SignatureCheckerLib.isValidERC1271SignatureNowCalldata(signer, digest, signature);
    }
}
