// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {Passkey, PasskeySetLib} from "../../contracts/validators/PasskeySet.sol";
import {PasskeyValidator} from "../../contracts/validators/PasskeyValidator.sol";
import {MessageSignatureTest} from "../account/IsValidSignature.t.sol";
import {Encode, VALIDATOR} from "../utils/Encode.sol";
import {Authenticator} from "./Authenticator.sol";
import {ValidationModuleTest} from "./ValidationModuleTest.sol";

/// @notice What holds in both dialects. The entity starts with the keys `KEY`, `KEY + 1` and `KEY + 2`.
abstract contract PasskeyValidatorTest is ValidationModuleTest, MessageSignatureTest {
    uint256 internal constant KEY = 1000;
    uint256 internal constant NEW_KEY = 2000;

    PasskeyValidator internal validator;

    function setUp() public override {
        super.setUp();
        module = _mock("PasskeyValidator");
        validator = PasskeyValidator(module);
        _prepareAccount();
    }

    function test_anyKeySignsAtItsOwnIndex() public {
        for (uint8 i; i < 3; ++i) {
            _assertWrongSignature(_opBy(_id(), KEY + i, i + 1));
            _send(_opBy(_id(), KEY + i, i));
        }
        assertEq(target.stored(), 7);
    }

    function test_aKeyNeverSignsForAnotherEntity() public {
        _installEntity(9, _keys(9, NEW_KEY, 1));
        _assertWrongSignature(_opBy(9, KEY, 0));
        _assertWrongSignature(_opBy(_id(), NEW_KEY, 0));
        _send(_opBy(9, NEW_KEY, 0));

        bytes memory signature = _signDigest(_messageDigest(address(account), "hash"));
        assertEq(validator.validateSignature(address(account), _id(), other, "hash", signature), VALID);
        assertEq(validator.validateSignature(address(account), 9, other, "hash", signature), INVALID);
        assertEq(validator.validateSignature(address(account), 10, other, "hash", signature), INVALID);
    }

    function test_anEmptySignatureFailsWithoutReverting() public {
        PackedUserOperation memory op = _op(module, _id(), _store(7));
        vm.prank(address(account));
        assertEq(validator.validateUserOp(_id(), op, "hash"), 1);
    }

    function test_removalKeepsTheOtherIndexesAndFreesItsOwn() public {
        vm.prank(address(account));
        validator.removePasskey(_id(), 1);
        _assertWrongSignature(_opBy(_id(), KEY + 1, 1));
        _send(_opBy(_id(), KEY + 2, 2));
        (uint8[] memory indexes, Passkey[] memory keys) = validator.getPasskeys(address(account), _id());
        assertEq(abi.encodePacked(indexes), abi.encode(0, 2));
        assertEq(abi.encode(keys[1]), abi.encode(Authenticator.passkey(KEY + 2, false)));

        vm.startPrank(address(account));
        for (uint256 i; i < 2; ++i) {
            Passkey memory key = Authenticator.passkey(NEW_KEY, i == 0);
            assertEq(validator.addPasskey(_id(), key), 1);
            (, keys) = validator.getPasskeys(address(account), _id());
            assertEq(abi.encode(keys[1]), abi.encode(key));
            validator.removePasskey(_id(), 1);
        }
    }

    function test_removesNeitherAMissingKeyNorTheLast() public {
        vm.startPrank(address(account));
        validator.removePasskey(_id(), 0);
        validator.removePasskey(_id(), 1);
        uint8[3] memory missing = [0, 16, 255];
        for (uint256 i; i < missing.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(PasskeySetLib.NoSuchPasskey.selector, missing[i]));
            validator.removePasskey(_id(), missing[i]);
        }
        vm.expectRevert(abi.encodeWithSelector(PasskeyValidator.PasskeyRequired.selector, _id()));
        validator.removePasskey(_id(), 2);
    }

    function test_refusesUnusableSets() public {
        Passkey[] memory keys = Authenticator.passkeys(KEY, 3);
        keys[2] = Authenticator.passkey(KEY + 1, true);
        _assertInstallRefused(abi.encode(9, keys), abi.encodeWithSelector(PasskeySetLib.DuplicatePasskey.selector, 1));
        keys[2].y = 0;
        _assertInstallRefused(
            abi.encode(9, keys), abi.encodeWithSelector(PasskeySetLib.KeyNotOnCurve.selector, keys[2].x, 0)
        );
        _assertInstallRefused(_keys(9, KEY, 0), abi.encodeWithSelector(PasskeyValidator.PasskeyRequired.selector, 9));
        _assertInstallRefused(_keys(9, KEY, 17), abi.encodeWithSelector(PasskeySetLib.TooManyPasskeys.selector, 16));
        _assertInstallRefused(abi.encode(9, 64, 1, 1), abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector));

        _expectRefusal(abi.encodeWithSelector(PasskeyValidator.NotInitialized.selector, account, 9));
        validator.addPasskey(9, keys[0]);
    }

    function test_callbacksCannotTouchLiveKeys() public {
        _assertInstallRefused(_keys(_id(), NEW_KEY, 1), _inUse(_id()));
        _expectRefusal(_inUse(_id()));
        validator.onUninstall(abi.encode(_id()));
    }

    function test_reinstallRevivesNoKey() public {
        // The callback is for another entity, so the keys stay behind.
        _uninstallEntity(_id(), abi.encode(9));
        assertEq(_count(_id()), 3);
        _installKeys(_keys(_id(), NEW_KEY, 1));
        assertEq(_count(_id()), 1);
        for (uint8 i; i < 3; ++i) {
            _assertWrongSignature(_opBy(_id(), KEY + i, i));
        }
        _send(_opBy(_id(), NEW_KEY, 0));
    }

    function test_aFullSetIsClearedWithinTheCleanupAllowance() public {
        _installEntity(9, _keys(9, NEW_KEY, 16));
        _send(_opBy(9, NEW_KEY + 15, 15));
        vm.cool(module);
        _uninstallEntity(9, abi.encode(9));
        assertEq(_count(9), 0);
        assertEq(_count(_id()), 3);
    }

    function _id() internal pure virtual returns (uint32);

    function _installKeys(bytes memory data) internal virtual;

    function _prepareAccount() internal override {
        _installKeys(_keys(_id(), KEY, 3));
    }

    function _signDigest(bytes32 digest) internal pure override returns (bytes memory) {
        return Authenticator.sign(KEY, 0, digest);
    }

    function _keys(uint32 entityId, uint256 first, uint256 count) internal pure returns (bytes memory) {
        return abi.encode(entityId, Authenticator.passkeys(first, count));
    }

    /// @dev These tests install entity 0 only as an ERC-7579 validator, which takes no segment marker.
    function _opBy(uint32 entityId, uint256 key, uint8 index) internal view returns (PackedUserOperation memory op) {
        op = _op(module, entityId, _store(7));
        op.signature = Authenticator.sign(key, index, entryPoint.getUserOpHash(op));
        if (entityId != 0) op.signature = bytes.concat(hex"ff", op.signature);
    }

    function _count(uint32 entityId) private view returns (uint256) {
        (uint8[] memory indexes,) = validator.getPasskeys(address(account), entityId);
        return indexes.length;
    }

    function _assertInstallRefused(bytes memory data, bytes memory expected) private {
        _expectRefusal(expected);
        validator.onInstall(data);
    }
}

