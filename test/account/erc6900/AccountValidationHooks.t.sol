// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {HookInfo} from "../../../contracts/interfaces/IAccountViews.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {Mock6900Hook} from "../../mocks/Mock6900Hook.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {HOOK, VALIDATOR} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

/// @notice Hooks before and after every validation, the built-in owner's included.
contract AccountValidationHooksTest is Erc6900Test {
    Mock6900Hook private hook;
    ModuleEntity private validation;
    address private validator;
    bytes private misbehaved = abi.encodeWithSelector(MockModule.Misbehaved.selector);

    function setUp() public override {
        super.setUp();
        hook = Mock6900Hook(_mock("Mock6900Hook"));
        validator = _install(VALIDATOR, _mock("MockValidator"), "");
        validation = _named(_mock("Mock6900Validation"), 1);
        _grant(validation, ALL, noSelectors, noHooks);
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, noHooks);
        _installAccountHook(address(hook), FOR_VALIDATION | PRE | POST);
    }

    function test_eitherHalfStopsEveryPath() public {
        for (uint256 half; half < 2; ++half) {
            hook.setCheckFaults(MockModule.Fault(1 - half), MockModule.Fault(half));
            _assertRefused(_ownerOp(""), misbehaved);
            _assertRefused(_op(validator, 0, ""), misbehaved);
            _assertRefused(_opBy(validation, "", hex"ff"), misbehaved);
            _assertCallReverts(owner, _store(1), misbehaved);
            _assertCallReverts(other, _store(1), misbehaved);
            _assertCallReverts(other, _runtime(validation, _store(1), hex"ff"), misbehaved);
            _assertCallReverts(other, abi.encodeCall(account.isValidSignature, ("hash", "")), misbehaved);
        }
    }

    function test_severalRunInOrderAndOnlyTheirOwnHalves() public {
        Mock6900Hook before = Mock6900Hook(_mock("Mock6900Hook"));
        Mock6900Hook afterwards = Mock6900Hook(_mock("Mock6900Hook"));
        _installAccountHook(address(before), FOR_VALIDATION);
        _installAccountHook(address(afterwards), FOR_VALIDATION | POST);
        before.setCheckFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        afterwards.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        before.setResults(5 << 208, 0);

        PackedUserOperation memory op = _ownerOp("");
        vm.expectEmit(address(hook));
        emit Mock6900Hook.BeforeValidation(0, op.signature);
        vm.expectEmit(address(before));
        emit Mock6900Hook.BeforeValidation(0, op.signature);
        vm.expectEmit(address(afterwards));
        emit Mock6900Hook.AfterValidation(0, 5 << 208);
        vm.expectEmit(address(hook));
        emit Mock6900Hook.AfterValidation(0, 5 << 208);
        _handle(op);
        _call(owner, _store(1));
        assertEq(account.isValidSignature("hash", _sign(OWNER_KEY, _messageDigest(address(account), "hash"))), VALID);
    }

    function test_canFailAnOperationButNeverRescueOne() public {
        _assertWrongSignature(_signed(_op(address(0), 0, ""), OTHER_KEY));
        hook.setResults(1, 0);
        _assertWrongSignature(_ownerOp(""));
        hook.setResults(0, 1);
        _assertWrongSignature(_ownerOp(""));
    }

    function test_rootGetsPastABlockingHookOnlyAtNoCostToTheAccount() public {
        _call(owner, abi.encodeCall(Config.setRoot, (validation, true)));
        hook.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.Revert);
        HookInfo memory entry = account.getConfiguration().hooks[0];
        bytes memory schedule = abi.encodeCall(Config.scheduleHookRemoval, (entry.scope, entry.hook));

        _assertRefused(_opBy(validation, schedule, hex"ff"), misbehaved);
        _assertRefused(_free(_opBy(validation, _store(1), hex"ff")), misbehaved);
        _assertRefused(_free(_op(validator, 0, schedule)), misbehaved);
        PackedUserOperation memory sponsored = _free(_opBy(validation, schedule, hex"ff"));
        sponsored.paymasterAndData = abi.encodePacked(other, uint256(0));
        _assertRefused(sponsored, misbehaved);
        _assertWrongSignature(_signed(_free(_op(address(0), 0, schedule)), OTHER_KEY));

        _send(_free(_opBy(validation, schedule, hex"ff")));
        skip(3 days);
        _call(owner, abi.encodeCall(Config.forceRemoveHook, (entry.scope, entry.hook, "")));
        _send(_ownerOp(_store(1)));
    }

    function test_uninstallHookCallsBackAndLeavesErc7579HooksAlone() public {
        _call(
            owner,
            abi.encodeWithSelector(
                account.uninstallHook.selector, _config(_entity(address(hook)), FOR_VALIDATION), "bye"
            )
        );
        assertEq(hook.uninstallData(address(account)), "bye");
        assertEq(account.getConfiguration().hooks.length, 0);

        ModuleEntity erc7579 = _entity(_install(HOOK, _mock("MockHook"), ""));
        bytes memory removal = abi.encodeWithSelector(account.uninstallHook.selector, _config(erc7579, PRE), "");
        _assertCallReverts(owner, removal, abi.encodeWithSelector(Errors.HookNotInstalled.selector, 0, erc7579));
    }

    function test_uninstallModuleLeavesErc6900HooksAlone() public {
        _installAccountHook(address(hook), PRE | POST);
        assertFalse(account.isModuleInstalled(HOOK, address(hook), ""));
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.uninstallModule, (HOOK, address(hook), "")),
            abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, HOOK, hook)
        );
    }

    function test_hookMayRefuseItsRemoval() public {
        hook.setFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        bytes25 config = _config(_entity(address(hook)), FOR_VALIDATION);
        _assertCallReverts(owner, abi.encodeWithSelector(account.uninstallHook.selector, config, ""), misbehaved);
    }

    function _free(PackedUserOperation memory op) private pure returns (PackedUserOperation memory) {
        op.gasFees = 0;
        return op;
    }
}
