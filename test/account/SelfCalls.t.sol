// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {ACCOUNT_EXECUTION_HOOKS} from "../../contracts/libraries/HookScope.sol";
import {Target} from "../mocks/Counterparts.sol";
import {MockExecutor} from "../mocks/MockExecutor.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {BATCH, DELEGATE, EXECUTOR, Encode, HOOK, SINGLE, TRY, VALIDATOR} from "../utils/Encode.sol";

/// @notice A validator or executor that is no root gains nothing by having the account call itself.
contract SelfCallsTest is AccountTest {
    address private validator;
    MockExecutor private executor;
    bytes private delegatecallData;

    function setUp() public override {
        super.setUp();
        validator = _install(VALIDATOR, _mock("MockValidator"), "");
        executor = MockExecutor(_install(EXECUTOR, _mock("MockExecutor"), ""));
        delegatecallData = abi.encodePacked(target, Target.announce.selector);
    }

    function testFuzz_rootOnlyFunctionsStayShutAtAnyDepth(uint8 choice, uint8 depth, uint16 shapes) public {
        bytes memory inner = _rootOnlyCall(choice);
        bytes memory nested = _nest(inner, depth % 5, shapes);
        bytes4 refusal = Errors.SelectorNotAllowed.selector;
        _assertRefused(_op(validator, 0, nested), abi.encodeWithSelector(refusal, _entity(validator), bytes4(inner)));
        _assertRefused(
            _op(validator, 0, bytes.concat(account.executeUserOp.selector, nested)),
            abi.encodeWithSelector(refusal, _entity(validator), bytes4(inner))
        );
        vm.expectRevert(abi.encodeWithSelector(refusal, _entity(address(executor)), bytes4(inner)));
        executor.execute(address(account), SINGLE, Encode.single(address(account), 0, nested));
    }

    function testFuzz_delegateModeStaysShutAtAnyDepth(uint8 depth, uint16 shapes, bool tryMode) public {
        bytes memory nested =
            _nest(Encode.execute(tryMode ? DELEGATE | TRY : DELEGATE, delegatecallData), depth % 5, shapes);
        _assertRefused(
            _op(validator, 0, nested),
            abi.encodeWithSelector(Errors.DelegatecallNotAllowed.selector, _entity(validator))
        );
        vm.expectRevert(abi.encodeWithSelector(Errors.DelegatecallNotAllowed.selector, _entity(address(executor))));
        executor.execute(address(account), SINGLE, Encode.single(address(account), 0, nested));
    }

    function testFuzz_whatIsOpenStaysOpenAtAnyDepth(uint8 depth, uint16 shapes) public {
        address module = _mock("MockExecutor");
        _send(_op(validator, 0, _nest(abi.encodeCall(Config.installModule, (EXECUTOR, module, "")), depth % 5, shapes)));
        assertTrue(account.isModuleEnabled(module));
    }

    function testFuzz_onlyARootInstallsAHook(uint8 depth, uint16 shapes) public {
        bytes memory nested =
            _nest(abi.encodeCall(Config.installModule, (HOOK, _mock("MockHook"), "")), depth % 5, shapes);
        _assertRefused(
            _op(validator, 0, nested), abi.encodeWithSelector(Errors.OnlyRootInstallsHooks.selector, _entity(validator))
        );
    }

    function test_unknownModeIsRefusedBeforeItCostsGas() public {
        bytes32 mode = BATCH | bytes32(uint256(1));
        _assertRefused(
            _op(validator, 0, Encode.execute(mode, Encode.batch(other, "", other, ""))),
            abi.encodeWithSelector(Errors.UnsupportedExecutionMode.selector, mode)
        );
    }

    function test_zeroAliasIsForRootsOnly() public {
        bytes memory calls = Encode.batch(other, "", address(0), _store(1));
        _assertRefused(
            _op(validator, 0, Encode.execute(BATCH, calls)),
            abi.encodeWithSelector(Errors.ZeroTargetNotAllowed.selector, _entity(validator))
        );
    }

    function test_executorDelegatesOnlyWhileAllowed() public {
        bytes memory refusal =
            abi.encodeWithSelector(Errors.DelegatecallNotAllowed.selector, _entity(address(executor)));
        vm.expectRevert(refusal);
        executor.execute(address(account), DELEGATE, delegatecallData);

        _call(owner, abi.encodeCall(Config.setDelegatecallAllowed, (address(executor), true)));
        assertEq(executor.execute(address(account), DELEGATE, delegatecallData)[0], abi.encode(account));

        _call(owner, abi.encodeCall(Config.setDelegatecallAllowed, (address(executor), false)));
        vm.expectRevert(refusal);
        executor.execute(address(account), DELEGATE, delegatecallData);
    }

    function test_rootValidatorHasTheOwnersRights() public {
        _call(owner, abi.encodeCall(Config.setRoot, (_entity(validator), true)));
        _send(_op(validator, 0, Encode.execute(DELEGATE, delegatecallData)));
        _send(_op(validator, 0, _nest(abi.encodeCall(Config.transferOwnership, (other)), 2, 1)));
        assertEq(account.owner(), other);
    }

    /// @dev The offset lands in the signature during validation, and would land elsewhere during execution.
    function test_offsetsCannotLeaveTheCalldata() public {
        PackedUserOperation memory op =
            _op(validator, 0, abi.encodeWithSelector(bytes4(keccak256("execute(bytes32,bytes)")), SINGLE, 156));
        op.signature = abi.encode(52, other, 0);
        _assertRefused(op, abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector));
    }

    function test_rootsOperationLendsNothingToTheNextInItsBundle() public {
        PackedUserOperation[] memory ops = new PackedUserOperation[](2);
        ops[0] = _ownerOp(Encode.execute(DELEGATE, delegatecallData));
        ops[1] = _op(validator, 0, ops[0].callData);
        bytes memory reason = abi.encodeWithSelector(Errors.DelegatecallNotAllowed.selector, _entity(validator));
        vm.expectRevert(abi.encodeWithSignature("FailedOpWithRevert(uint256,string,bytes)", 1, "AA23 reverted", reason));
        entryPoint.handleOps(ops, bundler);

        // Nor does the configuration lock outlive its operation.
        ops[0] = _ownerOp(abi.encodeCall(Config.installModule, (HOOK, _mock("MockHook"), "")));
        ops[1] = _op(validator, 0, abi.encodeCall(Config.installModule, (EXECUTOR, _mock("MockExecutor"), "")));
        entryPoint.handleOps(ops, bundler);
        assertEq(account.getConfiguration().executors.length, 2);
    }

    function _rootOnlyCall(uint8 choice) private view returns (bytes memory) {
        bytes[10] memory calls = [
            abi.encodeCall(Config.transferOwnership, (other)),
            abi.encodeCall(Config.disableOwner, ()),
            abi.encodeCall(Config.setRoot, (_entity(validator), true)),
            abi.encodeCall(Config.setDelegatecallAllowed, (address(executor), true)),
            abi.encodeCall(Config.upgradeToAndCall, (implementation, "")),
            abi.encodeCall(Config.scheduleHookRemoval, (ACCOUNT_EXECUTION_HOOKS, _entity(other))),
            abi.encodeCall(Config.cancelHookRemoval, (ACCOUNT_EXECUTION_HOOKS, _entity(other))),
            abi.encodeCall(Config.forceRemoveHook, (ACCOUNT_EXECUTION_HOOKS, _entity(other), "")),
            abi.encodeCall(Config.initialize, (other, new bytes[](0))),
            abi.encodeCall(account.validateUserOp, (_op(validator, 0, ""), 0, 1 ether))
        ];
        return calls[choice % calls.length];
    }

    /// @dev Wraps `data` in self-calls. Two bits of `shapes` choose single or batch, and plain or try, for each layer.
    function _nest(bytes memory data, uint256 depth, uint256 shapes) private view returns (bytes memory) {
        for (uint256 i; i < depth; ++i) {
            bytes32 execType = (shapes >> (2 * i)) & 2 == 0 ? bytes32(0) : TRY;
            data = (shapes >> (2 * i)) & 1 == 0
                ? Encode.execute(SINGLE | execType, Encode.single(address(account), 0, data))
                : Encode.execute(BATCH | execType, Encode.batch(other, "", address(account), data));
        }
        return data;
    }
}
