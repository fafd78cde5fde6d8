// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {MockModule} from "../mocks/MockModule.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, Encode, HANDLER, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";

/// @notice The lifecycle that all four ERC-7579 types share.
abstract contract ModuleLifecycleTest is AccountTest {
    MockModule internal module;

    function setUp() public override {
        super.setUp();
        string[4] memory mocks = ["MockValidator", "MockExecutor", "MockHandler", "MockHook"];
        module = MockModule(_mock(mocks[_type() - 1]));
    }

    function test_installsAndUninstallsWithItsData() public {
        vm.expectEmit(address(account));
        emit Config.ModuleInstalled(_type(), address(module));
        _call(owner, _installCall());
        assertEq(module.installData(address(account)), "hello");
        for (uint256 moduleType; moduleType < 6; ++moduleType) {
            assertEq(account.isModuleInstalled(moduleType, address(module), hex"12345678"), moduleType == _type());
        }

        vm.expectEmit(address(account));
        emit Config.ModuleUninstalled(_type(), address(module));
        _call(owner, _removalCall(Config.uninstallModule.selector));
        assertEq(module.uninstallData(address(account)), "bye");
        assertFalse(_isInstalled());
    }

    function test_refusesToInstallTwiceOrRemoveWhatIsAbsent() public {
        bytes memory absent = abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, _type(), module);
        _assertCallReverts(owner, _removalCall(Config.uninstallModule.selector), absent);
        _call(owner, _installCall());
        _assertCallReverts(
            owner, _installCall(), abi.encodeWithSelector(Errors.ModuleAlreadyInstalled.selector, _type(), module)
        );
    }

    function test_refusesWhatIsNoModuleOfTheType() public {
        address[4] memory impostors =
            [other, address(account), address(target), _mock(_type() == HOOK ? "MockExecutor" : "MockHook")];
        for (uint256 i; i < impostors.length; ++i) {
            module = MockModule(impostors[i]);
            _assertCallReverts(
                owner, _installCall(), abi.encodeWithSelector(Errors.NotAModuleOfType.selector, _type(), module)
            );
        }
    }

    function test_failingCallbacksRevert() public {
        bytes memory reason = abi.encodeWithSelector(MockModule.Misbehaved.selector);
        module.setFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertCallReverts(owner, _installCall(), reason);
        module.setFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        _call(owner, _installCall());
        _assertCallReverts(owner, _removalCall(Config.uninstallModule.selector), reason);
    }

    function test_moduleIsNotInstalledDuringItsCallbacks() public {
        module.setCallback(abi.encodeCall(account.isModuleInstalled, (_type(), address(module), hex"12345678")));
        _call(owner, _installCall());
        assertEq(module.callbackReply(), abi.encode(false));
        _call(owner, _removalCall(Config.uninstallModule.selector));
        assertEq(module.callbackReply(), abi.encode(false));
    }

    function test_callbacksCannotReconfigureEvenWithTheRightTo() public {
        // The module is the owner, so only the lock stands in its way.
        _call(owner, abi.encodeCall(Config.transferOwnership, (address(module))));
        bytes memory locked = abi.encodeWithSelector(ReentrancyGuardTransient.ReentrancyGuardReentrantCall.selector);
        module.setCallback(_installCall());
        _call(address(module), _installCall());
        assertEq(module.callbackReply(), locked);

        module.setCallback(abi.encodeCall(Config.transferOwnership, (other)));
        _call(address(module), _removalCall(Config.uninstallModule.selector));
        assertEq(module.callbackReply(), locked);
    }

    function _type() internal pure virtual returns (uint256);

    function _installCall() internal view returns (bytes memory) {
        bytes memory data = bytes.concat(_type() == HANDLER ? bytes(hex"1234567800") : bytes(""), "hello");
        return abi.encodeCall(Config.installModule, (_type(), address(module), data));
    }

    function _removalCall(bytes4 selector) internal view returns (bytes memory) {
        bytes memory data = bytes.concat(_type() == HANDLER ? bytes(hex"12345678") : bytes(""), "bye");
        return abi.encodeWithSelector(selector, _type(), module, data);
    }

    function _isInstalled() internal view returns (bool) {
        return account.isModuleInstalled(_type(), address(module), hex"12345678");
    }
}

