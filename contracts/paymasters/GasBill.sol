// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";

import {SignedOperation} from "./SignedOperation.sol";

/// @notice The limits that the EntryPoint's penalty, a tenth of the unused gas, still depends on when `postOp` runs.
/// @dev EntryPoint 0.8 has by then added the penalty on the calls' limit, and only that on `postOp`'s is to come.
/// EntryPoint 0.7 adds one penalty afterwards, on both limits together.
struct GasBill {
    uint256 postOpLimit;
    /// Zero on EntryPoint 0.8.
    uint256 callLimit;
    /// The most gas that can be billed before the calls start.
    uint256 validationLimit;
}

library GasBillLib {
    using SignedOperation for PackedUserOperation;

    function open(PackedUserOperation calldata userOp, bool callPenaltyComesLast)
        internal
        pure
        returns (GasBill memory)
    {
        uint256 accountLimits = uint256(userOp.accountGasLimits);
        return GasBill({
            postOpLimit: userOp.postOpGasLimit(),
            callLimit: callPenaltyComesLast ? uint128(accountLimits) : 0,
            validationLimit: userOp.preVerificationGas + (accountLimits >> 128) + userOp.verificationGasLimit()
        });
    }

    /// @notice At least the gas that the EntryPoint will bill in the end, if `postOp` takes at most `postOpGas`.
    /// @dev `postOp` is not told how `gasSoFar` divides between validation and the calls. Taking validation at its
    /// limit overstates the total on EntryPoint 0.7, by at most a tenth of the validation gas that went unused.
    function total(GasBill memory bill, uint256 gasSoFar, uint256 postOpGas) internal pure returns (uint256) {
        uint256 leastCallGas = FixedPointMathLib.zeroFloorSub(gasSoFar, bill.validationLimit);
        uint256 unused = FixedPointMathLib.zeroFloorSub(bill.callLimit, leastCallGas)
            + FixedPointMathLib.zeroFloorSub(bill.postOpLimit, postOpGas);
        return gasSoFar + postOpGas + unused / 10;
    }
}
