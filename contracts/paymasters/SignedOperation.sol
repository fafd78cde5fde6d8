// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {EIP7702Utils} from "@openzeppelin/contracts/account/utils/EIP7702Utils.sol";

/// @notice An operation as a paymaster's signer sees it. Its `paymasterAndData` is
/// `paymaster(20) ‖ verificationGasLimit(16) ‖ postOpGasLimit(16) ‖ validAfter(6) ‖ validUntil(6) ‖ signature(65) ‖ terms`.
library SignedOperation {
    uint256 internal constant TERMS_OFFSET = 129;

    string internal constant TYPE = "Operation(address sender,uint256 nonce,bytes initCode,address delegate,"
        "bytes callData,bytes32 accountGasLimits,uint256 preVerificationGas,bytes32 gasFees,"
        "uint128 paymasterVerificationGasLimit,uint128 paymasterPostOpGasLimit)";
    bytes32 private constant TYPEHASH = keccak256(bytes(TYPE));
    bytes20 private constant EIP7702_MARKER = bytes20(bytes2(0x7702));

    /// @dev The delegate is read from the sender's code. An authorization is no part of an operation, so the sender
    /// could otherwise have the approved calldata run by other code.
    function hash(PackedUserOperation calldata userOp) internal view returns (bytes32) {
        bytes memory origin = abi.encode(
            TYPEHASH,
            userOp.sender,
            userOp.nonce,
            _hashInitCode(userOp.initCode),
            EIP7702Utils.fetchDelegate(userOp.sender),
            keccak256(userOp.callData)
        );
        bytes memory limits = abi.encode(
            userOp.accountGasLimits,
            userOp.preVerificationGas,
            userOp.gasFees,
            verificationGasLimit(userOp),
            postOpGasLimit(userOp)
        );
        return keccak256(bytes.concat(origin, limits));
    }

    function verificationGasLimit(PackedUserOperation calldata userOp) internal pure returns (uint256) {
        return uint128(bytes16(userOp.paymasterAndData[20:36]));
    }

    function postOpGasLimit(PackedUserOperation calldata userOp) internal pure returns (uint256) {
        return uint128(bytes16(userOp.paymasterAndData[36:52]));
    }

    function validAfter(PackedUserOperation calldata userOp) internal pure returns (uint48) {
        return uint48(bytes6(userOp.paymasterAndData[52:58]));
    }

    function validUntil(PackedUserOperation calldata userOp) internal pure returns (uint48) {
        return uint48(bytes6(userOp.paymasterAndData[58:64]));
    }

    function paymasterSignature(PackedUserOperation calldata userOp) internal pure returns (bytes calldata) {
        return userOp.paymasterAndData[64:TERMS_OFFSET];
    }

    /// @dev EntryPoint 0.8 takes its EIP-7702 marker at any length up to 20 bytes, and the bundler chooses which.
    function _hashInitCode(bytes calldata initCode) private pure returns (bytes32) {
        if (initCode.length < 20 && bytes20(initCode) == EIP7702_MARKER) {
            return keccak256(abi.encodePacked(EIP7702_MARKER));
        }
        return keccak256(initCode);
    }
}
