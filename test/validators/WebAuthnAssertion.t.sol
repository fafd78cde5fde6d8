// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Test} from "forge-std/Test.sol";

import {ChallengeText} from "../../contracts/validators/ChallengeText.sol";
import {PasskeyValidator} from "../../contracts/validators/PasskeyValidator.sol";
import {Authenticator, P256_ORDER} from "./Authenticator.sol";

/// @dev The test contract is the account. Its key 0 needs only presence, and its key 1 a verified user.
abstract contract WebAuthnAssertionTest is Test {
    uint256 internal constant KEY = 0xa11ce;
    uint256 internal constant STRICT_KEY = 0xb0b;
    // Its base64url form has both `-` and `_`.
    bytes32 internal constant HASH = bytes32(hex"fbefbeffffff01");

    PasskeyValidator internal validator;

    function setUp() public virtual {
        validator = PasskeyValidator(deployCode("PasskeyValidator.sol:PasskeyValidator"));
        validator.onInstall(abi.encode(0, Authenticator.passkeys(KEY, 1)));
        validator.addPasskey(0, Authenticator.passkey(STRICT_KEY, true));
    }

    function test_acceptsAnyFieldsInAnyOrderFromAnyOrigin() public view {
        assertTrue(_acceptsJson("{'type':'webauthn.get','challenge':'$'}"));
        assertTrue(_acceptsJson("{'origin':'https://a.example','challenge':'$','type':'webauthn.get'}"));
        assertTrue(_acceptsJson("{'a':{'b':[1]},'type':'webauthn.get','c':'d','challenge':'$','e':null}"));
        assertTrue(_acceptsJson("{'type':'webauthn.get','challenge':'$','origin':'android:apk-key-hash:AbC-_'}"));
    }

    function test_theShortLayoutStandsForTheUsualStartAlone() public view {
        assertTrue(_acceptsShort("{'type':'webauthn.get','challenge':'$','origin':'android:apk-key-hash:A','b':1}"));
        assertFalse(_acceptsShort("{'type':'webauthn.set','challenge':'$','origin':'https://a.example'}"));
        assertFalse(_acceptsShort("{'type':'webauthn.create','challenge':'$','origin':'https://a.example'}"));
        assertFalse(_acceptsShort("{'type':'webauthn.get','challenge':'$A','origin':'https://a.example'}"));
        assertFalse(_acceptsShort("{'challenge':'$','type':'webauthn.get','origin':'https://a.example'}"));
    }

    function test_zeroIndexesDoNotExcuseWholeClientData() public view {
        for (uint256 i; i < 2; ++i) {
            bytes32 challenge = i == 0 ? HASH : ~HASH;
            bytes memory signature =
                Authenticator.sign(KEY, 0, Authenticator.data(0x05), Authenticator.clientData(challenge));
            assertEq(_validate(challenge, signature), 0);
            (signature[66], signature[68]) = (0, 0);
            assertFalse(_accepts(signature));
        }
    }

    function test_refusesAnotherType() public view {
        assertFalse(_acceptsJson("{'type':'webauthn.create','challenge':'$'}"));
        assertFalse(_acceptsJson("{'type':'webauthn.getx','challenge':'$'}"));
        assertFalse(_acceptsJson("{'challenge':'$'}"));
    }

    function test_needsTheWholeChallenge() public view {
        assertFalse(_acceptsJson("{'type':'webauthn.get','challenge':'$A'}"));
        assertFalse(_acceptsJson("{'type':'webauthn.get','challenge':'$"));
        assertFalse(_acceptsJson("{'type':'webauthn.get','challenge':'','other':'$'}"));
        string memory prefix = Authenticator.base64Url(bytes.concat(bytes30(HASH)));
        assertFalse(_acceptsJson(string.concat("{'type':'webauthn.get','challenge':'", prefix, "'}")));
        assertFalse(_accepts(Authenticator.sign(KEY, 0, HASH ^ bytes32(uint256(1)))));
    }

    function test_needsWholeAuthenticatorData() public view {
        assertFalse(_acceptsData(KEY, 0, ""));
        assertFalse(_acceptsData(KEY, 0, bytes.concat(bytes32(0), hex"05000000")));
        assertTrue(_acceptsData(KEY, 0, bytes.concat(Authenticator.data(0x85), "extensions")));
    }

    function test_checksPresenceVerificationAndBackupFlags() public view {
        for (uint8 flags; flags < 32; ++flags) {
            bool acceptable = flags % 2 == 1 && flags / 8 != 2;
            bytes memory data = Authenticator.data(bytes1(flags));
            assertEq(_acceptsData(KEY, 0, data), acceptable);
            assertEq(_acceptsData(STRICT_KEY, 1, data), acceptable && flags & 4 != 0);
        }
    }

    function test_refusesHighS() public view {
        bytes memory signature = Authenticator.sign(KEY, 0, HASH);
        assertTrue(_accepts(signature));
        assertFalse(this.acceptsWithSFlipped(signature));
    }

    function test_refusesEveryOtherIndex() public view {
        bytes memory signature = Authenticator.sign(KEY, 0, HASH);
        for (uint256 index = 1; index < 256; ++index) {
            signature[0] = bytes1(uint8(index));
            assertFalse(_accepts(signature));
        }
    }

    function testFuzz_refusesAnyChangedByte(bool isShort, uint256 position, uint8 mask) public view {
        bytes memory signature = _signature(isShort);
        signature[position % signature.length] ^= bytes1(uint8(bound(mask, 1, 255)));
        assertFalse(_accepts(signature));
    }

    function testFuzz_refusesACutSignature(bool isShort, uint256 length) public view {
        assertFalse(this.acceptsCut(_signature(isShort), length));
    }

    function testFuzz_refusesArbitraryBytes(bytes calldata signature) public view {
        assertFalse(_accepts(signature));
        assertFalse(_accepts(bytes.concat(hex"00", signature)));
    }

    function acceptsWithSFlipped(bytes calldata signature) external view returns (bool) {
        uint256 s = P256_ORDER - uint256(bytes32(signature[33:65]));
        return _accepts(abi.encodePacked(signature[:33], s, signature[65:]));
    }

    function acceptsCut(bytes calldata signature, uint256 length) external view returns (bool) {
        return _accepts(signature[:length % signature.length]);
    }

    function _removePrecompile() internal {
        vm.mockCall(address(0x100), bytes(""), bytes(""));
    }

    function _validate(bytes32 hash, bytes memory signature) internal view returns (uint256) {
        PackedUserOperation memory op;
        op.signature = signature;
        return validator.validateUserOp(op, hash);
    }

    function _gasOf(bytes memory signature) internal view returns (uint256) {
        _validate(HASH, signature);
        return vm.lastCallGas().gasTotalUsed;
    }

    /// @dev It has the wrong challenge, the wrong key and no user.
    function _stub() internal pure returns (bytes memory) {
        return Authenticator.signShort(1, 0, Authenticator.data(0), Authenticator.clientData(0));
    }

    function _signature(bool isShort) private pure returns (bytes memory) {
        if (isShort) return Authenticator.sign(KEY, 0, HASH);
        return Authenticator.sign(KEY, 0, Authenticator.data(0x05), Authenticator.clientData(HASH));
    }

    function _accepts(bytes memory signature) private view returns (bool) {
        uint256 result = _validate(HASH, signature);
        assertLe(result, 1);
        return result == 0;
    }

    function _acceptsJson(string memory template) private view returns (bool) {
        return _accepts(Authenticator.sign(KEY, 0, Authenticator.data(0x05), Authenticator.fill(template, HASH)));
    }

    function _acceptsShort(string memory template) private view returns (bool) {
        return _accepts(Authenticator.signShort(KEY, 0, Authenticator.data(0x05), Authenticator.fill(template, HASH)));
    }

    function _acceptsData(uint256 key, uint8 index, bytes memory data) private view returns (bool accepted) {
        string memory json = Authenticator.clientData(HASH);
        accepted = _accepts(Authenticator.sign(key, index, data, json));
        assertEq(_accepts(Authenticator.signShort(key, index, data, json)), accepted, "the layouts disagree");
    }
}

