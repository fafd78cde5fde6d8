// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {VerifiedEmail} from "../../../../contracts/interfaces/IEmailVerifier.sol";
import {Bn254, G1Point, G2Point} from "../../../../contracts/recovery/email/zk/Bn254.sol";
import {EmailSignals, ZkEmailEvidence} from "../../../../contracts/recovery/email/zk/EmailSignals.sol";
import {Groth16, Proof, VerifyingKey} from "../../../../contracts/recovery/email/zk/Groth16.sol";
import {ZkEmailVerifier} from "../../../../contracts/recovery/email/zk/ZkEmailVerifier.sol";
import {TrapdoorProver} from "../../../utils/TrapdoorProver.sol";
import {Test} from "forge-std/Test.sol";
import {LibString} from "solady/src/utils/LibString.sol";

/// @notice Registers keys in any order, some of them again.
contract CircuitRegistrar {
    ZkEmailVerifier private immutable VERIFIER;
    bytes32[] private circuits;

    constructor(ZkEmailVerifier verifier, bytes32 first) {
        VERIFIER = verifier;
        circuits.push(first);
    }

    function register(uint8 seed) external {
        VerifyingKey memory key = VERIFIER.verifyingKey(circuits[seed % circuits.length]);
        key.alpha = Bn254.multiply(G1Point(1, 2), 4 + seed % 3);
        bool isNew = !VERIFIER.isRegistered(keccak256(abi.encode(key)));
        bytes32 circuit = VERIFIER.registerCircuit(key);
        if (isNew) circuits.push(circuit);
    }

    function registered() external view returns (bytes32[] memory) {
        return circuits;
    }
}