abstract contract ForcedRemovalTest is ModuleLifecycleTest {
    function test_forcedRemovalSurvivesRevertAndGasBurn() public {
        for (uint256 fault = 1; fault <= 2; ++fault) {
            module.setFaults(MockModule.Fault.None, MockModule.Fault(fault));
            _call(owner, _installCall());
            _send(_ownerOp(_removalCall(Config.forceUninstallModule.selector)));
            assertFalse(_isInstalled());
        }
    }

    function test_forcedRemovalCleansUpOrSaysItCouldNot() public {
        _call(owner, _installCall());
        _call(owner, _removalCall(Config.forceUninstallModule.selector));
        assertEq(module.uninstallData(address(account)), "bye");

        _call(owner, _installCall());
        module.setFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        vm.expectEmit(address(account));
        emit Config.ModuleCleanupFailed(address(module));
        _call(owner, _removalCall(Config.forceUninstallModule.selector));
    }

    function test_lowGasCannotSkipTheCleanup() public {
        _call(owner, _installCall());
        bytes memory data = _removalCall(Config.forceUninstallModule.selector);
        module.setFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        vm.prank(owner);
        (, bytes memory reason) = address(account).call{gas: 200_000}(data);
        assertEq(bytes4(reason), Errors.NotEnoughGasForCleanup.selector);
    }
}

contract ValidatorLifecycleTest is ForcedRemovalTest {
    function test_removedValidatorIsNotConsulted() public {
        _call(owner, _installCall());
        bytes memory signature = abi.encodePacked(module, abi.encode(this, bytes32("hash")));
        assertEq(account.isValidSignature("hash", signature), VALID);

        _call(owner, _removalCall(Config.uninstallModule.selector));
        assertEq(account.isValidSignature("hash", signature), INVALID);
        _assertRefused(
            _op(address(module), 0, ""),
            abi.encodeWithSelector(Errors.ValidationNotInstalled.selector, _entity(address(module)))
        );
    }

    function _type() internal pure override returns (uint256) {
        return VALIDATOR;
    }
}

contract ExecutorLifecycleTest is ForcedRemovalTest {
    function test_enableModuleIsAnOrdinaryInstall() public {
        _call(owner, abi.encodeCall(Config.enableModule, (address(module))));
        assertTrue(_isInstalled());
        assertTrue(account.isModuleEnabled(address(module)));
        assertTrue(module.isInitialized(address(account)));

        address validator = _mock("MockValidator");
        bytes memory refusal = abi.encodeWithSelector(Errors.NotAModuleOfType.selector, EXECUTOR, validator);
        _assertCallReverts(owner, abi.encodeCall(Config.enableModule, (validator)), refusal);
    }

    function test_reinstallDoesNotReviveDelegatecall() public {
        _call(owner, _installCall());
        _call(owner, abi.encodeCall(Config.setDelegatecallAllowed, (address(module), true)));
        assertTrue(account.getConfiguration().executors[0].mayDelegatecall);
        _call(owner, _removalCall(Config.uninstallModule.selector));
        _call(owner, _installCall());
        assertFalse(account.getConfiguration().executors[0].mayDelegatecall);
    }

    function test_cannotExecuteFromItsCallbacks() public {
        module.setCallback(abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(other, 1, ""))));
        _call(owner, _installCall());
        _call(owner, _removalCall(Config.uninstallModule.selector));
        assertEq(module.callbackReply(), abi.encodeWithSelector(Errors.NotAnExecutor.selector, module));
        assertEq(other.balance, 0);
    }

    function _type() internal pure override returns (uint256) {
        return EXECUTOR;
    }
}

contract HandlerLifecycleTest is ForcedRemovalTest {
    function _type() internal pure override returns (uint256) {
        return HANDLER;
    }
}

contract HookLifecycleTest is ModuleLifecycleTest {
    function _type() internal pure override returns (uint256) {
        return HOOK;
    }
}
