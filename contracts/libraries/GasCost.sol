// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {OperationFields} from "./OperationFields.sol";

/// @notice What an operation can cost at most, as the EntryPoint reckons its prefund.
library GasCost {
    /// @return All five gas limits times the maximum fee, in wei.
    function maximum(PackedUserOperation calldata userOp) internal pure returns (uint256) {
        uint256 limits = _sumOfHalves(userOp.accountGasLimits) + userOp.preVerificationGas;
        bytes calldata paymasterAndData = OperationFields.paymasterAndDataOf(userOp);
        if (paymasterAndData.length != 0) limits += _sumOfHalves(bytes32(paymasterAndData[20:52]));
        return limits * uint128(uint256(userOp.gasFees));
    }

    function _sumOfHalves(bytes32 packed) private pure returns (uint256) {
        unchecked {
            return (uint256(packed) >> 128) + uint128(uint256(packed));
        }
    }
}