contract WebAuthnWithPrecompileTest is WebAuthnAssertionTest {
    function test_stubCostsAtLeastWhatASignatureDoes() public view {
        uint256 real = _gasOf(Authenticator.sign(KEY, 0, Authenticator.data(0x01), Authenticator.clientData(HASH)));
        assertLt(real, 30_000, "the precompile was not used");
        assertGe(_gasOf(_stub()), real);
    }

    function test_writesEveryDigitAtEveryPlaceOfAChallenge() public pure {
        for (uint256 first; first < 64; ++first) {
            uint256 challenge;
            for (uint256 place; place < 42; ++place) {
                challenge = challenge << 6 | (first + place) % 64;
            }
            testFuzz_writesAChallengeAsBase64Url(bytes32(challenge << 4 | first % 16));
        }
    }

    function testFuzz_writesAChallengeAsBase64Url(bytes32 challenge) public pure {
        (bytes32 head, bytes11 tail) = ChallengeText.encode(challenge);
        assertEq(string(bytes.concat(head, tail)), Authenticator.base64Url(bytes.concat(challenge)));
    }

    function testFuzz_agreesWithTheFallback(uint256 key, bytes32 hash, bool isRightKey) public {
        key = bound(key, 2, P256_ORDER - 1);
        validator.onInstall(abi.encode(0, Authenticator.passkeys(key, 1)));
        bytes memory signature = Authenticator.sign(isRightKey ? key : key - 1, 0, hash);
        assertEq(_validate(hash, signature), isRightKey ? 0 : 1);
        _removePrecompile();
        assertEq(_validate(hash, signature), isRightKey ? 0 : 1);
    }
}

contract WebAuthnWithoutPrecompileTest is WebAuthnAssertionTest {
    function setUp() public override {
        super.setUp();
        _removePrecompile();
    }

    function test_stubRunsTheWholeCurveCheck() public view {
        uint256 real = _gasOf(Authenticator.sign(KEY, 0, HASH));
        assertGt(real, 150_000, "the precompile was used");
        assertApproxEqRel(_gasOf(_stub()), real, 0.1e18);
    }
}
