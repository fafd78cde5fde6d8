// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {LibSort} from "solady/src/utils/LibSort.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {OwnableValidator as Ownable} from "../../contracts/validators/OwnableValidator.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {VALIDATOR} from "../utils/Encode.sol";

contract OwnableValidatorTest is AccountTest {
    Ownable private validator;

    function setUp() public override {
        super.setUp();
        validator = Ownable(deployed.ownableValidator);
    }

    function test_oneOwnerSignsAsKeyOrContract() public {
        _install(VALIDATOR, address(validator), abi.encode(other));
        _assertWrongSignature(_signedBy(OWNER_KEY, 0));
        _send(_signedBy(OTHER_KEY, 0));

        _reinstall(abi.encode(deployCode("Counterparts.sol:ContractSigner", abi.encode(owner))));
        _assertWrongSignature(_signedBy(OTHER_KEY, 0));
        _send(_signedBy(OWNER_KEY, 0));
    }

    /// @dev Keys 1 to `count` are owners. Each entry of `signers` picks an owner or a stranger, with repeats. Slots
    /// beyond one for each owner are not read.
    function testFuzz_countsDistinctOwnersInAnyOrder(uint8 count, uint8 threshold, uint8[6] calldata signers) public {
        count = count % 6 + 2;
        threshold = threshold % count + 1;
        _install(VALIDATOR, address(validator), abi.encode(threshold, _owners(count)));

        PackedUserOperation memory op = _op(address(validator), 0, "");
        bool[10] memory seen;
        uint256 distinct;
        for (uint256 i; i < signers.length; ++i) {
            uint256 key = signers[i] % 9 + 1;
            op.signature = bytes.concat(op.signature, _sign(key, _eip191(entryPoint.getUserOpHash(op))));
            if (i < count && key <= count && !seen[key]) ++distinct;
            seen[key] = true;
        }
        if (distinct >= threshold) _send(op);
        else _assertWrongSignature(op);
    }

    function testFuzz_replacesTheWholeSet(uint8 before, uint8 count) public {
        vm.expectRevert(abi.encodeWithSelector(Ownable.NotInitialized.selector, address(this)));
        validator.replaceOwners(1, _owners(1));

        _install(VALIDATOR, address(validator), abi.encode(1, _owners(before % 6 + 1)));
        address[] memory owners = _owners(count % 6 + 1);
        vm.startPrank(address(account));
        vm.expectRevert(abi.encodeWithSelector(Ownable.InvalidThreshold.selector, owners.length + 1, owners.length));
        validator.replaceOwners(owners.length + 1, owners);
        validator.replaceOwners(owners.length, owners);
        assertEq(validator.getOwners(address(account)), owners);
        assertEq(validator.threshold(address(account)), owners.length);

        owners = new address[](2);
        (owners[0], owners[1]) = (other, other);
        vm.expectRevert(abi.encodeWithSelector(Ownable.OwnersNotAscending.selector, other));
        validator.replaceOwners(1, owners);
    }

    function test_contractSignsAmongSeveralOwners() public {
        address signer = deployCode("Counterparts.sol:ContractSigner", abi.encode(other));
        _install(VALIDATOR, address(validator), abi.encode(owner));
        vm.startPrank(address(account));
        validator.addOwner(signer);
        validator.setThreshold(2);
        vm.stopPrank();

        PackedUserOperation memory op = _op(address(validator), 0, "");
        bytes32 digest = _eip191(entryPoint.getUserOpHash(op));
        bytes memory slot = abi.encodePacked(abi.encode(signer, 130), hex"00");
        op.signature = bytes.concat(slot, slot, abi.encode(65), _sign(OTHER_KEY, digest));
        _assertWrongSignature(op);
        bytes memory slots = bytes.concat(slot, _sign(OWNER_KEY, digest));
        op.signature = bytes.concat(slots, abi.encode(65), _sign(OWNER_KEY, digest));
        _assertWrongSignature(op);
        op.signature = bytes.concat(slots, abi.encode(66), _sign(OTHER_KEY, digest));
        _assertWrongSignature(op);
        op.signature = slots;
        _assertWrongSignature(op);
        op.signature = bytes.concat(slots, abi.encode(65), _sign(OTHER_KEY, digest));
        _send(op);
    }

    function testFuzz_garbageFailsWithoutReverting(bytes calldata signature, uint256 offset) public {
        address[] memory owners = _owners(3);
        _install(VALIDATOR, address(validator), abi.encode(1, owners));
        PackedUserOperation memory op = _op(address(validator), 0, "");
        op.signature = signature;
        _assertWrongSignature(op);
        op.signature = bytes.concat(abi.encode(owners[0], offset), hex"00", signature);
        _assertWrongSignature(op);
    }

    function test_wrongSignaturesCostAboutTheSame() public {
        _install(VALIDATOR, address(validator), abi.encode(2, _owners(8)));
        uint256 right = _validationGas(_signedBy(1, 2), 0);
        assertApproxEqRel(_validationGas(_signedBy(99, 99), 1), right, 0.03e18);
    }

    function test_accountWithoutOwnersRejectsEverything() public {
        PackedUserOperation memory op;
        assertEq(validator.validateUserOp(op, 0), 1);
        op.signature = new bytes(65);
        assertEq(validator.validateUserOp(op, 0), 1);
        assertEq(validator.isValidSignatureWithSender(other, "hash", op.signature), INVALID);
        vm.expectRevert(abi.encodeWithSelector(Ownable.NotInitialized.selector, this));
        validator.addOwner(other);
    }

    function test_reinstallRevivesNoOwner() public {
        _install(VALIDATOR, address(validator), abi.encode(1, _owners(32)));
        _reinstall(abi.encode(other));
        assertEq(validator.ownerCount(address(account)), 1);
        _assertWrongSignature(_signedBy(2, 0));

        vm.prank(address(account));
        vm.expectRevert(abi.encodeWithSelector(Ownable.AlreadyInitialized.selector, account));
        validator.onInstall(abi.encode(owner));
    }

    function test_keysCannotBeErasedWhileInstalled() public {
        _install(VALIDATOR, address(validator), abi.encode(other));
        vm.prank(address(account));
        vm.expectRevert(abi.encodeWithSelector(Ownable.StillInstalled.selector, account));
        validator.onUninstall("");
    }

    function test_refusesUnusableOwnerSets() public {
        address[] memory owners = _owners(2);
        _assertInstallFails(abi.encode(owners), abi.encodeWithSelector(Ownable.MalformedOwnerData.selector));
        _assertInstallFails(abi.encode(owners, 1), abi.encodeWithSelector(Ownable.MalformedOwnerData.selector));
        _assertInstallFails("", abi.encodeWithSelector(Ownable.MalformedOwnerData.selector));
        _assertInstallFails(abi.encode(0), abi.encodeWithSelector(Ownable.InvalidOwner.selector, 0));
        _assertInstallFails(abi.encode(account), abi.encodeWithSelector(Ownable.InvalidOwner.selector, account));
        _assertInstallFails(abi.encode(0, owners), abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 0, 2));
        _assertInstallFails(abi.encode(3, owners), abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 3, 2));
        _assertInstallFails(abi.encode(1, _owners(0)), abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 1, 0));
        _assertInstallFails(abi.encode(1, _owners(33)), abi.encodeWithSelector(Ownable.TooManyOwners.selector, 32));
        owners[1] = owners[0];
        _assertInstallFails(
            abi.encode(2, owners), abi.encodeWithSelector(Ownable.OwnersNotAscending.selector, owners[0])
        );
    }

    function test_managesOwnersWithinTheThreshold() public {
        address[] memory owners = _owners(3);
        _install(VALIDATOR, address(validator), abi.encode(2, owners));
        vm.startPrank(address(account));
        vm.expectRevert(abi.encodeWithSelector(Ownable.AlreadyOwner.selector, owners[2]));
        validator.addOwner(owners[2]);
        vm.expectRevert(abi.encodeWithSelector(Ownable.NotAnOwner.selector, other));
        validator.removeOwner(address(1), other);
        vm.expectRevert(abi.encodeWithSelector(Ownable.WrongPreviousOwner.selector, owners[0]));
        validator.removeOwner(address(1), owners[1]);

        validator.removeOwner(address(1), owners[0]);
        vm.expectRevert(abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 2, 1));
        validator.removeOwner(owners[1], owners[2]);
        vm.expectRevert(abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 3, 2));
        validator.setThreshold(3);

        validator.addOwner(other);
        (owners[0], owners[1], owners[2]) = (owners[1], owners[2], other);
        assertEq(validator.getOwners(address(account)), owners);
    }

    function test_laterChangesMeetTheLimitsOfAnInstall() public {
        _install(VALIDATOR, address(validator), abi.encode(1, _owners(32)));
        vm.startPrank(address(account));
        vm.expectRevert(abi.encodeWithSelector(Ownable.InvalidOwner.selector, 1));
        validator.addOwner(address(1));
        vm.expectRevert(abi.encodeWithSelector(Ownable.TooManyOwners.selector, 32));
        validator.addOwner(bundler);
        vm.expectRevert(abi.encodeWithSelector(Ownable.InvalidThreshold.selector, 0, 32));
        validator.setThreshold(0);
    }

    function test_delegatedEoaMayBeItsOwnOwner() public {
        _delegateOwner();
        _install(VALIDATOR, address(validator), abi.encode(owner));
        _send(_signedBy(OWNER_KEY, 0));
    }

    function test_checksSignaturesAgainstGivenOwners() public view {
        bytes memory data = abi.encode(2, _owners(3));
        bytes memory first = _sign(1, _eip191("hash"));
        assertTrue(validator.validateSignatureWithData("hash", bytes.concat(first, _sign(3, _eip191("hash"))), data));
        assertFalse(validator.validateSignatureWithData("hash", bytes.concat(first, first), data));
    }

    function _owners(uint256 count) private pure returns (address[] memory owners) {
        owners = new address[](count);
        for (uint256 i; i < count; ++i) {
            owners[i] = vm.addr(i + 1);
        }
        LibSort.insertionSort(owners);
    }

    function _signedBy(uint256 key, uint256 secondKey) private view returns (PackedUserOperation memory op) {
        op = _op(address(validator), 0, "");
        bytes32 digest = _eip191(entryPoint.getUserOpHash(op));
        op.signature = _sign(key, digest);
        if (secondKey != 0) op.signature = bytes.concat(op.signature, _sign(secondKey, digest));
    }

    function _validationGas(PackedUserOperation memory op, uint256 expected) private returns (uint256) {
        bytes32 hash = entryPoint.getUserOpHash(op);
        vm.prank(address(account));
        uint256 before = gasleft();
        uint256 result = validator.validateUserOp(op, hash);
        uint256 used = before - gasleft();
        assertEq(result, expected);
        return used;
    }

    function _reinstall(bytes memory data) private {
        _call(owner, abi.encodeCall(Config.uninstallModule, (VALIDATOR, address(validator), "")));
        _install(VALIDATOR, address(validator), data);
    }

    function _assertInstallFails(bytes memory data, bytes memory reason) private {
        _assertCallReverts(owner, abi.encodeCall(Config.installModule, (VALIDATOR, address(validator), data)), reason);
    }
}
