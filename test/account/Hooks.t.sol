// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Vm} from "forge-std/Vm.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {ACCOUNT_EXECUTION_HOOKS as SCOPE} from "../../contracts/libraries/HookScope.sol";
import {ModuleEntity} from "../../contracts/libraries/ModuleEntity.sol";
import {MockHandler} from "../mocks/MockHandler.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {MockModule} from "../mocks/MockModule.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, Encode, HANDLER, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";

contract HooksTest is AccountTest {
    MockHook private hook;
    ModuleEntity private entity;
    bytes private schedule;
    bytes private force;

    function setUp() public override {
        super.setUp();
        hook = MockHook(_install(HOOK, _mock("MockHook"), ""));
        entity = _entity(address(hook));
        schedule = abi.encodeCall(Config.scheduleHookRemoval, (SCOPE, entity));
        force = abi.encodeCall(Config.forceRemoveHook, (SCOPE, entity, ""));
    }

    function test_wrapsEveryRouteOnce() public {
        address executor = _mock("MockExecutor");
        address validator = _mock("MockValidator");
        _assertWrapped(owner, _store(1));
        _assertWrapped(owner, abi.encodeCall(Config.enableModule, (executor)));
        _assertWrapped(executor, abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(other, 1, ""))));
        _assertWrapped(owner, abi.encodeCall(Config.setDelegatecallAllowed, (executor, true)));
        _assertWrapped(owner, abi.encodeCall(Config.forceUninstallModule, (EXECUTOR, executor, "")));
        bytes memory route = bytes.concat(MockHandler.bump.selector, hex"00");
        _assertWrapped(owner, abi.encodeCall(Config.installModule, (HANDLER, _mock("MockHandler"), route)));
        _assertWrapped(other, abi.encodeCall(MockHandler.bump, ()));
        _assertWrapped(owner, abi.encodeCall(account.performCreate, (0, "")));
        _assertWrapped(owner, abi.encodeCall(account.performCreate2, (0, "", 0)));
        _assertWrapped(owner, abi.encodeCall(Config.upgradeToAndCall, (implementation, "")));
        _assertWrapped(owner, abi.encodeCall(Config.transferOwnership, (owner)));
        _assertWrapped(owner, abi.encodeCall(Config.cancelHookRemoval, (SCOPE, entity)));
        _assertWrapped(owner, abi.encodeCall(Config.installModule, (VALIDATOR, validator, "")));
        _assertWrapped(owner, abi.encodeCall(Config.setRoot, (_entity(validator), true)));
        _assertWrapped(owner, abi.encodeCall(Config.disableOwner, ()));
        _assertWrapped(address(entryPoint), abi.encodeCall(Config.uninstallModule, (HOOK, address(hook), "")));
    }

    function test_seesTheInnerCallOfExecuteUserOp() public {
        vm.expectCall(address(hook), abi.encodeCall(MockHook.preCheck, (address(entryPoint), 0, _store(1))), 1);
        _send(_ownerOp(bytes.concat(account.executeUserOp.selector, _store(1))));
        assertEq(hook.postCount(), 1);
    }

    function test_staticHandlerAnswersAStaticCall() public {
        _install(HANDLER, _mock("MockHandler"), bytes.concat(MockHandler.whoCalled.selector, hex"fe"));
        (, bytes memory reply) = address(account).staticcall(abi.encodeCall(MockHandler.whoCalled, ()));
        assertEq(reply, abi.encode(this));
    }

    function testFuzz_runInInstallOrderAndCloseInReverse(uint8 extra, uint8 removed) public {
        address[] memory hooks = new address[](bound(extra, 1, 12));
        for (uint256 i; i < hooks.length; ++i) {
            hooks[i] = _install(HOOK, _mock("MockHook"), "");
        }
        uint256 gap = removed % hooks.length;
        _call(owner, abi.encodeCall(Config.uninstallModule, (HOOK, hooks[gap], "")));

        vm.recordLogs();
        _call(owner, _store(1));
        Vm.Log[] memory logs = vm.getRecordedLogs();
        assertEq(logs.length, 2 * hooks.length);
        for (uint256 i; i < hooks.length; ++i) {
            address expected = i == 0 ? address(hook) : hooks[i <= gap ? i - 1 : i];
            assertEq(logs[i].emitter, expected);
            assertEq(logs[logs.length - 1 - i].emitter, expected);
            assertEq(
                abi.decode(logs[logs.length - 1 - i].data, (bytes)), abi.encode(expected, MockHook(expected).preCount())
            );
        }
    }

    function test_callThatChangesTheSetClosesWhatItOpened() public {
        MockHook added = MockHook(_mock("MockHook"));
        _call(owner, Encode.call(address(account), 0, abi.encodeCall(Config.installModule, (HOOK, address(added), ""))));
        assertEq(added.postCount(), 0);

        _call(
            owner, Encode.call(address(account), 0, abi.encodeCall(Config.uninstallModule, (HOOK, address(hook), "")))
        );
        assertEq(hook.preCount(), 4);
        assertEq(hook.postCount(), 4);
        _call(owner, _store(1));
        assertEq(hook.preCount(), 4);
        assertEq(added.postCount(), 3);
    }

    function test_eitherHalfCanStopTheCall() public {
        bytes memory reason = abi.encodeWithSelector(MockModule.Misbehaved.selector);
        hook.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertCallReverts(owner, _store(1), reason);
        hook.setCheckFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        _assertCallReverts(owner, _store(1), reason);
    }

    function test_hookThatBurnsAllGasIsRemovedAfterTheDelay() public {
        hook.setCheckFaults(MockModule.Fault.BurnGas, MockModule.Fault.BurnGas);
        hook.setFaults(MockModule.Fault.None, MockModule.Fault.BurnGas);
        _assertReverts(_ownerOp(force), abi.encodeWithSelector(Errors.HookRemovalNotScheduled.selector, SCOPE, entity));

        _send(_ownerOp(schedule));
        uint256 due = block.timestamp + 3 days;
        assertEq(account.getConfiguration().hooks[0].removableAt, due);
        vm.warp(due - 1);
        _assertReverts(_ownerOp(force), abi.encodeWithSelector(Errors.HookRemovalTooEarly.selector, due));

        vm.warp(due);
        _send(_ownerOp(force));
        _send(_ownerOp(_store(7)));
        assertEq(target.stored(), 7);
    }

    function test_delayStartsAfreshAfterReinstallOrCancel() public {
        bytes memory notScheduled = abi.encodeWithSelector(Errors.HookRemovalNotScheduled.selector, SCOPE, entity);
        _call(owner, schedule);
        skip(3 days);
        _call(owner, abi.encodeCall(Config.uninstallModule, (HOOK, address(hook), "")));
        _assertCallReverts(owner, force, abi.encodeWithSelector(Errors.HookNotInstalled.selector, SCOPE, entity));
        _install(HOOK, address(hook), "");
        _assertCallReverts(owner, force, notScheduled);

        _call(owner, schedule);
        skip(3 days);
        _call(owner, abi.encodeCall(Config.cancelHookRemoval, (SCOPE, entity)));
        _assertCallReverts(owner, force, notScheduled);
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.forceUninstallModule, (HOOK, address(hook), "")),
            abi.encodeWithSelector(Errors.UseForceRemoveHook.selector)
        );
    }

    function _assertWrapped(address caller, bytes memory data) private {
        uint256 before = hook.preCount();
        vm.expectEmit(address(hook));
        emit MockHook.Before(caller, 0, data);
        _call(caller, data);
        assertEq(hook.preCount(), before + 1);
        assertEq(hook.postCount(), before + 1);
    }
}
