// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SubscriptionOracle} from "../../../contracts/oracle/subscription/SubscriptionOracle.sol";
import {Bls} from "../../../contracts/oracle/subscription/bls/Bls.sol";
import {Fp, FpLib} from "../../../contracts/oracle/subscription/bls/Fp.sol";
import {Fp2} from "../../../contracts/oracle/subscription/bls/Fp2.sol";
import {SharedData} from "../../utils/SharedData.sol";
import {BlsSigner} from "./BlsSigner.sol";
import {SubscriptionOracleTest} from "./SubscriptionOracleTest.sol";

abstract contract SignatureCases is SubscriptionOracleTest {
    function test_realSignatureVerifies() public {
        string memory json = SharedData.read(vm, "bls-vector.json");
        bytes memory key = _hexAt(json, ".publicKey");
        bytes memory message = _hexAt(json, ".vectors[0].messageHex");
        bytes memory signature = _hexAt(json, ".vectors[0].signature");
        oracle = SubscriptionOracle(factory.createOracle(provider, key, terms, 0));

        assertEq(oracle.providerKey(), key);
        assertEq(Bls.hashToG2(message), _hexAt(json, ".vectors[0].eip2537.messagePointG2"));
        oracle.checkSignature(message, signature);
        oracle.checkSignature(message, _hexAt(json, ".vectors[0].eip2537.signatureG2"));
        vm.expectRevert(Bls.WrongBlsSignature.selector);
        oracle.checkSignature(bytes.concat(message, "0"), signature);
    }

    function testFuzz_onlyTheCurrentKeysSignatureVerifies(uint128 seed, string memory message) public {
        uint256 key = uint256(keccak256(abi.encode(seed))) >> 2;
        bytes memory signature = BlsSigner.sign(key, message);
        _expectWrong(message, signature);

        bytes memory publicKey = BlsSigner.publicKey(key);
        vm.prank(provider);
        oracle.setProviderKey(publicKey);
        assertEq(oracle.providerKey(), publicKey);
        oracle.checkSignature(bytes(message), signature);
        oracle.checkSignature(bytes(message), BlsSigner.signExpanded(key, message));
        _expectWrong(message, BlsSigner.sign(PROVIDER_KEY, message));
        _expectWrong(string.concat(message, " "), signature);
        signature[0] ^= 0x20;
        _expectWrong(message, signature);
    }

    function test_malformedSignaturesAreRefused() public {
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, "m");
        _expectMalformed("");
        _expectMalformed(bytes.concat(signature, hex"00"));
        _expectMalformed(bytes.concat(hex"c0", new bytes(95)));
        _expectMalformed(new bytes(256));
        signature[0] ^= 0x40;
        _expectMalformed(signature);
        signature[0] ^= 0xc0;
        _expectMalformed(signature);
        signature[0] ^= 0x80;
        signature[48] |= 0x80;
        _expectMalformed(signature);

        bytes memory offCurve = BlsSigner.signExpanded(PROVIDER_KEY, "m");
        offCurve[255] ^= 0x01;
        _expectMalformed(offCurve);
    }

    /// @dev About half of all x are on the curve, and as good as none is in the subgroup.
    function test_pointsOffTheCurveOrOutsideTheSubgroupAreRefused() public {
        for (uint8 x; x < 8; ++x) {
            _expectMalformed(abi.encodePacked(hex"80", new bytes(94), x));
            _expectInvalidKey(abi.encodePacked(hex"80", new bytes(46), x));
        }
    }

    function test_malformedKeysAreRefused() public {
        bytes memory key = BlsSigner.publicKey(OTHER_KEY);
        _expectInvalidKey("");
        _expectInvalidKey(bytes.concat(key, hex"00"));
        _expectInvalidKey(bytes.concat(hex"c0", new bytes(47)));
        _expectInvalidKey(abi.encodePacked(uint128(0x9f << 120), type(uint256).max));
        key[0] ^= 0x80;
        _expectInvalidKey(key);
    }

    function test_aFailingPrecompileIsARefusal() public {
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, "m");
        vm.mockCallRevert(address(0x11), bytes(""), bytes(""));
        vm.expectRevert(abi.encodeWithSelector(Bls.BlsPrecompileUnavailable.selector, address(0x11)));
        oracle.checkSignature("m", signature);
    }

    function test_anEmptyPrecompileIsARefusal() public {
        bytes memory signature = BlsSigner.sign(PROVIDER_KEY, "m");
        address[3] memory precompiles = [address(0x0f), address(0x0d), address(0x11)];
        for (uint256 i; i < precompiles.length; ++i) {
            vm.mockCall(precompiles[i], bytes(""), bytes(""));
            vm.expectRevert(abi.encodeWithSelector(Bls.BlsPrecompileUnavailable.selector, precompiles[i]));
            oracle.checkSignature("m", signature);
        }
    }

    /// @dev No signature can be expected to have a real or purely imaginary y, so those branches are tried here.
    function testFuzz_squareRootUndoesSquaring(uint256 seed, uint8 shape) public view {
        Fp memory c0 = shape % 3 == 1 ? Fp(0, 0) : FpLib.reduce(abi.encode(seed, ~seed));
        Fp memory c1 = shape % 3 == 2 ? Fp(0, 0) : FpLib.reduce(abi.encode(~seed, seed));
        (bool exists, Fp2 memory root) = Fp2(c0.add(c1).mul(c0.sub(c1)), c0.add(c0).mul(c1)).sqrt();
        assertTrue(exists);
        if (root.isLarger() != Fp2(c0, c1).isLarger()) root = root.negate();
        assertEq(abi.encode(root), abi.encode(c0, c1));
    }

    function test_fieldElementsAreComparedInBothWords() public pure {
        assertTrue(Fp(0, 0).isZero());
        assertFalse(Fp(1, 0).isZero() || Fp(0, 1).isZero());
        assertTrue(Fp(1, 2).equals(Fp(1, 2)));
        assertFalse(Fp(1, 2).equals(Fp(0, 2)) || Fp(1, 2).equals(Fp(1, 0)));
    }

    function _expectWrong(string memory message, bytes memory signature) private {
        vm.expectRevert(Bls.WrongBlsSignature.selector);
        oracle.checkSignature(bytes(message), signature);
    }

    function _expectMalformed(bytes memory signature) private {
        uint256 before = gasleft();
        vm.expectRevert(abi.encodeWithSelector(Bls.MalformedBlsSignature.selector, signature));
        oracle.checkSignature("m", signature);
        assertGt(gasleft(), before / 2, "the refusal burned all gas");
    }

    function _expectInvalidKey(bytes memory key) private {
        uint256 before = gasleft();
        vm.expectRevert(abi.encodeWithSelector(Bls.InvalidBlsKey.selector, key));
        vm.prank(provider);
        oracle.setProviderKey(key);
        assertGt(gasleft(), before / 2, "the refusal burned all gas");
    }

    function _hexAt(string memory json, string memory path) private pure returns (bytes memory) {
        return vm.parseBytes(string.concat("0x", vm.parseJsonString(json, path)));
    }
}
