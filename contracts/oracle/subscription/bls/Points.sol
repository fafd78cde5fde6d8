// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Fp, FpLib} from "./Fp.sol";
import {Fp2} from "./Fp2.sol";

/// @notice A point of `y^2 = x^3 + 4`, where keys live.
struct G1Point {
    Fp x;
    Fp y;
}

/// @notice A point of `y^2 = x^3 + 4 + 4i`, where signatures live.
struct G2Point {
    Fp2 x;
    Fp2 y;
}

/// @notice The usual compressed form of BLS12-381 points: x, with flags in the top three bits.
/// @dev A decompressed point is on its curve and is not infinity. Whether it is in the subgroup is for the caller.
library Points {
    bytes1 private constant FLAGS = 0xe0;
    bytes1 private constant COMPRESSED = 0x80;
    bytes1 private constant LARGER_Y = 0x20;

    /// @param encoded 48 bytes.
    function decompressG1(bytes memory encoded) internal view returns (bool valid, G1Point memory point) {
        (valid, point.x) = _readFlagged(encoded);
        if (!valid) return (false, point);

        Fp memory square = point.x.mul(point.x).mul(point.x).add(Fp(0, 4));
        (Fp memory y,) = square.sqrt();
        valid = y.mul(y).equals(square);
        point.y = y.isLarger() == (encoded[0] & LARGER_Y != 0) ? y : y.negate();
    }

    /// @param encoded 96 bytes, with `c1` before `c0`.
    function decompressG2(bytes calldata encoded) internal view returns (bool valid, G2Point memory point) {
        (valid, point.x.c1) = _readFlagged(encoded[:48]);
        point.x.c0 = FpLib.fromBytes(encoded[48:]);
        if (!valid || !point.x.c0.isReduced()) return (false, point);

        Fp2 memory y = point.x.cube();
        (valid, y) = Fp2(y.c0.add(Fp(0, 4)), y.c1.add(Fp(0, 4))).sqrt();
        point.y = y.isLarger() == (encoded[0] & LARGER_Y != 0) ? y : y.negate();
    }

    function compress(G1Point memory point) internal pure returns (bytes memory encoded) {
        encoded = point.x.toBytes();
        encoded[0] |= point.y.isLarger() ? COMPRESSED | LARGER_Y : COMPRESSED;
    }

    /// @dev The flag between the two named ones marks infinity.
    function _readFlagged(bytes memory encoded) private pure returns (bool valid, Fp memory x) {
        x = FpLib.fromBytes(encoded);
        x.high &= type(uint128).max >> 3;
        valid = encoded[0] & FLAGS & ~LARGER_Y == COMPRESSED && x.isReduced();
    }
}
