// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

struct G1Point {
    uint256 x;
    uint256 y;
}

/// @dev Each coordinate has its imaginary part first, as in EIP-197. snarkjs's JSON files have the real part first.
struct G2Point {
    uint256[2] x;
    uint256[2] y;
}

/// @notice The BN254 precompiles of EIP-196 and EIP-197. Zero coordinates stand for the point at infinity.
library Bn254 {
    /// @dev Coordinates are below this.
    uint256 internal constant BASE_FIELD = 0x30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47;
    /// @dev The order of both groups.
    uint256 internal constant SCALAR_FIELD = 0x30644e72e131a029b85045b68181585d2833e84879b9709143e1f593f0000001;

    address private constant ADD = address(6);
    address private constant MULTIPLY = address(7);
    address private constant PAIRING = address(8);

    error CoordinateOutOfRange(uint256 coordinate);
    error PointNotOnCurve(uint256 x, uint256 y);
    error PointAtInfinity();
    /// @notice The precompile was given a point outside its group, ran out of gas, or is missing from this chain.
    error PrecompileFailed(address precompile);

    function add(G1Point memory p, G1Point memory q) internal view returns (G1Point memory) {
        return abi.decode(_call(ADD, abi.encode(p, q), 64), (G1Point));
    }

    function multiply(G1Point memory p, uint256 scalar) internal view returns (G1Point memory) {
        return abi.decode(_call(MULTIPLY, abi.encode(p, scalar), 64), (G1Point));
    }

    /// @param pairs The ABI encoding of a `G1Point` and a `G2Point`, any number of times.
    function pairingsCancel(bytes memory pairs) internal view returns (bool) {
        return abi.decode(_call(PAIRING, pairs, 32), (bool));
    }

    function negate(G1Point memory p) internal pure returns (G1Point memory) {
        return G1Point(p.x, (BASE_FIELD - p.y) % BASE_FIELD);
    }

    /// @notice Reverts unless the point is in G1 and finite.
    function checkG1(G1Point memory p) internal pure {
        _checkRange(p.x);
        _checkRange(p.y);
        if (p.x == 0 && p.y == 0) revert PointAtInfinity();
        uint256 cube = mulmod(mulmod(p.x, p.x, BASE_FIELD), p.x, BASE_FIELD);
        if (mulmod(p.y, p.y, BASE_FIELD) != addmod(cube, 3, BASE_FIELD)) revert PointNotOnCurve(p.x, p.y);
    }

    /// @notice Reverts unless the coordinates are in range and finite. Only a pairing shows that the point is in G2.
    function checkG2Coordinates(G2Point memory p) internal pure {
        for (uint256 i; i < 2; ++i) {
            _checkRange(p.x[i]);
            _checkRange(p.y[i]);
        }
        if (p.x[0] | p.x[1] | p.y[0] | p.y[1] == 0) revert PointAtInfinity();
    }

    function _call(address precompile, bytes memory input, uint256 size) private view returns (bytes memory) {
        (bool success, bytes memory output) = precompile.staticcall(input);
        if (!success || output.length != size) revert PrecompileFailed(precompile);
        return output;
    }

    function _checkRange(uint256 coordinate) private pure {
        if (coordinate >= BASE_FIELD) revert CoordinateOutOfRange(coordinate);
    }
}