contract PasskeyAsErc7579Test is PasskeyValidatorTest {
    function test_isAnAccountsOnlyRoot() public {
        bytes[] memory setup = Encode.list(
            abi.encodeCall(account.installModule, (VALIDATOR, module, _keys(0, NEW_KEY, 1))),
            abi.encodeCall(account.setRoot, (_entity(module), true))
        );
        address predicted = factory.getAddressWithSetup(address(0), setup, 0);
        _use(factory.createAccountWithSetup(address(0), setup, 0));
        assertEq(address(account), predicted);
        assertEq(account.owner(), address(0));
        _assertWrongSignature(_opBy(0, KEY, 0));
        _send(_opBy(0, NEW_KEY, 0));
        assertEq(target.stored(), 7);

        _expectRefusal(_inUse(0));
        validator.onUninstall("");
    }

    function test_emptyUninstallDataClearsEntityZero() public {
        assertTrue(validator.isInitialized(address(account)));
        vm.prank(owner);
        account.uninstallModule(VALIDATOR, module, "");
        assertFalse(validator.isInitialized(address(account)));
    }

    function test_guardsAnAccountWithoutErc6900Views() public {
        vm.mockCallRevert(address(account), abi.encodePacked(account.getValidationData.selector), "");
        _expectRefusal(_inUse(0));
        validator.onUninstall("");
    }

    function _installKeys(bytes memory data) internal override {
        _install(VALIDATOR, module, data);
    }

    function _prefix() internal view override returns (bytes memory) {
        return abi.encodePacked(module);
    }

    function _id() internal pure override returns (uint32) {
        return 0;
    }
}

contract PasskeyAsErc6900Test is PasskeyValidatorTest {
    function test_describesItself() public view {
        _assertDescribesItself("mortise.passkey-validator.1.0.0");
        assertFalse(validator.isModuleType(2));
    }

    function test_refusesRuntimeCalls() public {
        bytes memory authorization = abi.encodePacked(module, _id(), hex"01ff");
        _assertCallReverts(
            other,
            abi.encodeCall(account.executeWithRuntimeValidation, (_store(7), authorization)),
            abi.encodeWithSelector(PasskeyValidator.RuntimeValidationUnsupported.selector)
        );
    }

    function test_firstInstallAsksTheAccountNothing() public {
        bytes memory data = _keys(0, KEY, 1);
        vm.expectCall(address(account), "", 0);
        vm.prank(address(account));
        validator.onInstall(data);
    }

    function _installKeys(bytes memory data) internal override {
        _installEntity(_id(), data);
    }

    function _prefix() internal view override returns (bytes memory) {
        return _messagePrefix(_id());
    }

    function _id() internal pure override returns (uint32) {
        return 1;
    }
}

contract PasskeyAsErc7579V08Test is PasskeyAsErc7579Test {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
