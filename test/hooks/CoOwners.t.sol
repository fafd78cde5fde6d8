// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {CallRulesLib, Rule, RuleKind} from "../../contracts/hooks/CallRules.sol";
import {CoOwners} from "../../contracts/hooks/CoOwners.sol";
import {OwnershipHook} from "../../contracts/hooks/OwnershipHook.sol";
import {IERC6900ValidationModule} from "../../contracts/interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {Encode} from "../utils/Encode.sol";
import {OwnershipTest} from "./OwnershipTest.sol";

contract CoOwnersTest is OwnershipTest {
    function setUp() public override {
        super.setUp();
        _installOwnership(other);
    }

    function test_viewsListOneAccountAndEntity() public view {
        assertEq(abi.encode(hook.getRules(address(account), ENTITY, other)), abi.encode(_only(_storeRule())));
        assertEq(hook.getCoOwners(address(account), ENTITY)[0], other);
        assertFalse(hook.isCoOwner(address(account), ENTITY + 1, other));
        assertFalse(hook.isCoOwner(stranger, ENTITY, other));
    }

    function testFuzz_theRosterFollowsAddsAndRemovals(uint8[24] memory toggles) public {
        _configure(abi.encodeCall(CoOwners.removeCoOwner, (ENTITY, other)));
        bool[6] memory member;
        uint256 count;
        for (uint256 i; i < toggles.length; ++i) {
            uint256 who = toggles[i] % member.length;
            vm.prank(address(account));
            if (member[who]) hook.removeCoOwner(ENTITY, _signer(who));
            else hook.addCoOwner(ENTITY, _signer(who), new Rule[](0));
            count = member[who] ? count - 1 : count + 1;
            member[who] = !member[who];
            assertEq(hook.getCoOwners(address(account), ENTITY).length, count);
            for (uint256 j; j < member.length; ++j) {
                assertEq(hook.isCoOwner(address(account), ENTITY, _signer(j)), member[j]);
            }
        }
    }

    function test_aReAddedCoOwnerHasNoOldRule() public {
        _configure(abi.encodeCall(CoOwners.removeCoOwner, (ENTITY, other)));
        assertEq(hook.getRules(address(account), ENTITY, other).length, 0);
        _configure(abi.encodeCall(CoOwners.addCoOwner, (ENTITY, other, new Rule[](0))));
        _assertRefused(
            _coOwnerOp(_store(1), other, OTHER_KEY),
            abi.encodeWithSelector(CoOwners.CallNotAllowed.selector, other, target, 0, target.store.selector)
        );
    }

    function test_uninstallClearsTheCoOwners() public {
        _uninstall(abi.encode(ENTITY));
        assertEq(hook.getCoOwners(address(account), ENTITY).length, 0);
    }

    function test_aReinstallRevivesNobodyEvenIfCleanupWasSkipped() public {
        _uninstall("");
        _installOwnership(stranger);
        _assertWrongSignature(_coOwnerOp(_store(1), other, OTHER_KEY));
        _send(_coOwnerOp(_store(1), stranger, STRANGER_KEY));
    }

    function test_aSecondInstallCannotReplaceLiveCoOwners() public {
        address validator = _mock("OwnableValidator");
        vm.expectRevert(abi.encodeWithSelector(OwnershipHook.EntityInUse.selector, ENTITY));
        _installUnderHook(validator, 0, 0x07, abi.encode(stranger));
    }

    function test_anAccountThatCannotSayWhatItUsesMayInstallAgain() public {
        vm.mockCallRevert(address(account), account.getValidationData.selector, "unknown selector");
        vm.startPrank(address(account));
        hook.onInstall(_installData(stranger));
        assertEq(hook.getCoOwners(address(account), ENTITY)[0], stranger);
        vm.clearMockedCalls();
        vm.mockCall(address(account), account.getValidationData.selector, bytes(""));
        hook.onInstall(_installData(other));
        assertEq(hook.getCoOwners(address(account), ENTITY)[0], other);
    }

    function test_aShortSignatureIsNotPaddedToACoOwnersAddress() public {
        address endsInZero = address(0xc000);
        _configure(abi.encodeCall(CoOwners.addCoOwner, (ENTITY, endsInZero, _only(_storeRule()))));
        PackedUserOperation memory op = _op(address(hook), ENTITY, _store(1));
        op.signature = abi.encodePacked(hex"ff", bytes19(bytes20(endsInZero)));
        _assertWrongSignature(op);
    }

    function test_membershipIsChecked() public {
        Rule[] memory none;
        bytes memory unknown = _error(CoOwners.NotACoOwner.selector, stranger);
        _assertRejected(abi.encodeCall(CoOwners.removeCoOwner, (ENTITY, stranger)), unknown);
        _assertRejected(abi.encodeCall(CoOwners.setRules, (ENTITY, stranger, none)), unknown);
        _assertRejected(
            abi.encodeCall(CoOwners.addCoOwner, (ENTITY, other, none)), _error(CoOwners.AlreadyCoOwner.selector, other)
        );
    }

    function test_aCoOwnerCannotChangeItsOwnRules() public {
        vm.expectRevert(_error(CoOwners.NotACoOwner.selector, other));
        vm.prank(other);
        hook.setRules(ENTITY, other, new Rule[](0));
    }

    function test_reservedAddressesAreNeitherCoOwnersNorTargets() public {
        address[4] memory reserved = [address(account), address(0), address(hook), address(entryPoint)];
        for (uint256 i; i < reserved.length; ++i) {
            bytes memory reason = _error(CoOwners.ReservedAddress.selector, reserved[i]);
            _assertRejected(abi.encodeCall(CoOwners.addCoOwner, (ENTITY, reserved[i], new Rule[](0))), reason);
            _assertRulesRejected(_only(Rule(RuleKind.AnyFunction, reserved[i], 0, 0)), reason);
        }
    }

    function test_aRuleSetsOnlyTheFieldsOfItsKind() public {
        bytes memory reason = abi.encodeWithSelector(CallRulesLib.MalformedRule.selector, 0);
        _assertRulesRejected(_only(Rule(RuleKind.AnyFunction, stranger, 0x11223344, 0)), reason);
        _assertRulesRejected(_only(Rule(RuleKind.PlainTransfer, stranger, 0, 0)), reason);
    }

    function test_countsAreBounded() public {
        _assertRulesRejected(new Rule[](17), abi.encodeWithSelector(CallRulesLib.TooManyRules.selector, 17, 16));
        _fill();
        _assertRejected(
            abi.encodeCall(CoOwners.addCoOwner, (ENTITY, stranger, new Rule[](0))),
            abi.encodeWithSelector(CoOwners.TooManyCoOwners.selector, 16)
        );
    }

    /// @dev ERC-7562 allows the slots from `keccak256(account ‖ x)` to 128 past it.
    function test_validationReadsOnlyAssociatedSlots() public {
        vm.startMappingRecording();
        _fill();
        bytes memory check = abi.encodeCall(
            IERC6900ValidationModule.validateRuntime, (address(account), ENTITY, _signer(15), 0, _storeOne(), "")
        );
        vm.record();
        vm.prank(address(account));
        (bool allowed,) = address(hook).staticcall(check);
        (bytes32[] memory reads,) = vm.accesses(address(hook));
        assertTrue(allowed);
        assertGt(reads.length, 16);
        for (uint256 i; i < reads.length; ++i) {
            assertTrue(_isAssociated(uint256(reads[i])));
        }
    }

    function test_malformedCallbackDataIsNamed() public {
        vm.expectRevert(AbiSlice.MalformedCalldata.selector);
        hook.onInstall(abi.encode(ENTITY));
        vm.expectRevert(AbiSlice.MalformedCalldata.selector);
        hook.onUninstall(abi.encode(uint256(1) << 32));
    }

    /// @dev 15 more co-owners, for whom only the last of 16 rules allows `target.store`.
    function _fill() private {
        Rule[] memory rules = new Rule[](16);
        for (uint256 i; i < 16; ++i) {
            rules[i] = i == 15 ? _storeRule() : Rule(RuleKind.AnyFunction, stranger, 0, 0);
        }
        for (uint256 i = 1; i < 16; ++i) {
            _configure(abi.encodeCall(CoOwners.addCoOwner, (ENTITY, _signer(i), rules)));
        }
    }

    function _isAssociated(uint256 slot) private returns (bool) {
        for (uint256 distance; distance <= 128; ++distance) {
            (bool found, bytes32 key,) = vm.getMappingKeyAndParentOf(address(hook), bytes32(slot - distance));
            if (found) return key == bytes32(uint256(uint160(address(account))));
        }
        return false;
    }

    function _uninstall(bytes memory data) private {
        vm.prank(owner);
        account.uninstallValidation(ModuleEntityLib.pack(address(hook), ENTITY), data, new bytes[](0));
    }

    function _assertRulesRejected(Rule[] memory rules, bytes memory reason) private {
        _assertRejected(abi.encodeCall(CoOwners.setRules, (ENTITY, other, rules)), reason);
    }

    function _assertRejected(bytes memory data, bytes memory reason) private {
        _assertCallReverts(owner, Encode.call(address(hook), 0, data), reason);
    }

    function _storeOne() private view returns (bytes memory) {
        return Encode.call(address(target), 1, _storing(1, 1).data);
    }

    function _signer(uint256 index) private pure returns (address) {
        return address(uint160(0x1000 + index));
    }
}
