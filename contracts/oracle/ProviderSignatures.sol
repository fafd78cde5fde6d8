// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SignedData} from "../interfaces/IOracleEntrypoint.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";

/// @notice What providers sign. Each preamble ends with the length of the packed fields after it.
library ProviderSignatures {
    struct Signature {
        bytes32 r;
        bytes32 s;
        uint8 v;
    }

    bytes private constant DATA = "\x19Oracle Signed Data Op:\n168";
    bytes private constant FEE = "\x19Oracle Signed Price Change:\n148";
    bytes private constant OLDER_FEE = "\x19Oracle Signed Price Change:\n116";
    /// @dev The published sample for the older layout doubles its backslashes, so whoever runs it signs this text.
    /// It can be neither a transaction nor an EIP-191 message, so no signature made for another purpose fits it.
    bytes private constant OLDER_FEE_AS_PRINTED = "\\x19Oracle Signed Price Change:\\n116";

    function isValid(SignedData memory data) internal view returns (bool) {
        bytes memory message =
            abi.encodePacked(DATA, block.chainid, data.provider, data.nonce, data.requester, data.dataKey, data.value);
        return _signed(data.provider, message, Signature(data.r, data.s, data.v));
    }

    function isValidFee(address provider, uint256 nonce, bytes32 dataKey, uint256 fee, Signature memory signature)
        internal
        view
        returns (bool)
    {
        bytes memory fields = abi.encodePacked(provider, nonce, dataKey, fee);
        return _signed(provider, abi.encodePacked(FEE, block.chainid, fields), signature)
            || _signed(provider, bytes.concat(OLDER_FEE, fields), signature)
            || _signed(provider, bytes.concat(OLDER_FEE_AS_PRINTED, fields), signature);
    }

    /// @dev `tryRecover` reports a high `s` and a zero signer as errors.
    function _signed(address provider, bytes memory message, Signature memory signature) private pure returns (bool) {
        (address signer, ECDSA.RecoverError failure,) =
            ECDSA.tryRecover(keccak256(message), signature.v, signature.r, signature.s);
        return failure == ECDSA.RecoverError.NoError && signer == provider;
    }
}
