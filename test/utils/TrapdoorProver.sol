// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bn254, G1Point, G2Point} from "../../contracts/recovery/email/zk/Bn254.sol";
import {EmailSignals, ZkEmailEvidence} from "../../contracts/recovery/email/zk/EmailSignals.sol";
import {Proof, VerifyingKey} from "../../contracts/recovery/email/zk/Groth16.sol";

/// @notice A Groth16 setup whose secrets are known, so that it can prove any signals to the real verifier. It runs no
/// circuit and reads no email.
/// @dev Register `key()`, then fill in a `ZkEmailEvidence` and submit `prove(evidence)`. Both call precompiles, so call
/// them before `vm.prank` or `vm.expectRevert`.
library TrapdoorProver {
    uint256 private constant R = Bn254.SCALAR_FIELD;

    // No precompile multiplies in G2, so its points are fixed multiples of the generator. Delta is the generator.
    uint256 private constant ALPHA = 5;
    uint256 private constant BETA = 3;
    uint256 private constant GAMMA = 2;

    function key() internal view returns (VerifyingKey memory) {
        G1Point[] memory inputs = new G1Point[](EmailSignals.COUNT + 1);
        for (uint256 i; i < inputs.length; ++i) {
            inputs[i] = _g1(_input(i));
        }
        return VerifyingKey(_g1(ALPHA), _beta(), _gamma(), _delta(), inputs);
    }

    /// @notice The evidence as `verifyEmail` takes it. This also sets `evidence.proof`.
    function prove(ZkEmailEvidence memory evidence) internal view returns (bytes memory) {
        evidence.proof = proveSignals(EmailSignals.toSignals(evidence));
        return abi.encode(evidence);
    }

    /// @dev With b = beta, solves a * beta = alpha * beta + statement * gamma + c for c.
    function proveSignals(uint256[] memory signals) internal view returns (Proof memory) {
        uint256 statement = _input(0);
        for (uint256 i; i < signals.length; ++i) {
            statement = addmod(statement, mulmod(signals[i], _input(i + 1), R), R);
        }
        uint256 a = uint256(keccak256(abi.encode(signals)));
        uint256 c = addmod(mulmod(a, BETA, R), R - addmod(ALPHA * BETA, mulmod(statement, GAMMA, R), R), R);
        return Proof(_g1(a), _beta(), _g1(c));
    }

    /// @notice A hash that is small enough to be a key hash, a nullifier or a salt.
    function toField(bytes memory seed) internal pure returns (bytes32) {
        return bytes32(uint256(keccak256(seed)) % R);
    }

    function _g1(uint256 scalar) private view returns (G1Point memory) {
        return Bn254.multiply(G1Point(1, 2), scalar);
    }

    function _input(uint256 index) private pure returns (uint256) {
        return uint256(toField(abi.encode("input", index)));
    }

    function _beta() private pure returns (G2Point memory) {
        return G2Point(
            [
                0x1014772f57bb9742735191cd5dcfe4ebbc04156b6878a0a7c9824f32ffb66e85,
                0x06064e784db10e9051e52826e192715e8d7e478cb09a5e0012defa0694fbc7f5
            ],
            [
                uint256(0x021e2335f3354bb7922ffcc2f38d3323dd9453ac49b55441452aeaca147711b2),
                0x058e1d5681b5b9e0074b0f9c8d2c68a069b920d74521e79765036d57666c5597
            ]
        );
    }

    function _gamma() private pure returns (G2Point memory) {
        return G2Point(
            [
                0x203e205db4f19b37b60121b83a7333706db86431c6d835849957ed8c3928ad79,
                0x27dc7234fd11d3e8c36c59277c3e6f149d5cd3cfa9a62aee49f8130962b4b3b9
            ],
            [
                0x195e8aa5b7827463722b8c153931579d3505566b4edf48d498e185f0509de152,
                0x04bb53b8977e5f92a0bc372742c4830944a59b4fe6b1c0466e2a6dad122b5d2e
            ]
        );
    }

    function _delta() private pure returns (G2Point memory) {
        return G2Point(
            [
                0x198e9393920d483a7260bfb731fb5d25f1aa493335a9e71297e485b7aef312c2,
                0x1800deef121f1e76426a00665e5c4479674322d4f75edadd46debd5cd992f6ed
            ],
            [
                uint256(0x090689d0585ff075ec9e99ad690c3395bc4b313370b38ef355acdadcd122975b),
                0x12c85ea5db8c6deb4aab71808dcb408fe3d1e7690c43d37b4ce6cc0166fa7daa
            ]
        );
    }
}
