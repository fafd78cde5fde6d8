// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

import {IAccountConfiguration as Config} from "../../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {
    IERC6900Configuration,
    IERC6900Execution,
    ValidationDataView
} from "../../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {EXECUTOR, Encode, VALIDATOR} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

contract InstallValidationTest is Erc6900Test {
    MockModule private module;
    MockModule private before;
    MockModule private around;
    ModuleEntity private validation;
    bytes[] private hooks;

    function setUp() public override {
        super.setUp();
        module = MockModule(_mock("Mock6900Validation"));
        before = MockModule(_mock("Mock6900Hook"));
        around = MockModule(_mock("Mock6900Hook"));
        validation = _named(address(module), 5);
        hooks.push(_hook(address(around), 2, PRE | POST, "around"));
        hooks.push(_hook(address(before), 1, FOR_VALIDATION, "before"));
    }

    function testFuzz_installRecordsFlagsSelectorsAndHooks(uint8 flags) public {
        flags %= 8;
        vm.expectEmit(address(account));
        emit IERC6900Configuration.ValidationInstalled(address(module), 5);
        _call(owner, _installCall(validation, flags, _selectors(0x12345678), "key", hooks));

        ValidationDataView memory data = account.getValidationData(validation);
        assertEq(data.validationFlags, flags);
        assertEq(abi.encode(data.selectors), abi.encode(_selectors(0x12345678)));
        assertEq(abi.encode(data.validationHooks), abi.encode(32, 1, bytes25(hooks[1])));
        assertEq(abi.encode(data.executionHooks), abi.encode(32, 1, bytes25(hooks[0])));
        assertEq(module.installData(address(account)), "key");
        assertEq(before.installData(address(account)), "before");
        assertEq(around.installData(address(account)), "around");
    }

    function test_uninstallClearsEverythingAndCallsBack() public {
        bytes memory absent = abi.encode(account.getValidationData(validation));
        _call(owner, _installCall(validation, ALL, _selectors(0x12345678), "key", hooks));
        vm.expectEmit(address(account));
        emit IERC6900Configuration.ValidationUninstalled(address(module), 5, true);
        _call(owner, _uninstall("bye", Encode.list("first", "second")));

        assertEq(abi.encode(account.getValidationData(validation)), absent);
        assertEq(module.uninstallData(address(account)), "bye");
        assertEq(before.uninstallData(address(account)), "first");
        assertEq(around.uninstallData(address(account)), "second");
        _assertCallReverts(
            owner, _uninstallCall(validation), _about(Errors.ValidationNotInstalled.selector, validation)
        );
    }

    function test_failedCleanupIsReported() public {
        _call(owner, _installCall(validation, ALL, noSelectors, "", hooks));
        around.setFaults(MockModule.Fault.None, MockModule.Fault.Revert);
        _assertCallReverts(
            owner, _uninstall("", Encode.list("one")), abi.encodeWithSelector(Errors.WrongHookDataCount.selector, 2)
        );
        vm.expectEmit(address(account));
        emit IERC6900Configuration.ValidationUninstalled(address(module), 5, false);
        _call(owner, _uninstall("bye", Encode.list("", "second")));
    }

    function test_emptyDataSkipsTheCallbacks() public {
        module.setFaults(MockModule.Fault.Revert, MockModule.Fault.Revert);
        _grant(validation, ALL, noSelectors, noHooks);
        vm.expectEmit(address(account));
        emit IERC6900Configuration.ValidationUninstalled(address(module), 5, true);
        _call(owner, _uninstallCall(validation));
    }

    function test_reusedEntityIdNeedsNewData() public {
        _call(owner, _installCall(validation, ALL, noSelectors, "old key", noHooks));
        _call(owner, _uninstallCall(validation));
        _call(owner, abi.encodeCall(account.cancelDeferredInstall, (validation)));
        _assertCallReverts(
            owner,
            _installCall(validation, ALL, noSelectors, "", noHooks),
            _about(Errors.InstallDataRequired.selector, validation)
        );
        _call(owner, _installCall(validation, ALL, noSelectors, "new key", noHooks));
    }

    function test_reusedHookNeedsNewDataInAnyRole() public {
        hooks.push(_hook(address(before), 1, PRE, ""));
        _grant(validation, ALL, noSelectors, hooks);
        _call(owner, _uninstallCall(validation));

        ModuleEntity stale = _named(address(before), 1);
        bytes memory refusal = _about(Errors.InstallDataRequired.selector, stale);
        _assertHookRefused(hooks[2], refusal);
        _assertCallReverts(
            owner, abi.encodeWithSelector(account.installHook.selector, _config(stale, PRE), ""), refusal
        );
        _assertCallReverts(owner, _installCall(stale, ALL, noSelectors, "", noHooks), refusal);
        _grant(validation, ALL, noSelectors, hooks);
    }

    function test_directCallerWithCodeNeedsAttestation() public {
        _grant(_named(address(target), DIRECT), GLOBAL, noSelectors, noHooks);
        _call(owner, abi.encodeCall(account.setRegistry, (deployed.extensionRegistry, new address[](0), 0)));
        vm.mockCallRevert(deployed.extensionRegistry, bytes(""), "unattested");
        _assertCallReverts(address(target), _store(1), "unattested");
        _assertCallReverts(
            owner, _installCall(_named(_mock("MockExecutor"), DIRECT), GLOBAL, noSelectors, "", noHooks), "unattested"
        );
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, noHooks);
        _call(other, _store(1));
    }

    function test_removalCostsTheSameForAnyNumberOfSelectors() public {
        bytes4[] memory many = new bytes4[](200);
        for (uint32 i; i < many.length; ++i) {
            many[i] = bytes4(i + 1);
        }
        _grant(validation, ALL, many, hooks);
        bytes memory removal = _uninstallCall(validation);
        vm.record();
        _call(owner, removal);
        (bytes32[] memory reads,) = vm.accesses(address(account));
        assertLt(reads.length, 20);
    }

    function test_refusesBadConfigurations() public {
        _assertCallReverts(
            owner,
            _installCall(validation, 8, noSelectors, "", noHooks),
            abi.encodeWithSelector(Errors.InvalidValidationConfig.selector, _config(validation, 8))
        );
        _assertHookRefused(hex"1234", abi.encodeWithSelector(Errors.InvalidHookConfig.selector, bytes25(hex"1234")));
        for (uint8 flags; flags <= 8; flags += 8) {
            bytes memory entry = _hook(address(before), 0, flags, "");
            _assertHookRefused(entry, abi.encodeWithSelector(Errors.InvalidHookConfig.selector, bytes25(entry)));
        }
        _assertHookRefused(_hook(other, 0, PRE, ""), abi.encodeWithSelector(Errors.NotAModuleOfType.selector, 4, other));
        address erc7579Hook = _mock("MockHook");
        _assertHookRefused(
            _hook(erc7579Hook, 0, FOR_VALIDATION, ""),
            abi.encodeWithSelector(Errors.NotAModuleOfType.selector, 4, erc7579Hook)
        );

        _grant(validation, ALL, noSelectors, hooks);
        vm.prank(owner);
        (, bytes memory reason) =
            address(account).call(_installCall(validation, ALL, noSelectors, "", Encode.list(hooks[1])));
        assertEq(bytes4(reason), Errors.HookAlreadyInstalled.selector);
    }

    function test_refusesWhatIsNoValidation() public {
        ModuleEntity[5] memory impostors = [
            _named(other, 0),
            _named(address(0), 0),
            _named(_mock("MockValidator"), 1),
            _named(address(account), DIRECT),
            _named(address(0), DIRECT)
        ];
        for (uint256 i; i < impostors.length; ++i) {
            bytes memory refusal =
                abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, impostors[i].module());
            _assertCallReverts(owner, _installCall(impostors[i], ALL, noSelectors, "", noHooks), refusal);
        }
    }

    function test_plainCallerTakesNoInstallData() public {
        _assertCallReverts(
            owner,
            _installCall(_named(other, DIRECT), GLOBAL, noSelectors, "settings", noHooks),
            abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, other)
        );
    }

    function test_moduleOfAnErc6900RootMayTakeAnotherRole() public {
        _grant(_entity(address(module)), ALL, noSelectors, noHooks);
        _call(owner, abi.encodeCall(Config.setRoot, (_entity(address(module)), true)));
        vm.mockCall(address(module), abi.encodeWithSignature("isModuleType(uint256)", EXECUTOR), abi.encode(true));
        assertTrue(account.isModuleEnabled(_install(EXECUTOR, address(module), "")));
    }

    function test_rootOnlyFunctionsCannotBeGrantedByName() public {
        bytes4[8] memory refused = [
            Config.uninstallExtension.selector,
            account.uninstallHook.selector,
            Config.upgradeToAndCall.selector,
            Config.setRegistry.selector,
            account.installHook.selector,
            Config.forceRemoveHook.selector,
            account.executeUserOp.selector,
            IERC6900Execution.executeWithRuntimeValidation.selector
        ];
        for (uint256 i; i < refused.length; ++i) {
            bytes memory refusal = abi.encodeWithSelector(Errors.SelectorNotGrantable.selector, refused[i]);
            _assertCallReverts(owner, _installCall(validation, ALL, _selectors(refused[i]), "", noHooks), refusal);
        }
    }

    function test_oneEntityHoldsOneDialect() public {
        vm.mockCall(address(module), abi.encodeWithSignature("isModuleType(uint256)", VALIDATOR), abi.encode(true));
        _grant(_entity(address(module)), USER_OPS, noSelectors, noHooks);
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.installModule, (VALIDATOR, address(module), "")),
            _about(Errors.ValidationAlreadyInstalled.selector, _entity(address(module)))
        );
    }

    function test_callbackCannotReconfigureThroughEitherStandard() public {
        _grant(_named(address(before), DIRECT), GLOBAL, noSelectors, noHooks);
        bytes[2] memory attempts =
            [_uninstallCall(_named(address(before), DIRECT)), abi.encodeCall(Config.enableModule, (other))];
        for (uint32 i; i < attempts.length; ++i) {
            before.setCallback(attempts[i]);
            _grant(_named(address(module), i), ALL, noSelectors, hooks);
            assertEq(
                before.callbackReply(),
                abi.encodeWithSelector(ReentrancyGuardTransient.ReentrancyGuardReentrantCall.selector)
            );
        }
    }

    function _uninstall(bytes memory data, bytes[] memory hookData) private view returns (bytes memory) {
        return abi.encodeCall(account.uninstallValidation, (validation, data, hookData));
    }

    function _assertHookRefused(bytes memory entry, bytes memory reason) private {
        _assertCallReverts(owner, _installCall(validation, ALL, noSelectors, "", Encode.list(entry)), reason);
    }
}
