// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {SingleSignerValidation} from "../../contracts/validators/SingleSignerValidation.sol";
import {MessageSignatureTest} from "../account/IsValidSignature.t.sol";
import {ValidationModuleTest} from "./ValidationModuleTest.sol";

contract SingleSignerValidationTest is ValidationModuleTest, MessageSignatureTest {
    SingleSignerValidation private validation;

    function setUp() public override {
        super.setUp();
        module = _mock("SingleSignerValidation");
        validation = SingleSignerValidation(module);
        _prepareAccount();
    }

    function test_describesItself() public view {
        _assertDescribesItself("mortise.single-signer-validation.1.0.0");
    }

    function test_eachEntityHasItsOwnSigner() public {
        _installEntity(2, abi.encode(2, owner));
        _assertWrongSignature(_opBy(1, OWNER_KEY));
        _assertWrongSignature(_opBy(2, OTHER_KEY));
        _send(_opBy(1, OTHER_KEY));
        _send(_opBy(2, OWNER_KEY));
        assertEq(target.stored(), 7);
    }

    function test_acceptsACompactSignature() public {
        PackedUserOperation memory op = _op(module, 1, _store(7));
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(OTHER_KEY, _eip191(entryPoint.getUserOpHash(op)));
        op.signature = abi.encodePacked(hex"ff", r, uint256(s) | uint256(v - 27) << 255);
        _send(op);
    }

    function test_aContractSigns() public {
        address signer = factory.createAccount(other, 0);
        _installEntity(2, abi.encode(2, signer));
        _assertWrongSignature(_opBy(2, OTHER_KEY));
        PackedUserOperation memory op = _op(module, 2, _store(7));
        bytes32 digest = _messageDigest(signer, _eip191(entryPoint.getUserOpHash(op)));
        op.signature = bytes.concat(hex"ff", _sign(OTHER_KEY, digest));
        _send(op);
    }

    function test_onlyTheSignerCallsAtRuntime() public {
        bytes memory call = abi.encodeCall(
            account.executeWithRuntimeValidation, (_store(7), abi.encodePacked(module, uint32(1), hex"01ff"))
        );
        _assertCallReverts(owner, call, _notTheSigner(1, owner));
        _call(other, call);
        assertEq(target.stored(), 7);
    }

    function test_usesTheAccountArgument() public view {
        bytes memory signature = _signDigest(_messageDigest(address(account), "hash"));
        assertEq(validation.validateSignature(address(account), 1, other, "hash", signature), VALID);
        validation.validateRuntime(address(account), 1, other, 0, "", "");
    }

    function testFuzz_refusesArbitraryBytes(uint8 entityId, bytes32 hash, bytes calldata signature) public {
        vm.assume(hash != PROBE);
        PackedUserOperation memory op;
        op.signature = signature;
        vm.prank(address(account));
        assertEq(validation.validateUserOp(entityId % 2, op, hash), 1);
        assertEq(validation.validateSignature(address(account), entityId % 2, other, hash, signature), INVALID);
    }

    function test_anUnsetSignerMatchesNothing() public {
        assertEq(validation.validateSignature(address(account), 2, other, "hash", new bytes(65)), INVALID);
        _expectRefusal(_notTheSigner(2, address(0)));
        validation.validateRuntime(address(account), 2, address(0), 0, "", "");
    }

    function test_transfersTheSigner() public {
        vm.expectEmit(module);
        emit SingleSignerValidation.SignerTransferred(address(account), 1, owner, other);
        vm.prank(address(account));
        validation.transferSigner(1, owner);
        _assertWrongSignature(_opBy(1, OTHER_KEY));
        _send(_opBy(1, OWNER_KEY));

        _expectRefusal(abi.encodeWithSelector(SingleSignerValidation.NotInitialized.selector, account, 2));
        validation.transferSigner(2, owner);
    }

    function test_refusesUnusableSigners() public {
        address[2] memory unusable = [address(0), address(account)];
        for (uint256 i; i < unusable.length; ++i) {
            bytes memory reason = abi.encodeWithSelector(SingleSignerValidation.InvalidSigner.selector, unusable[i]);
            _expectRefusal(reason);
            validation.onInstall(abi.encode(2, unusable[i]));
            _expectRefusal(reason);
            validation.transferSigner(1, unusable[i]);
        }
        _expectRefusal(abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector));
        validation.onInstall(abi.encode(2));
    }

    function test_aDelegatedEoaSignsForItself() public {
        _delegateOwner();
        _installEntity(1, abi.encode(1, owner));
        _assertWrongSignature(_opBy(1, OTHER_KEY));
        _send(_opBy(1, OWNER_KEY));
    }

    function test_callbacksCannotTouchALiveSigner() public {
        _expectRefusal(_inUse(1));
        validation.onInstall(abi.encode(1, owner));
        _expectRefusal(_inUse(1));
        validation.onUninstall(abi.encode(1));

        _uninstallEntity(1, abi.encode(1));
        assertEq(validation.signers(1, address(account)), address(0));
    }

    function test_reinstallReplacesAStaleSigner() public {
        _uninstallEntity(1, "");
        assertEq(validation.signers(1, address(account)), other);
        _installEntity(1, abi.encode(1, owner));
        _assertWrongSignature(_opBy(1, OTHER_KEY));
        _send(_opBy(1, OWNER_KEY));
    }

    function test_firstInstallAsksTheAccountNothing() public {
        vm.expectCall(address(account), "", 0);
        vm.prank(address(account));
        validation.onInstall(abi.encode(2, other));
    }

    function _prepareAccount() internal override {
        _installEntity(1, abi.encode(1, other));
    }

    function _prefix() internal view override returns (bytes memory) {
        return _messagePrefix(1);
    }

    function _signDigest(bytes32 digest) internal pure override returns (bytes memory) {
        return _sign(OTHER_KEY, digest);
    }

    function _opBy(uint32 entityId, uint256 key) private view returns (PackedUserOperation memory op) {
        op = _op(module, entityId, _store(7));
        op.signature = bytes.concat(hex"ff", _sign(key, _eip191(entryPoint.getUserOpHash(op))));
    }

    function _notTheSigner(uint32 entityId, address sender) private view returns (bytes memory) {
        return abi.encodeWithSelector(SingleSignerValidation.NotTheSigner.selector, account, entityId, sender);
    }
}

contract SingleSignerValidationV08Test is SingleSignerValidationTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
