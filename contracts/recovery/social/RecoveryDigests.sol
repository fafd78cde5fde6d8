// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";

import {Passkey} from "../../validators/PasskeySet.sol";

/// @notice The EIP-712 digests that guardians sign. Existing clients fix both domains, so neither is named Mortise.
library RecoveryDigests {
    bytes32 private constant DOMAIN_TYPE =
        keccak256("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
    bytes32 private constant OWNERS_TYPE =
        keccak256("ExecuteRecovery(address wallet,address[] newOwners,uint256 newThreshold,uint256 nonce)");
    bytes32 private constant PASSKEY_TYPE = keccak256(
        "ExecutePasskeyRecovery(address wallet,bytes32 x,bytes32 y,bool requiresUserVerification,uint256 nonce)"
    );
    bytes32 private constant RELAYED_TYPE =
        keccak256("Transaction(address wallet,bytes data,uint256 nonce,uint256 deadline)");

    function ofOwners(address wallet, address[] memory owners, uint256 threshold, uint256 nonce)
        internal
        view
        returns (bytes32)
    {
        return _inModuleDomain(abi.encode(OWNERS_TYPE, wallet, keccak256(abi.encodePacked(owners)), threshold, nonce));
    }

    function ofPasskey(address wallet, Passkey memory passkey, uint256 nonce) internal view returns (bytes32) {
        return _inModuleDomain(abi.encode(PASSKEY_TYPE, wallet, passkey, nonce));
    }

    function ofRelayed(address wallet, bytes calldata data, uint256 nonce, uint256 deadline)
        internal
        view
        returns (bytes32)
    {
        bytes memory message = abi.encode(RELAYED_TYPE, wallet, keccak256(data), nonce, deadline);
        return _digest(keccak256("RelayerKnobs"), keccak256("1"), message);
    }

    function _inModuleDomain(bytes memory message) private view returns (bytes32) {
        return _digest(keccak256("Social Recovery Module"), keccak256("0.0.1"), message);
    }

    function _digest(bytes32 name, bytes32 version, bytes memory message) private view returns (bytes32) {
        bytes32 domain = keccak256(abi.encode(DOMAIN_TYPE, name, version, block.chainid, address(this)));
        return MessageHashUtils.toTypedDataHash(domain, keccak256(message));
    }
}
