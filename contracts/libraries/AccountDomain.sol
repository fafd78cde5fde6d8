// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {ERC7739Utils} from "@openzeppelin/contracts/utils/cryptography/draft-ERC7739Utils.sol";
import {EfficientHashLib} from "solady/src/utils/EfficientHashLib.sol";

bytes4 constant ERC1271_VALID = 0x1626ba7e;
bytes4 constant ERC1271_INVALID = 0xffffffff;

/// @notice An account's EIP-712 domain, and the ERC-7739 wrapping that ties a signature to it.
/// @dev Our validators use the same domain with the calling account as verifier, whoever made that account.
library AccountDomain {
    string internal constant NAME = "Mortise";
    string internal constant VERSION = "1";

    bytes32 private constant NAME_HASH = keccak256("Mortise");
    bytes32 private constant VERSION_HASH = keccak256("1");
    bytes32 private constant DOMAIN_TYPEHASH =
        keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
    bytes32 private constant PROBE_HASH = 0x7739773977397739773977397739773977397739773977397739773977397739;
    bytes4 internal constant PROBE_REPLY = 0x77390001;

    /// @return Whether this request only asks if ERC-7739 is supported.
    function isProbe(bytes32 hash, bytes calldata signature) internal pure returns (bool) {
        return signature.length == 0 && hash == PROBE_HASH;
    }

    function digestOf(address account, bytes32 structHash) internal view returns (bytes32) {
        bytes32 separator = EfficientHashLib.hash(
            DOMAIN_TYPEHASH, NAME_HASH, VERSION_HASH, bytes32(block.chainid), bytes32(uint256(uint160(account)))
        );
        return MessageHashUtils.toTypedDataHash(separator, structHash);
    }

    /// @return digest What the signer must have signed for `hash` to count on `account`. Zero if the typed data's name is
    /// malformed, which the caller must treat as invalid.
    /// @return innerSignature `signature` without ERC-7739's suffix.
    function unwrap(address account, bytes32 hash, bytes calldata signature)
        internal
        view
        returns (bytes32 digest, bytes calldata innerSignature)
    {
        bytes32 appSeparator;
        bytes32 contents;
        string calldata description;
        (innerSignature, appSeparator, contents, description) = ERC7739Utils.decodeTypedDataSig(signature);
        if (bytes(description).length == 0 || hash != MessageHashUtils.toTypedDataHash(appSeparator, contents)) {
            return (digestOf(account, ERC7739Utils.personalSignStructHash(hash)), signature);
        }
        digest = _typedDataDigest(account, appSeparator, contents, description);
    }

    function _typedDataDigest(address account, bytes32 appSeparator, bytes32 contents, string calldata description)
        private
        view
        returns (bytes32)
    {
        (string calldata name, string calldata contentsType) = ERC7739Utils.decodeContentsDescr(description);
        // A lower-case name could pass for a Solidity type such as `bytes32`, and hide the contents from the signer.
        if (bytes(name).length == 0 || (bytes(name)[0] >= "a" && bytes(name)[0] <= "z")) return 0;
        bytes memory domainWithSalt = bytes.concat(_domainFields(account), bytes32(0));
        return MessageHashUtils.toTypedDataHash(
            appSeparator, ERC7739Utils.typedDataSignStructHash(name, contentsType, contents, domainWithSalt)
        );
    }

    function _domainFields(address account) private view returns (bytes memory) {
        return abi.encode(NAME_HASH, VERSION_HASH, block.chainid, account);
    }
}
