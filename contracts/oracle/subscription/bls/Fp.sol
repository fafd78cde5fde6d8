// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

/// @notice An element of BLS12-381's 381-bit base field. Its ABI encoding is the one that EIP-2537 takes.
struct Fp {
    uint256 high;
    uint256 low;
}

using FpLib for Fp global;

/// @notice Arithmetic modulo p. Operands must be below p, and results are. Only public values pass through it.
library FpLib {
    uint256 private constant P_HIGH = 0x1a0111ea397fe69a4b1ba7b6434bacd7;
    uint256 private constant P_LOW = 0x64774b84f38512bf6730d2a0f6b0f6241eabfffeb153ffffb9feffffffffaaab;

    /// @param encoded 48 big-endian bytes. The result may be p or more: see `isReduced`.
    function fromBytes(bytes memory encoded) internal pure returns (Fp memory) {
        return abi.decode(bytes.concat(bytes16(0), encoded), (Fp));
    }

    /// @param number Big-endian, of any length.
    function reduce(bytes memory number) internal view returns (Fp memory) {
        return _power(number, hex"01");
    }

    /// @dev 48 bytes and not 64, because modexp charges by the square of the length.
    function toBytes(Fp memory a) internal pure returns (bytes memory) {
        return abi.encodePacked(uint128(a.high), a.low);
    }

    function isReduced(Fp memory a) internal pure returns (bool) {
        return _isBelow(a, Fp(P_HIGH, P_LOW));
    }

    function isZero(Fp memory a) internal pure returns (bool) {
        return a.high == 0 && a.low == 0;
    }

    function equals(Fp memory a, Fp memory b) internal pure returns (bool) {
        return a.high == b.high && a.low == b.low;
    }

    /// @notice Whether `a` is the larger of `a` and `-a`, which is what a compressed point's sign flag says of y.
    function isLarger(Fp memory a) internal pure returns (bool) {
        return _isBelow(negate(a), a);
    }

    function add(Fp memory a, Fp memory b) internal pure returns (Fp memory sum) {
        sum = _plus(a, b);
        if (!isReduced(sum)) sum = _minus(sum, Fp(P_HIGH, P_LOW));
    }

    function sub(Fp memory a, Fp memory b) internal pure returns (Fp memory) {
        return _minus(_isBelow(a, b) ? _plus(a, Fp(P_HIGH, P_LOW)) : a, b);
    }

    function negate(Fp memory a) internal pure returns (Fp memory) {
        return sub(Fp(0, 0), a);
    }

    function half(Fp memory a) internal pure returns (Fp memory) {
        if (a.low & 1 == 1) a = _plus(a, Fp(P_HIGH, P_LOW));
        return Fp(a.high >> 1, a.high << 255 | a.low >> 1);
    }

    function mul(Fp memory a, Fp memory b) internal view returns (Fp memory) {
        // Long multiplication into three words. The high halves have 125 bits, so the top word cannot overflow.
        (uint256 carry, uint256 bottom) = Math.mul512(a.low, b.low);
        Fp memory upper = _plus(Fp(a.high * b.high, carry), _plus(_times(a.high, b.low), _times(a.low, b.high)));
        return reduce(abi.encode(upper, bottom));
    }

    /// @notice As p is 3 modulo 4, `root` squares to `a` if `a` is a square, and to `-a` otherwise.
    /// @return root `a` to the power (p + 1) / 4.
    /// @return inverse `1 / root` if `a` is a square, and `-1 / root` otherwise.
    function sqrt(Fp memory a) internal view returns (Fp memory root, Fp memory inverse) {
        // (p - 3) / 4
        inverse = _power(toBytes(a), toBytes(Fp(P_HIGH >> 2, P_HIGH << 254 | P_LOW >> 2)));
        root = mul(inverse, a);
    }

    function _power(bytes memory base, bytes memory exponent) private view returns (Fp memory) {
        return fromBytes(Math.modExp(base, exponent, toBytes(Fp(P_HIGH, P_LOW))));
    }

    function _isBelow(Fp memory a, Fp memory b) private pure returns (bool) {
        return a.high < b.high || (a.high == b.high && a.low < b.low);
    }

    // These three treat an `Fp` as a plain two-word number.

    function _plus(Fp memory a, Fp memory b) private pure returns (Fp memory) {
        (uint256 carry, uint256 low) = Math.add512(a.low, b.low);
        return Fp(a.high + b.high + carry, low);
    }

    function _minus(Fp memory a, Fp memory b) private pure returns (Fp memory) {
        unchecked {
            return Fp(a.high - b.high - (a.low < b.low ? 1 : 0), a.low - b.low);
        }
    }

    function _times(uint256 a, uint256 b) private pure returns (Fp memory product) {
        (product.high, product.low) = Math.mul512(a, b);
    }
}
