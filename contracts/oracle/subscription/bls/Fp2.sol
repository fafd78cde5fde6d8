// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Fp} from "./Fp.sol";

/// @notice `c0 + c1 * i`, where `i * i = -1`.
struct Fp2 {
    Fp c0;
    Fp c1;
}

using Fp2Lib for Fp2 global;

/// @notice As much of the quadratic extension field as it takes to decompress a signature.
library Fp2Lib {
    function isLarger(Fp2 memory a) internal pure returns (bool) {
        return a.c1.isZero() ? a.c0.isLarger() : a.c1.isLarger();
    }

    function negate(Fp2 memory a) internal pure returns (Fp2 memory) {
        return Fp2(a.c0.negate(), a.c1.negate());
    }

    function cube(Fp2 memory a) internal view returns (Fp2 memory) {
        Fp memory real = a.c0.mul(a.c0);
        Fp memory imaginary = a.c1.mul(a.c1);
        return Fp2(a.c0.mul(real.sub(_triple(imaginary))), a.c1.mul(_triple(real).sub(imaginary)));
    }

    /// @dev `a` is a square exactly if its norm is one in the base field. A root `y` then has
    /// `y0^2 = (a0 ± sqrt(norm)) / 2` and `2 * y0 * y1 = a1`.
    function sqrt(Fp2 memory a) internal view returns (bool exists, Fp2 memory y) {
        Fp memory norm = a.c0.mul(a.c0).add(a.c1.mul(a.c1));
        (Fp memory length,) = norm.sqrt();
        if (!length.mul(length).equals(norm)) return (false, y);

        Fp memory square = a.c1.isZero() ? a.c0 : a.c0.add(length).half();
        (Fp memory root, Fp memory inverse) = square.sqrt();
        Fp memory other = a.c1.mul(inverse).half();
        // If this choice of sign gave no square, it gave `-y1^2`, which saves a third exponentiation.
        return (true, root.mul(root).equals(square) ? Fp2(root, other) : Fp2(other.negate(), root));
    }

    function _triple(Fp memory a) private pure returns (Fp memory) {
        return a.add(a).add(a);
    }
}
