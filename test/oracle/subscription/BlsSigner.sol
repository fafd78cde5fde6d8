// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Bls} from "../../../contracts/oracle/subscription/bls/Bls.sol";
import {G1Point, G2Point, Points} from "../../../contracts/oracle/subscription/bls/Points.sol";

/// @notice Signs with the precompiles. It shares the contract's hash, which the TypeScript tests check against noble.
library BlsSigner {
    bytes private constant G1 = hex"0000000000000000000000000000000017f1d3a73197d7942695638c4fa9ac0f"
        hex"c3688c4f9774b905a14e3a3f171bac586c55e83ff97a1aeffb3af00adb22c6bb"
        hex"0000000000000000000000000000000008b3f481e3aaa0f1a09e30ed741d8ae4"
        hex"fcf5e095d5d00af600db18cb2c04b3edd03cc744a2888ae40caa232946c5e7e1";

    function publicKey(uint256 key) internal view returns (bytes memory) {
        return Points.compress(abi.decode(_multiply(address(0x0c), G1, key), (G1Point)));
    }

    function signExpanded(uint256 key, string memory message) internal view returns (bytes memory) {
        return _multiply(address(0x0e), Bls.hashToG2(bytes(message)), key);
    }

    function sign(uint256 key, string memory message) internal view returns (bytes memory signature) {
        G2Point memory point = abi.decode(signExpanded(key, message), (G2Point));
        signature = bytes.concat(point.x.c1.toBytes(), point.x.c0.toBytes());
        signature[0] |= point.y.isLarger() ? bytes1(0xa0) : bytes1(0x80);
    }

    function _multiply(address precompile, bytes memory point, uint256 scalar) private view returns (bytes memory) {
        (bool success, bytes memory product) = precompile.staticcall(abi.encodePacked(point, scalar));
        require(success, "The multiplication failed");
        return product;
    }
}
