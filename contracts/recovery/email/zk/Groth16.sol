// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bn254, G1Point, G2Point} from "./Bn254.sol";

/// @param inputs A constant term, then one point for each public signal. snarkjs calls this `IC`.
struct VerifyingKey {
    G1Point alpha;
    G2Point beta;
    G2Point gamma;
    G2Point delta;
    G1Point[] inputs;
}

/// @dev Anyone can turn a proof into another of the same signals, so a proof's bytes must never serve as its name.
struct Proof {
    G1Point a;
    G2Point b;
    G1Point c;
}

/// @notice Groth16 over BN254, with the verifying key as data.
library Groth16 {
    using Bn254 for G1Point;
    using Bn254 for G2Point;

    error WrongSignalCount(uint256 keyPoints, uint256 signals);
    /// @notice Two of beta, gamma and delta are equal or opposite, so anyone can prove anything. A snarkjs key that
    /// has had no phase 2 contribution is like this.
    error ForgeableKey();
    error SignalOutOfRange(uint256 index, uint256 signal);
    error InvalidProof();

    /// @notice Reverts if the key is malformed or visibly forgeable. No check can show that its setup was honest.
    function checkKey(VerifyingKey memory key, uint256 signalCount) internal view {
        _checkCount(key, signalCount);
        key.alpha.checkG1();
        // A signal whose point is at infinity would be free to take any value.
        for (uint256 i; i < key.inputs.length; ++i) {
            key.inputs[i].checkG1();
        }
        key.beta.checkG2Coordinates();
        key.gamma.checkG2Coordinates();
        key.delta.checkG2Coordinates();
        if (_sameX(key.gamma, key.delta) || _sameX(key.beta, key.gamma) || _sameX(key.beta, key.delta)) {
            revert ForgeableKey();
        }
        // The answer is of no interest: the precompile fails on a point outside G2.
        Bn254.pairingsCancel(abi.encode(key.alpha, key.beta, key.alpha, key.gamma, key.alpha, key.delta));
    }

    /// @notice Reverts unless e(a, b) = e(alpha, beta) e(statement, gamma) e(c, delta).
    /// @param key One that has passed `checkKey`.
    function checkProof(VerifyingKey memory key, Proof memory proof, uint256[] memory signals) internal view {
        _checkCount(key, signals.length);
        proof.a.checkG1();
        proof.b.checkG2Coordinates();
        proof.c.checkG1();
        G1Point memory statement = _statement(key.inputs, signals);
        bytes memory pairs = bytes.concat(
            abi.encode(proof.a.negate(), proof.b, key.alpha, key.beta),
            abi.encode(statement, key.gamma, proof.c, key.delta)
        );
        if (!Bn254.pairingsCancel(pairs)) revert InvalidProof();
    }

    function _statement(G1Point[] memory inputs, uint256[] memory signals) private view returns (G1Point memory sum) {
        sum = inputs[0];
        for (uint256 i; i < signals.length; ++i) {
            // The precompile reduces its scalar, which would let one proof stand for several values.
            if (signals[i] >= Bn254.SCALAR_FIELD) revert SignalOutOfRange(i, signals[i]);
            if (signals[i] != 0) sum = sum.add(inputs[i + 1].multiply(signals[i]));
        }
    }

    function _checkCount(VerifyingKey memory key, uint256 signalCount) private pure {
        if (key.inputs.length != signalCount + 1) revert WrongSignalCount(key.inputs.length, signalCount);
    }

    function _sameX(G2Point memory p, G2Point memory q) private pure returns (bool) {
        return p.x[0] == q.x[0] && p.x[1] == q.x[1];
    }
}
