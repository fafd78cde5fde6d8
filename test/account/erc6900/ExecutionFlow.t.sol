// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Vm} from "forge-std/Vm.sol";

import {IERC6900Execution} from "../../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {Mock6900Hook} from "../../mocks/Mock6900Hook.sol";
import {MockHook} from "../../mocks/MockHook.sol";
import {Encode} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

/// @notice The order and the data of execution hooks, with one on the validation, the account and the selector.
contract ExecutionFlowTest is Erc6900Test {
    bytes4 private constant EXECUTE = IERC6900Execution.execute.selector;

    address[3] private hooks;
    ModuleEntity private validation;
    bytes private call;

    function setUp() public override {
        super.setUp();
        hooks = [_mock("Mock6900Hook"), _mock("Mock6900Hook"), _mock("Mock6900Hook")];
        validation = _named(_mock("Mock6900Validation"), 1);
        call = _execute(address(target), abi.encodeCall(target.announce, ()));
        bytes[] memory own = Encode.list(_hook(hooks[0], 0, PRE | POST, ""));
        _grant(validation, ALL, noSelectors, own);
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, own);
        _installExecution(hooks[2], _selectorHook(EXECUTE, true, true));
        _installAccountHook(hooks[1], PRE | POST);
    }

    function test_executeUserOpGivesTheValidationsHookItsWholeCalldata() public {
        PackedUserOperation memory op = _opBy(validation, _viaUserOp(call), hex"ff");
        bytes memory whole = abi.encodeCall(account.executeUserOp, (op, entryPoint.getUserOpHash(op)));
        _assertFlow(address(entryPoint), whole, whole);
    }

    function test_runtimeCallGivesEveryHookTheInnerData() public {
        _assertFlow(other, _runtime(validation, call, hex"ff"), call);
    }

    function test_directCallGivesEveryHookItsCalldata() public {
        _assertFlow(other, call, call);
    }

    function test_selectorsHookWrapsThatSelectorOnly() public {
        _call(owner, _store(1));
        assertEq(MockHook(hooks[2]).preCount(), 0);
        _call(owner, Encode.call(address(account), 0, call));
        assertEq(MockHook(hooks[2]).postCount(), 1);
    }

    function test_halvesRunAloneOrMerge() public {
        Mock6900Hook half = Mock6900Hook(_mock("Mock6900Hook"));
        _installExecution(address(half), _selectorHook(EXECUTE, false, true));
        vm.expectCall(address(half), abi.encodeCall(half.postExecutionHook, (0, "")));
        _call(owner, call);
        assertEq(half.preCount(), 0);
        _installExecution(address(half), _selectorHook(EXECUTE, true, false));
        _call(owner, call);
        assertEq(abi.encode(half.preCount(), half.postCount()), abi.encode(1, 2));

        half = Mock6900Hook(_mock("Mock6900Hook"));
        _installExecution(address(half), _selectorHook(EXECUTE, true, false));
        _call(owner, call);
        assertEq(abi.encode(half.preCount(), half.postCount()), abi.encode(1, 0));
    }

    function test_hooksAtTheStartOfExecutionAllClose() public {
        bytes memory removal =
            abi.encodeCall(account.uninstallExecution, (hooks[2], _selectorHook(EXECUTE, true, true), ""));
        bytes memory removeBoth = _executeBatch(address(account), removal, address(account), _uninstallCall(validation));
        _send(_opBy(validation, _viaUserOp(_execute(address(account), removeBoth)), hex"ff"));
        _call(owner, call);
        assertEq(MockHook(hooks[0]).postCount(), 1);
        assertEq(MockHook(hooks[2]).postCount(), 1);
        // Emptying a selector's list leaves the account-wide one on.
        assertEq(MockHook(hooks[1]).postCount(), 5);
    }

    function _assertFlow(address caller, bytes memory data, bytes memory forValidationsHook) private {
        vm.recordLogs();
        _call(caller, data);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        assertEq(logs.length, 7);
        assertEq(logs[3].emitter, address(target));
        for (uint256 i; i < 3; ++i) {
            assertEq(logs[i].emitter, hooks[i]);
            (,, bytes memory seen) = abi.decode(logs[i].data, (address, uint256, bytes));
            assertEq(seen, i == 0 ? forValidationsHook : call);
            assertEq(logs[6 - i].emitter, hooks[i]);
            assertEq(abi.decode(logs[6 - i].data, (bytes)), abi.encode(hooks[i], 1));
        }
    }
}
