// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Fp, FpLib} from "./Fp.sol";
import {G1Point, G2Point, Points} from "./Points.sol";

/// @notice BLS12-381 signatures on the EIP-2537 precompiles, with keys in G1 and signatures in G2.
/// @dev Solady's library does not serve: it fixes another domain tag, and lets a bad point burn all gas.
library Bls {
    bytes private constant DST = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

    /// @dev The negated generator of G1.
    bytes private constant MINUS_G1 = hex"0000000000000000000000000000000017f1d3a73197d7942695638c4fa9ac0f"
        hex"c3688c4f9774b905a14e3a3f171bac586c55e83ff97a1aeffb3af00adb22c6bb"
        hex"00000000000000000000000000000000114d1d6855d545a8aa7d76c8cf2e21f2"
        hex"67816aef1db507c96655b9d5caac42364e6f38ba0ecb751bad54dcd6b939c2ca";

    address private constant G1_MSM = address(0x0c);
    address private constant G2_ADD = address(0x0d);
    address private constant PAIRING_CHECK = address(0x0f);
    address private constant MAP_TO_G2 = address(0x11);

    // A precompile that refuses a point keeps all the gas that it was given. These limits bound that loss, and are
    // four times EIP-2537's prices so as to outlast a repricing.
    uint256 private constant G1_MSM_GAS = 4 * 12_000;
    uint256 private constant PAIRING_GAS = 4 * 102_900;

    /// @notice The chain does not have EIP-2537, or the call ran out of gas there.
    error BlsPrecompileUnavailable(address precompile);
    /// @notice Not the 48-byte compressed form of a point in G1, or the point at infinity.
    error InvalidBlsKey(bytes publicKey);
    /// @notice Not a point in G2 in 96 or 256 bytes, or the point at infinity. Too little gas can look the same.
    error MalformedBlsSignature(bytes signature);
    /// @notice The key did not sign this message.
    error WrongBlsSignature();

    function toPublicKey(bytes memory encoded) internal view returns (G1Point memory key) {
        bool valid;
        if (encoded.length == 48) (valid, key) = Points.decompressG1(encoded);
        // Multiplication is the cheapest precompile that checks the subgroup.
        if (valid) (valid,) = _tryCall(G1_MSM, G1_MSM_GAS, abi.encode(key, 1), 128);
        if (!valid) revert InvalidBlsKey(encoded);
    }

    /// @param key From `toPublicKey`.
    /// @param signature 96 bytes compressed, or 256 bytes as EIP-2537 encodes a point.
    function checkSignature(G1Point memory key, bytes calldata message, bytes calldata signature) internal view {
        bytes memory point = _toSignaturePoint(signature);
        bytes memory pairs = bytes.concat(abi.encode(key), hashToG2(message), MINUS_G1, point);
        // This also checks that the signature is on the curve and in the subgroup.
        (bool wellFormed, bytes memory result) = _tryCall(PAIRING_CHECK, PAIRING_GAS, pairs, 32);
        if (!wellFormed) revert MalformedBlsSignature(signature);
        if (abi.decode(result, (uint256)) != 1) revert WrongBlsSignature();
    }

    /// @notice RFC 9380's `hash_to_curve`, in the encoding of EIP-2537.
    function hashToG2(bytes memory message) internal view returns (bytes memory) {
        Fp[4] memory u = _hashToField(message);
        bytes memory first = _callForG2(MAP_TO_G2, abi.encode(u[0], u[1]));
        return _callForG2(G2_ADD, bytes.concat(first, _callForG2(MAP_TO_G2, abi.encode(u[2], u[3]))));
    }

    /// @dev `expand_message_xmd` to 256 bytes, of which each 64 make one element.
    function _hashToField(bytes memory message) private view returns (Fp[4] memory elements) {
        bytes memory tag = abi.encodePacked(DST, uint8(DST.length));
        bytes32 seed = sha256(abi.encodePacked(new bytes(64), message, uint16(256), uint8(0), tag));
        bytes32 low;
        for (uint8 i; i < 4; ++i) {
            bytes32 high = sha256(abi.encodePacked(seed ^ low, 2 * i + 1, tag));
            low = sha256(abi.encodePacked(seed ^ high, 2 * i + 2, tag));
            elements[i] = FpLib.reduce(abi.encode(high, low));
        }
    }

    function _toSignaturePoint(bytes calldata signature) private view returns (bytes memory) {
        if (signature.length == 96) {
            (bool valid, G2Point memory point) = Points.decompressG2(signature);
            if (valid) return abi.encode(point);
        } else if (signature.length == 256 && keccak256(signature) != keccak256(new bytes(256))) {
            return signature;
        }
        revert MalformedBlsSignature(signature);
    }

    /// @dev For input that is known to be well formed.
    function _callForG2(address precompile, bytes memory input) private view returns (bytes memory) {
        (bool success, bytes memory point) = _tryCall(precompile, gasleft(), input, 256);
        if (!success) revert BlsPrecompileUnavailable(precompile);
        return point;
    }

    function _tryCall(address precompile, uint256 gasLimit, bytes memory input, uint256 outputLength)
        private
        view
        returns (bool success, bytes memory output)
    {
        (success, output) = precompile.staticcall{gas: gasLimit}(input);
        // A call to an empty address succeeds, and returns nothing.
        if (success && output.length != outputLength) revert BlsPrecompileUnavailable(precompile);
    }
}
