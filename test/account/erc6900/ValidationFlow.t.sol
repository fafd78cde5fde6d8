// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {IERC6900Execution} from "../../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {Target} from "../../mocks/Counterparts.sol";
import {Mock6900Hook} from "../../mocks/Mock6900Hook.sol";
import {Mock6900Validation} from "../../mocks/Mock6900Validation.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {EXECUTOR, Encode, SINGLE, VALIDATOR} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

/// @notice The three validation paths and direct calls, with two hooks on the validation.
contract ValidationFlowTest is Erc6900Test {
    Mock6900Validation private module;
    Mock6900Hook private first;
    Mock6900Hook private second;
    ModuleEntity private validation;
    bytes[] private hooks;
    bytes private misbehaved = abi.encodeWithSelector(MockModule.Misbehaved.selector);

    function setUp() public override {
        super.setUp();
        module = Mock6900Validation(_mock("Mock6900Validation"));
        (first, second) = (Mock6900Hook(_mock("Mock6900Hook")), Mock6900Hook(_mock("Mock6900Hook")));
        hooks = Encode.list(_hook(address(first), 1, FOR_VALIDATION, ""), _hook(address(second), 2, FOR_VALIDATION, ""));
        validation = _named(address(module), 5);
        _grant(validation, ALL, noSelectors, hooks);
    }

    function testFuzz_eachHookAndTheValidationGetTheirOwnData(bytes calldata a, bytes calldata b, bytes calldata own)
        public
    {
        bytes memory segments = bytes.concat(a.length == 0 ? bytes("") : _segment(0, a), _segment(1, b), hex"ff", own);
        PackedUserOperation memory op = _opBy(validation, _store(1), own);
        vm.expectCall(address(module), abi.encodeCall(module.validateUserOp, (5, op, entryPoint.getUserOpHash(op))));
        op.signature = segments;
        _expectHooks(a, b);
        _handle(op);

        vm.expectCall(
            address(module), abi.encodeCall(module.validateRuntime, (address(account), 5, other, 0, _store(1), own))
        );
        _expectHooks(a, b);
        _call(other, _runtime(validation, _store(1), segments));

        vm.expectCall(address(first), abi.encodeCall(first.preSignatureValidationHook, (1, address(this), "hash", a)));
        vm.expectCall(address(second), abi.encodeCall(first.preSignatureValidationHook, (2, address(this), "hash", b)));
        vm.expectCall(
            address(module), abi.encodeCall(module.validateSignature, (address(account), 5, address(this), "hash", own))
        );
        account.isValidSignature("hash", abi.encodePacked(validation, segments));
    }

    function test_acceptsTheReferenceAccountsSignaturePrefix() public {
        _expectHooks("a", "");
        _handle(_opBy(validation, "", abi.encodePacked(validation, hex"01", _segment(0, "a"), hex"ff")));
    }

    function test_entityWinsALowNumberAndALaneAHighOne() public {
        uint32 high = 1 << 31;
        _grant(_named(address(module), high), ALL, noSelectors, noHooks);
        _send(_opBy(_named(address(module), high), "", hex"ff"));

        vm.mockCall(address(module), abi.encodeWithSignature("isModuleType(uint256)", VALIDATOR), abi.encode(true));
        _install(VALIDATOR, address(module), "");
        string memory erc7579 =
            "validateUserOp((address,uint256,bytes,bytes,bytes32,uint256,bytes32,bytes,bytes),bytes32)";
        vm.mockCall(address(module), abi.encodeWithSignature(erc7579), abi.encode(1));
        _assertWrongSignature(_opBy(_named(address(module), high), "", hex"ff"));
        _assertWrongSignature(_opBy(_named(address(module), 6), "", hex"ff"));
        _send(_opBy(validation, "", hex"ff"));
    }

    function test_refusesMalformedSegments() public {
        bytes[6] memory malformed = [
            bytes(""),
            hex"00000000",
            hex"0000000009ff",
            _segment(0, "no end"),
            bytes.concat(_segment(1, "b"), _segment(0, "a"), hex"ff"),
            bytes.concat(_segment(2, "no such hook"), hex"ff")
        ];
        bytes memory refusal = abi.encodeWithSelector(Errors.MalformedSegments.selector);
        for (uint256 i; i < malformed.length; ++i) {
            _assertRefused(_opBy(validation, "", malformed[i]), refusal);
            _assertCallReverts(other, _runtime(validation, _store(1), malformed[i]), refusal);
            _assertCallReverts(
                other,
                abi.encodeCall(account.isValidSignature, ("hash", abi.encodePacked(validation, malformed[i]))),
                refusal
            );
        }
        _assertCallReverts(
            other, abi.encodeCall(account.executeWithRuntimeValidation, (_store(1), new bytes(24))), refusal
        );
    }

    function test_onlyTheValidationMayNameAnAggregator() public {
        module.setValidationData(address(account), 0xa99);
        first.setResults(1 << 208, 0);
        assertEq(_validate(), 1 << 208 | 0xa99);
        second.setResults(1, 0);
        assertEq(_validate(), 1 << 208 | 1);
        second.setResults(2, 0);
        _assertRefused(
            _opBy(validation, "", hex"ff"), _about(Errors.HookNamedAnAggregator.selector, _named(address(second), 2))
        );
    }

    function test_runtimeCallRunsUnderEitherNameAndReturnsItsResult() public {
        bytes memory call = _runtime(validation, _execute(address(target), abi.encodeCall(Target.store, (7))), hex"ff");
        assertEq(_call(other, call), abi.encode(abi.encode(abi.encode(8))));
        bytes4 earlierName = bytes4(keccak256("executeWithAuthorization(bytes,bytes)"));
        for (uint256 i; i < 4; ++i) {
            call[i] = earlierName[i];
        }
        assertEq(_call(other, call), abi.encode(abi.encode(abi.encode(8))));
    }

    function test_runtimeCallRevertsWithAHookOrTheValidation() public {
        module.setValidationData(address(account), 1);
        _assertCallReverts(other, _runtime(validation, _store(1), hex"ff"), misbehaved);
        module.setValidationData(address(account), 0);
        second.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertCallReverts(other, _runtime(validation, _store(1), hex"ff"), misbehaved);
    }

    function test_runtimeCallNeedsAValidationThatCoversIt() public {
        bytes memory takeover = abi.encodeCall(Config.transferOwnership, (other));
        _assertCallReverts(
            other,
            _runtime(validation, _execute(address(account), takeover), hex"ff"),
            _notAllowed(validation, takeover)
        );
        ModuleEntity absent = _named(address(module), 6);
        _assertCallReverts(
            other, _runtime(absent, _store(1), hex"ff"), _about(Errors.ValidationNotInstalled.selector, absent)
        );
        ModuleEntity erc7579 = _entity(_install(VALIDATOR, _mock("MockValidator"), ""));
        _assertCallReverts(
            other, _runtime(erc7579, _store(1), hex"ff"), _about(Errors.NotForRuntimeCalls.selector, erc7579)
        );

        bytes memory asOwner = _runtime(_entity(address(0)), takeover, hex"ff");
        _assertCallReverts(other, asOwner, abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));
        // Under EIP-7702 the account is its own owner, so this self-call would pass as the owner's.
        _assertRefused(
            _opBy(validation, _execute(address(account), asOwner), hex"ff"), _notAllowed(validation, asOwner)
        );
        _call(owner, asOwner);
        assertEq(account.owner(), other);
    }

    function test_hooksAtTheStartOfValidationAllRun() public {
        _grant(_named(address(first), DIRECT), GLOBAL, noSelectors, noHooks);
        first.setInterference(_uninstallCall(validation));
        _expectHooks("", "");
        _call(other, _runtime(validation, _store(1), hex"ff"));
        assertEq(account.getValidationData(validation).validationFlags, 0);
    }

    function test_directCallerNeedsNoRuntimeValidationButMeetsItsHooks() public {
        ModuleEntity direct = _named(other, DIRECT);
        bytes memory call = _execute(address(target), abi.encodeCall(Target.store, (7)));
        _assertCallReverts(other, call, abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));

        hooks.push(_hook(address(first), 3, PRE | POST, ""));
        _grant(direct, 0, _selectors(IERC6900Execution.execute.selector), hooks);
        _expectHooks("", "");
        _call(other, call);
        assertEq(target.stored(), 7);
        assertEq(first.postCount(), 1);
        _assertCallReverts(other, _store(1), _notAllowed(direct, _store(1)));
        _assertCallReverts(other, _execute(address(account), _store(1)), _notAllowed(direct, _store(1)));
    }

    /// @dev It would answer any question with whatever its fallback returns.
    function test_directCallerThatIsNoModuleIsNeverAsked() public {
        ModuleEntity direct = _named(address(target), DIRECT);
        _grant(direct, ALL, noSelectors, noHooks);
        _assertCallReverts(
            other, _runtime(direct, _store(1), hex"ff"), _about(Errors.NotForRuntimeCalls.selector, direct)
        );
        _assertRefused(_opBy(direct, "", hex"ff"), _about(Errors.NotForUserOps.selector, direct));
        vm.expectRevert(_about(Errors.NotForSignatures.selector, direct));
        account.isValidSignature("hash", abi.encodePacked(direct, hex"ff"));
    }

    function test_executorBorrowsNoSelectorFromAValidationOfTheSameName() public {
        address both = _mock("Mock6900Validation");
        vm.mockCall(both, abi.encodeWithSignature("isModuleType(uint256)", EXECUTOR), abi.encode(true));
        _install(EXECUTOR, both, "");
        _grant(_entity(both), 0, _selectors(0x12345678), noHooks);
        bytes memory call =
            abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(address(account), 0, hex"12345678")));
        _assertCallReverts(both, call, _notAllowed(_entity(both), hex"12345678"));
    }

    function test_failedCallRevertsTheWholeBatch() public {
        bytes memory store = abi.encodeCall(Target.store, (7));
        bytes memory failing =
            _executeBatch(address(target), store, address(target), abi.encodeCall(Target.refuse, (9)));
        _assertCallReverts(owner, failing, abi.encodeWithSelector(Target.Refused.selector, 9));
        assertEq(
            _call(owner, _executeBatch(address(target), store, other, "")), abi.encode(Encode.list(abi.encode(8), ""))
        );
    }

    function _expectHooks(bytes memory a, bytes memory b) private {
        vm.expectEmit(address(first));
        emit Mock6900Hook.BeforeValidation(1, a);
        vm.expectEmit(address(second));
        emit Mock6900Hook.BeforeValidation(2, b);
    }

    function _validate() private returns (uint256) {
        PackedUserOperation memory op = _opBy(validation, "", hex"ff");
        vm.prank(address(entryPoint));
        return account.validateUserOp(op, 0, 0);
    }

    function _notAllowed(ModuleEntity entity, bytes memory data) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, entity, bytes4(data));
    }
}
