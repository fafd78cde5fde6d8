// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {
    ExecutionDataView,
    IERC6900Configuration,
    IERC6900Execution
} from "../../../contracts/interfaces/IERC6900Account.sol";
import {
    ExecutionManifest,
    IERC6900ExecutionHookModule,
    IERC6900ExecutionModule,
    IERC6900Module,
    IERC6900ValidationHookModule,
    IERC6900ValidationModule,
    ManifestExecutionFunction
} from "../../../contracts/interfaces/IERC6900Modules.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {Mock6900Execution as Functions} from "../../mocks/Mock6900Execution.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {HANDLER} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

contract InstallExecutionTest is Erc6900Test {
    Functions private module;

    function setUp() public override {
        super.setUp();
        module = Functions(_mock("Mock6900Execution"));
    }

    function test_installAddsFunctionsHooksAndInterfaces() public {
        ExecutionManifest memory manifest = module.executionManifest();
        vm.expectEmit(address(account));
        emit IERC6900Configuration.ExecutionInstalled(address(module), manifest);
        _call(owner, abi.encodeCall(account.installExecution, (address(module), manifest, "hello")));

        assertEq(module.installData(address(account)), "hello");
        assertTrue(account.supportsInterface(module.INTERFACE_ID()));
        ExecutionDataView memory ping = account.getExecutionData(Functions.ping.selector);
        assertEq(
            abi.encode(ping.module, ping.skipRuntimeValidation, ping.allowGlobalValidation),
            abi.encode(module, true, false)
        );
        assertEq(abi.encode(ping.executionHooks), abi.encode(32, 1, _config(_named(address(module), 7), PRE | POST)));
        assertTrue(account.getExecutionData(Functions.pingGlobal.selector).allowGlobalValidation);
        // No caller is appended for an ERC-6900 module.
        assertEq(_call(other, abi.encodeCall(Functions.ping, ())), abi.encode(4));
        assertEq(module.postCount(), 1);
    }

    function test_uninstallRemovesThemWhateverTheModuleDoes() public {
        ExecutionManifest memory manifest = module.executionManifest();
        bytes memory absent = abi.encode(account.getExecutionData(Functions.ping.selector));
        for (uint256 fault; fault < 3; ++fault) {
            _installExecution(address(module), manifest);
            module.setFaults(MockModule.Fault.None, MockModule.Fault(fault));
            vm.expectEmit(address(account));
            emit IERC6900Configuration.ExecutionUninstalled(address(module), fault == 0, manifest);
            _call(owner, abi.encodeCall(account.uninstallExecution, (address(module), manifest, "bye")));
            assertEq(abi.encode(account.getExecutionData(Functions.ping.selector)), absent);
            assertFalse(account.supportsInterface(module.INTERFACE_ID()));
        }
        assertEq(module.uninstallData(address(account)), "bye");
        _assertCallReverts(
            owner,
            abi.encodeCall(Functions.ping, ()),
            abi.encodeWithSelector(Errors.UnknownSelector.selector, Functions.ping.selector)
        );
    }

    function test_oneModuleCannotRemoveAnothersEntries() public {
        ExecutionManifest memory manifest = module.executionManifest();
        _installExecution(address(module), manifest);
        address stranger = _mock("Mock6900Execution");
        bytes memory refusal = abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, HANDLER, stranger);
        _assertCallReverts(owner, abi.encodeCall(account.uninstallExecution, (stranger, manifest, "")), refusal);

        delete manifest.executionFunctions;
        _assertCallReverts(owner, abi.encodeCall(account.uninstallExecution, (stranger, manifest, "bye")), refusal);
        _call(owner, abi.encodeCall(account.uninstallExecution, (stranger, manifest, "")));
        assertTrue(account.supportsInterface(module.INTERFACE_ID()));
        assertEq(account.getExecutionData(Functions.ping.selector).executionHooks.length, 1);
    }

    function test_manifestCannotRemoveAnErc7579Handler() public {
        address handler = _install(HANDLER, _mock("MockHandler"), hex"1234567800");
        _assertCallReverts(
            owner,
            abi.encodeCall(account.uninstallExecution, (handler, _serving(0x12345678), "")),
            abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, HANDLER, handler)
        );
    }

    function test_uninstallModuleCannotRemoveAManifestsFunction() public {
        _installExecution(address(module), _serving(0x12345678));
        assertFalse(account.isModuleInstalled(HANDLER, address(module), hex"12345678"));
        _assertCallReverts(
            owner,
            abi.encodeCall(account.uninstallModule, (HANDLER, address(module), hex"12345678")),
            abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, HANDLER, module)
        );
    }

    function test_refusesAHookThatWouldNeverRun() public {
        _assertRefusedManifest(
            _selectorHook(0x12345678, false, false), _about(Errors.InvalidHookConfig.selector, _entity(address(module)))
        );
    }

    function test_functionsNeedAValidationThatApplies() public {
        _installExecution(address(module), module.executionManifest());
        bytes memory global = abi.encodeCall(Functions.pingGlobal, ());
        bytes memory named = abi.encodeCall(Functions.pingNamed, ());
        _assertCallReverts(other, global, abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));

        ModuleEntity validation = _named(_mock("Mock6900Validation"), 1);
        _grant(validation, ALL, noSelectors, noHooks);
        _send(_opBy(validation, global, hex"ff"));
        _assertRefused(
            _opBy(validation, named, hex"ff"),
            abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, validation, bytes4(named))
        );
        // A public function still needs a validation before an operation may spend gas on it.
        bytes memory ping = abi.encodeCall(Functions.ping, ());
        _assertRefused(
            _opBy(validation, ping, hex"ff"),
            abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, validation, bytes4(ping))
        );

        _grant(validation, ALL, _selectors(bytes4(named)), noHooks);
        _send(_opBy(validation, named, hex"ff"));
        assertEq(module.count(), 2);
    }

    function test_selectorsAreUniqueAndNeverNativeOrCallbacks() public {
        bytes4[8] memory reserved = [
            IERC6900Execution.execute.selector,
            account.validateUserOp.selector,
            IERC6900Module.onInstall.selector,
            IERC6900Module.moduleId.selector,
            IERC6900ExecutionModule.executionManifest.selector,
            IERC6900ValidationModule.validateRuntime.selector,
            IERC6900ValidationHookModule.preUserOpValidationHook.selector,
            IERC6900ExecutionHookModule.postExecutionHook.selector
        ];
        for (uint256 i; i < reserved.length; ++i) {
            _assertRefusedManifest(
                _serving(reserved[i]), abi.encodeWithSelector(Errors.SelectorReserved.selector, reserved[i])
            );
        }
        address handler = _install(HANDLER, _mock("MockHandler"), hex"1234567800");
        _assertRefusedManifest(
            _serving(0x12345678), abi.encodeWithSelector(Errors.SelectorTaken.selector, bytes4(0x12345678), handler)
        );
    }

    function test_accountNeverClaimsToBeAModule() public {
        ExecutionManifest memory manifest;
        manifest.interfaceIds = _selectors(0x46c0c1b4);
        _assertRefusedManifest(
            manifest, abi.encodeWithSelector(Errors.InterfaceIdReserved.selector, bytes4(0x46c0c1b4))
        );
        manifest.interfaceIds = _selectors(0xffffffff);
        _assertRefusedManifest(
            manifest, abi.encodeWithSelector(Errors.InterfaceIdReserved.selector, bytes4(0xffffffff))
        );
    }

    function test_refusesWhatIsNoErc6900Module() public {
        module = Functions(_mock("MockHandler"));
        _assertRefusedManifest(
            _serving(0x12345678), abi.encodeWithSelector(Errors.NotAModuleOfType.selector, HANDLER, module)
        );
    }

    function test_onlyARootInstallsAManifestWithHooks() public {
        ModuleEntity direct = _named(other, DIRECT);
        _grant(direct, GLOBAL, noSelectors, noHooks);
        _call(other, abi.encodeCall(account.installExecution, (address(module), _serving(0x12345678), "")));
        bytes memory withHooks =
            abi.encodeCall(account.installExecution, (address(module), module.executionManifest(), ""));
        _assertCallReverts(other, withHooks, _about(Errors.OnlyRootInstallsHooks.selector, direct));
    }

    function test_nativeFunctionsNameTheAccount() public view {
        ExecutionDataView memory data = account.getExecutionData(IERC6900Execution.execute.selector);
        assertEq(
            abi.encode(data.module, data.skipRuntimeValidation, data.allowGlobalValidation),
            abi.encode(account, false, true)
        );
        data = account.getExecutionData(account.upgradeToAndCall.selector);
        assertEq(
            abi.encode(data.module, data.skipRuntimeValidation, data.allowGlobalValidation),
            abi.encode(account, false, false)
        );
        assertEq(account.getValidationData(_entity(address(0))).validationFlags, ALL);
    }

    function test_interfaceIdsAreTheStandards() public view {
        assertEq(type(IERC6900Module).interfaceId, bytes4(0x46c0c1b4));
        assertEq(type(IERC6900ValidationModule).interfaceId, bytes4(0xab3e34c1));
        assertEq(type(IERC6900ValidationHookModule).interfaceId, bytes4(0x28171ad0));
        assertEq(type(IERC6900ExecutionHookModule).interfaceId, bytes4(0xb02cc192));
        assertEq(type(IERC6900ExecutionModule).interfaceId, bytes4(0xae5628c6));
        bytes4 accountId =
            type(IERC6900Execution).interfaceId ^ type(IERC6900Configuration).interfaceId ^ account.accountId.selector;
        assertTrue(account.supportsInterface(accountId));
    }

    function test_shippedModulesNameThemselves() public view {
        address[7] memory modules = [
            deployed.singleSignerValidation,
            deployed.passkeyValidator,
            deployed.ownershipHook,
            deployed.allowlist,
            deployed.nativeTokenLimit,
            deployed.paymasterGuard,
            deployed.timeRange
        ];
        for (uint256 i; i < modules.length; ++i) {
            assertTrue(IERC6900Module(modules[i]).supportsInterface(0x46c0c1b4));
            string[] memory parts = vm.split(IERC6900Module(modules[i]).moduleId(), ".");
            assertEq(parts[0], "mortise");
            assertEq(parts.length, 5);
        }
    }

    function _serving(bytes4 selector) private pure returns (ExecutionManifest memory manifest) {
        manifest.executionFunctions = new ManifestExecutionFunction[](1);
        manifest.executionFunctions[0].executionSelector = selector;
    }

    function _assertRefusedManifest(ExecutionManifest memory manifest, bytes memory reason) private {
        _assertCallReverts(owner, abi.encodeCall(account.installExecution, (address(module), manifest, "")), reason);
    }
}
