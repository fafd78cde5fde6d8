// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountConfiguration} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountConfiguration} from "../../contracts/interfaces/IAccountViews.sol";
import {ExtensionKind as Kind} from "../../contracts/interfaces/IExtensionSource.sol";
import {ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {ExtensionListings} from "../../contracts/registry/ExtensionListings.sol";
import {Recipe} from "../../contracts/registry/Listing.sol";
import {Mock6900Execution} from "../mocks/Mock6900Execution.sol";
import {MockExecutor} from "../mocks/MockExecutor.sol";
import {MockHandler} from "../mocks/MockHandler.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {MockModule} from "../mocks/MockModule.sol";
import {Encode, SINGLE} from "../utils/Encode.sol";
import {RegistryTest} from "./RegistryTest.sol";

contract InstallExtensionTest is RegistryTest {
    function test_everyKindGetsEachCallbackOnceAndLeavesNothingBehind() public {
        bytes32 empty = _configuration();
        for (uint256 i; i < KINDS; ++i) {
            address module = modules[Kind(i)];
            bytes32 id = _list(_recipe(Kind(i)));
            vm.expectCall(module, abi.encodeWithSelector(MockModule.onInstall.selector), 1);
            vm.expectCall(module, abi.encodeWithSelector(MockModule.onUninstall.selector), 1);

            vm.expectEmit(address(account));
            emit IAccountConfiguration.ExtensionInstalled(address(registry), id, module);
            _call(owner, _installCall(id));
            assertEq(MockModule(module).installData(address(account)), "hello");
            assertNotEq(_configuration(), empty);

            _send(_ownerOp(_uninstallCall(id)));
            assertEq(MockModule(module).uninstallData(address(account)), "bye");
            assertEq(_configuration(), empty);
        }
    }

    function test_noKindInstallsTwiceOrLeavesTwice() public {
        bytes4[KINDS] memory reasons = [
            Errors.ModuleAlreadyInstalled.selector,
            Errors.ModuleAlreadyInstalled.selector,
            Errors.ModuleAlreadyInstalled.selector,
            Errors.ModuleAlreadyInstalled.selector,
            Errors.ValidationAlreadyInstalled.selector,
            Errors.SelectorTaken.selector,
            Errors.HookAlreadyInstalled.selector
        ];
        for (uint256 i; i < KINDS; ++i) {
            bytes32 id = _add(Kind(i));
            assertEq(_refusal(_installCall(id)), reasons[i]);
            _call(owner, _uninstallCall(id));
            bytes4 absent = Errors.ModuleNotInstalled.selector;
            if (Kind(i) == Kind.Validation) absent = Errors.ValidationNotInstalled.selector;
            if (Kind(i) == Kind.AccountHook) absent = Errors.HookNotInstalled.selector;
            assertEq(_refusal(_uninstallCall(id)), absent);
        }
    }

    function test_aFailingCallbackInstallsNothing() public {
        for (uint256 i; i < KINDS; ++i) {
            MockModule(modules[Kind(i)]).setFaults(MockModule.Fault.Revert, MockModule.Fault.None);
            assertEq(_refusal(_installCall(_list(_recipe(Kind(i))))), MockModule.Misbehaved.selector);
        }
    }

    function test_installedExtensionsDoTheirJobs() public {
        for (uint256 i; i < KINDS; ++i) {
            _add(Kind(i));
        }
        MockHook[2] memory hooks = [MockHook(modules[Kind.Hook]), MockHook(modules[Kind.AccountHook])];
        uint256[2] memory counts = [hooks[0].postCount(), hooks[1].postCount()];
        _send(_op(modules[Kind.Validator], 0, _store(1)));
        MockExecutor(modules[Kind.Executor]).execute(address(account), SINGLE, Encode.single(other, 3, ""));
        assertEq(other.balance, 3);
        assertEq(hooks[0].postCount(), counts[0] + 2);
        assertEq(hooks[1].postCount(), counts[1] + 2);

        assertEq(MockHandler(address(account)).bump(), 1);
        assertEq(_call(other, abi.encodeCall(MockHandler.whoCalled, ())), abi.encode(other));
        assertEq(Mock6900Execution(address(account)).ping(), 4);
        assertTrue(account.supportsInterface(0xfeedface));

        bytes memory granted =
            abi.encode(account.getValidationData(ModuleEntityLib.pack(modules[Kind.Validation], 5)).selectors);
        assertEq(granted, abi.encode(_recipe(Kind.Validation).selectors));
    }

    function test_everySelectorOfAStaticHandlerIsStatic() public {
        Recipe memory recipe = _recipe(Kind.Handler);
        recipe.flags = 0xfe;
        _call(owner, _installCall(_list(recipe)));
        AccountConfiguration memory configuration = account.getConfiguration();
        assertTrue(configuration.routes[0].isStatic && configuration.routes[1].isStatic);
    }

    function test_MOD7_takenAndReservedSelectorsAreRefusedInAnyPosition() public {
        _add(Kind.Execution);
        bytes4 ping = Mock6900Execution.ping.selector;
        bytes4[3] memory refused = [ping, account.installModule.selector, MockModule.onInstall.selector];
        for (uint256 i; i < 6; ++i) {
            Recipe memory recipe = _recipe(Kind.Handler);
            recipe.selectors[i % 2] = refused[i / 2];
            bytes memory reason = i < 2
                ? abi.encodeWithSelector(Errors.SelectorTaken.selector, ping, modules[Kind.Execution])
                : abi.encodeWithSelector(Errors.SelectorReserved.selector, refused[i / 2]);
            _assertCallReverts(owner, _installCall(_list(recipe)), reason);
        }
    }

    function test_removingAHandlerSparesASelectorThatAnotherHasSinceTaken() public {
        bytes32 id = _add(Kind.Handler);
        bytes memory selector = abi.encodePacked(MockHandler.whoCalled.selector);
        _call(owner, abi.encodeCall(account.uninstallModule, (3, modules[Kind.Handler], selector)));
        address successor = _install(3, _mock("MockHandler"), bytes.concat(selector, hex"00"));
        _call(owner, _uninstallCall(id));
        assertTrue(account.isModuleInstalled(3, successor, selector));
    }

    function test_anUnknownIdOrSourceIsNamed() public {
        bytes memory unknown = abi.encodeWithSelector(ExtensionListings.ExtensionNotListed.selector, bytes32("x"));
        _assertCallReverts(owner, _installCall("x"), unknown);
        _assertCallReverts(owner, _uninstallCall("x"), unknown);
        bytes memory elsewhere = abi.encodeCall(account.installExtension, (other, "x", ""));
        _assertCallReverts(owner, elsewhere, abi.encodeWithSelector(Errors.NoCodeAt.selector, other));
    }

    function test_onlyARootInstalls() public {
        _add(Kind.Validator);
        address validator = modules[Kind.Validator];
        bytes memory data = _installCall(_list(_recipe(Kind.Hook)));
        _assertCallReverts(other, data, abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));
        _assertRefused(
            _op(validator, 0, data),
            abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, _entity(validator), bytes4(data))
        );
    }

    function _add(Kind kind) private returns (bytes32 id) {
        id = _list(_recipe(kind));
        _call(owner, _installCall(id));
    }

    function _refusal(bytes memory data) private returns (bytes4) {
        vm.prank(owner);
        (bool succeeded, bytes memory reason) = address(account).call(data);
        assertFalse(succeeded, "the call succeeded");
        return bytes4(reason);
    }
}