contract ZkEmailVerifierTest is Test {
    uint256 private constant Q = Bn254.BASE_FIELD;
    uint256 private constant R = Bn254.SCALAR_FIELD;
    // A precompile that fails burns all the gas that it was given.
    uint256 private constant GAS = 2_000_000;

    ZkEmailVerifier private verifier;
    CircuitRegistrar private registrar;
    bytes32 private circuit;

    function setUp() public {
        verifier = ZkEmailVerifier(deployCode("ZkEmailVerifier.sol:ZkEmailVerifier"));
        circuit = verifier.registerCircuit(TrapdoorProver.key());
        registrar = new CircuitRegistrar(verifier, circuit);
        targetContract(address(registrar));
    }

    /// forge-config: default.invariant.runs = 4
    /// forge-config: default.invariant.depth = 12
    function invariant_circuitAlwaysNamesItsOwnKey() public view {
        bytes32[] memory circuits = registrar.registered();
        for (uint256 i; i < circuits.length; ++i) {
            assertEq(keccak256(abi.encode(verifier.verifyingKey(circuits[i]))), circuits[i]);
        }
    }

    function test_registerCircuit_namesTheKeyByItsHash() public {
        VerifyingKey memory key = _key();
        key.alpha = G1Point(1, 2);
        bytes32 id = keccak256(abi.encode(key));
        assertFalse(verifier.isRegistered(id));

        vm.expectEmit(address(verifier));
        emit ZkEmailVerifier.CircuitRegistered(id);
        assertEq(verifier.registerCircuit(key), id);
        assertTrue(verifier.isRegistered(id));

        vm.recordLogs();
        assertEq(verifier.registerCircuit(key), id);
        assertEq(vm.getRecordedLogs().length, 0);
    }

    function test_registerCircuit_refusesAnotherNumberOfSignals() public {
        VerifyingKey memory key = _key();
        uint256[3] memory counts = [uint256(0), 34, 36];
        for (uint256 i; i < counts.length; ++i) {
            key.inputs = new G1Point[](counts[i]);
            _refuseKey(key, abi.encodeWithSelector(Groth16.WrongSignalCount.selector, counts[i], 34));
        }
    }

    function test_registerCircuit_refusesEachBadG1Point() public {
        for (uint256 i; i < 36; ++i) {
            VerifyingKey memory key = _key();
            G1Point memory point = i == 35 ? key.alpha : key.inputs[i];
            point.y ^= 1;
            _refuseKey(key, abi.encodeWithSelector(Bn254.PointNotOnCurve.selector, point.x, point.y));
            (point.x, point.y) = (1 + Q, 2);
            _refuseKey(key, abi.encodeWithSelector(Bn254.CoordinateOutOfRange.selector, 1 + Q));
            (point.x, point.y) = (0, 0);
            _refuseKey(key, abi.encodeWithSelector(Bn254.PointAtInfinity.selector));
        }
    }

    function test_registerCircuit_refusesEachBadG2Point() public {
        for (uint256 i; i < 3; ++i) {
            VerifyingKey memory key = _key();
            G2Point memory point = [key.beta, key.gamma, key.delta][i];
            point.y[0] ^= 1;
            _refuseKey(key, _precompileFailed(8));
            (point.x, point.y) = (_outsideG2().x, _outsideG2().y);
            _refuseKey(key, _precompileFailed(8));
            point.x[0] = Q;
            _refuseKey(key, abi.encodeWithSelector(Bn254.CoordinateOutOfRange.selector, Q));
            (point.x, point.y) = ([uint256(0), 0], [uint256(0), 0]);
            _refuseKey(key, abi.encodeWithSelector(Bn254.PointAtInfinity.selector));
        }
    }

    function test_registerCircuit_refusesEqualOrOppositeG2Points() public {
        for (uint256 i; i < 3; ++i) {
            VerifyingKey memory key = _key();
            G2Point[3] memory points = [key.beta, key.gamma, key.delta];
            (G2Point memory point, G2Point memory other) = (points[i], points[(i + 1) % 3]);
            (point.x, point.y) = (other.x, other.y);
            _refuseKey(key, abi.encodeWithSelector(Groth16.ForgeableKey.selector));
            point.y = [Q - other.y[0], Q - other.y[1]];
            _refuseKey(key, abi.encodeWithSelector(Groth16.ForgeableKey.selector));
        }
    }

    /// forge-config: default.fuzz.runs = 64
    function testFuzz_verifyEmail_reportsWhatWasProved(bytes memory seed, uint16 length, bool hasCode) public view {
        ZkEmailEvidence memory email = _email();
        bytes memory command = new bytes(length % 606);
        for (uint256 i; i < command.length; ++i) {
            command[i] = bytes1(uint8(1 + uint256(keccak256(abi.encode(seed, i))) % 255));
        }
        (email.domain, email.command, email.isCodeExist) = ("Mail.EXAMPLE.org", string(command), hasCode);
        email.accountSalt = TrapdoorProver.toField(seed);

        VerifiedEmail memory verified = verifier.verifyEmail(circuit, TrapdoorProver.prove(email));
        assertEq(verified.domain, "mail.example.org");
        assertEq(verified.keyHash, email.keyHash);
        assertEq(verified.nullifier, email.nullifier);
        assertEq(verified.sender, email.accountSalt);
        assertEq(verified.invitation, hasCode ? email.accountSalt : bytes32(0));
        assertEq(bytes(verified.command), command);
    }

    function test_verifyEmail_laysOutTheSignals() public view {
        ZkEmailEvidence memory email = _email();
        (email.domain, email.command) = ("ab", string.concat("c", LibString.repeat("d", 30), "ef"));
        uint256[] memory signals = new uint256[](34);
        (signals[0], signals[9], signals[10]) = (0x6261, uint256(email.keyHash), uint256(email.nullifier));
        signals[11] = email.timestamp;
        (signals[12], signals[13]) = (0x64646464646464646464646464646464646464646464646464646464646463, 0x6665);
        (signals[32], signals[33]) = (uint256(email.accountSalt), 1);
        email.proof = TrapdoorProver.proveSignals(signals);
        assertEq(verifier.verifyEmail(circuit, abi.encode(email)).command, email.command);
    }

    function test_verifyEmail_refusesEachAlteredField() public {
        for (uint256 i; i < 7; ++i) {
            ZkEmailEvidence memory email = _email();
            if (i == 0) email.domain = "Example.org";
            if (i == 1) email.keyHash ^= bytes32(uint256(1));
            if (i == 2) email.nullifier ^= bytes32(uint256(1));
            if (i == 3) email.timestamp = 0;
            if (i == 4) email.command = string.concat(email.command, " ");
            if (i == 5) email.accountSalt ^= bytes32(uint256(1));
            if (i == 6) email.isCodeExist = false;
            _refuse(email, abi.encodeWithSelector(Groth16.InvalidProof.selector));
        }
    }

    /// @dev Each of these would pass the pairing. A second nullifier for one email would let it be used twice.
    function test_verifyEmail_refusesSignalsBeyondTheField() public {
        uint256[4] memory indexes = [uint256(9), 10, 11, 32];
        for (uint256 i; i < indexes.length; ++i) {
            ZkEmailEvidence memory email = _email();
            if (i == 0) email.keyHash = bytes32(uint256(email.keyHash) + R);
            if (i == 1) email.nullifier = bytes32(uint256(email.nullifier) + R);
            if (i == 2) email.timestamp = R;
            if (i == 3) email.accountSalt = bytes32(uint256(email.accountSalt) + R);
            TrapdoorProver.prove(email);
            uint256 signal = EmailSignals.toSignals(email)[indexes[i]];
            _refuse(email, abi.encodeWithSelector(Groth16.SignalOutOfRange.selector, indexes[i], signal));
        }
    }

    function test_verifyEmail_refusesNuls() public {
        ZkEmailEvidence memory email = _email();
        email.command = "Accept\x00";
        _refuse(email, abi.encodeWithSelector(EmailSignals.NulInText.selector, "command", 6));
        email.command = "Acc\x00ept";
        _refuse(email, abi.encodeWithSelector(EmailSignals.NulInText.selector, "command", 3));
        email.domain = "example.org\x00";
        _refuse(email, abi.encodeWithSelector(EmailSignals.NulInText.selector, "domain", 11));
    }

    function test_verifyEmail_takesTextUpToTheCircuitsLimits() public {
        ZkEmailEvidence memory email = _email();
        (email.domain, email.command) = (LibString.repeat("d", 255), LibString.repeat("c", 605));
        assertEq(verifier.verifyEmail(circuit, TrapdoorProver.prove(email)).command, email.command);
        email.command = LibString.repeat("c", 606);
        _refuse(email, abi.encodeWithSelector(EmailSignals.TextTooLong.selector, "command", 606, 605));
        email.domain = LibString.repeat("d", 256);
        _refuse(email, abi.encodeWithSelector(EmailSignals.TextTooLong.selector, "domain", 256, 255));
    }

    function test_verifyEmail_refusesEachCoordinateBeyondTheField() public {
        for (uint256 i; i < 8; ++i) {
            ZkEmailEvidence memory email = _email();
            uint256[8] memory words = abi.decode(abi.encode(email.proof), (uint256[8]));
            words[i] += Q;
            email.proof = abi.decode(abi.encode(words), (Proof));
            _refuse(email, abi.encodeWithSelector(Bn254.CoordinateOutOfRange.selector, words[i]));
        }
    }

    function test_verifyEmail_refusesPointsOutsideTheirGroups() public {
        ZkEmailEvidence memory email = _email();
        email.proof.b = _outsideG2();
        _refuse(email, _precompileFailed(8));
        email.proof.c = G1Point(1, 3);
        _refuse(email, abi.encodeWithSelector(Bn254.PointNotOnCurve.selector, 1, 3));
        delete email.proof;
        _refuse(email, abi.encodeWithSelector(Bn254.PointAtInfinity.selector));
    }

    /// forge-config: default.fuzz.runs = 64
    function testFuzz_verifyEmail_refusesAnyFlippedBit(uint256 bit) public view {
        ZkEmailEvidence memory email = _email();
        uint256[8] memory words = abi.decode(abi.encode(email.proof), (uint256[8]));
        words[(bit >> 8) % 8] ^= 1 << (bit % 256);
        email.proof = abi.decode(abi.encode(words), (Proof));
        bytes memory call = abi.encodeCall(verifier.verifyEmail, (circuit, abi.encode(email)));
        (bool success, bytes memory reason) = address(verifier).staticcall{gas: GAS}(call);
        assertFalse(success);
        assertGe(reason.length, 4);
    }

    function test_verifyEmail_needsTheProofsOwnCircuit() public {
        ZkEmailEvidence memory email = _email();
        VerifyingKey memory key = _key();
        key.alpha = G1Point(1, 2);
        circuit = verifier.registerCircuit(key);
        _refuse(email, abi.encodeWithSelector(Groth16.InvalidProof.selector));
        circuit = 0;
        _refuse(email, abi.encodeWithSelector(ZkEmailVerifier.UnknownCircuit.selector, 0));
    }

    function test_verifyEmail_refusesOnAChainWithoutAPrecompile() public {
        ZkEmailEvidence memory email = _email();
        for (uint160 precompile = 6; precompile <= 8; ++precompile) {
            vm.mockCall(address(precompile), bytes(""), bytes(""));
            _refuse(email, _precompileFailed(precompile));
            vm.clearMockedCalls();
        }
    }

    function _refuseKey(VerifyingKey memory key, bytes memory reason) private {
        vm.expectRevert(reason);
        verifier.registerCircuit{gas: GAS}(key);
    }

    function _refuse(ZkEmailEvidence memory email, bytes memory reason) private {
        vm.expectRevert(reason);
        verifier.verifyEmail{gas: GAS}(circuit, abi.encode(email));
    }

    function _key() private view returns (VerifyingKey memory) {
        return verifier.verifyingKey(circuit);
    }

    function _email() private view returns (ZkEmailEvidence memory email) {
        email.domain = "example.org";
        email.keyHash = TrapdoorProver.toField("key");
        email.nullifier = TrapdoorProver.toField("nullifier");
        email.timestamp = 1_800_000_000;
        email.command = "Accept guardian request for 0x000000000000000000000000000000000000dEaD";
        email.accountSalt = TrapdoorProver.toField("salt");
        email.isCodeExist = true;
        TrapdoorProver.prove(email);
    }

    /// @dev On the twisted curve, but not of the group's order.
    function _outsideG2() private pure returns (G2Point memory) {
        return G2Point(
            [uint256(0), 1],
            [
                uint256(0x2351dcdda257b62181cbd745dfee16d5fdf4eb185bbcf33c20a0fe6eaa9cb4a3),
                0x07fb3d558dafafb6bf6dd326a5fefe0beca3f9ac3bd999a390d504fad34b0b8c
            ]
        );
    }

    function _precompileFailed(uint160 precompile) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Bn254.PrecompileFailed.selector, precompile);
    }
}
