// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountConfiguration} from "../../contracts/interfaces/IAccountViews.sol";
import {ModuleEntity} from "../../contracts/libraries/ModuleEntity.sol";
import {SessionStore} from "../../contracts/sessions/SessionStore.sol";
import {OwnableValidator} from "../../contracts/validators/OwnableValidator.sol";
import {MockExecutor} from "../mocks/MockExecutor.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {MockModule} from "../mocks/MockModule.sol";
import {MockRecoveryModule} from "../mocks/MockRecoveryModule.sol";
import {BATCH, EXECUTOR, Encode, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";
import {SessionTest} from "../utils/SessionTest.sol";

contract RecoverTest is SessionTest {
    uint256 private constant HEIR_KEY = 0x4e12;

    address private heir = vm.addr(HEIR_KEY);
    MockRecoveryModule private module;
    OwnableValidator private ownable;

    function setUp() public override {
        super.setUp();
        module = MockRecoveryModule(_install(EXECUTOR, _mock("MockRecoveryModule"), ""));
        ownable = OwnableValidator(deployed.ownableValidator);
    }

    function testFuzz_recoveryLeavesOnlyTheNewOwner(uint8 validations) public {
        address shared = _mock("Mock6900Validation");
        for (uint32 i = 1; i <= validations % 12; ++i) {
            _grant(_named(shared, i), ALL, noSelectors, noHooks);
        }
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, noHooks);
        _makeOwnableRoot();

        module.recover(address(account), heir, address(0), "");

        AccountConfiguration memory configuration = account.getConfiguration();
        assertEq(configuration.owner, heir);
        assertEq(configuration.validations.length, 0);
        assertFalse(ownable.isInitialized(address(account)));
        _assertWrongSignature(_ownerOp(_store(1)));
        _assertCallReverts(other, _store(1), abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));
        _send(_signed(_op(address(0), 0, _store(1)), HEIR_KEY));
        // The old root no longer counts as one.
        _assertCallReverts(
            heir, abi.encodeCall(Config.disableOwner, ()), abi.encodeWithSelector(Errors.NoRootLeft.selector)
        );
    }

    function test_recoveryToAValidatorReplacesItsOldKeys() public {
        _makeOwnableRoot();
        module.recover(address(account), address(0), address(ownable), abi.encode(heir));

        assertEq(account.owner(), address(0));
        _assertWrongSignature(_ownerOp(_store(1)));
        _assertWrongSignature(_signed(_op(address(ownable), 0, _store(1)), OTHER_KEY));
        bytes memory stepDown = abi.encodeCall(Config.setRoot, (_entity(address(ownable)), false));
        _assertReverts(
            _signed(_op(address(ownable), 0, stepDown), HEIR_KEY), abi.encodeWithSelector(Errors.NoRootLeft.selector)
        );
    }

    function test_keysLeftInAnUninstalledValidatorCannotBlockRecovery() public {
        _call(owner, Encode.call(address(ownable), 0, abi.encodeCall(ownable.onInstall, (abi.encode(other)))));
        module.recover(address(account), address(0), address(ownable), abi.encode(heir));
        assertEq(abi.encode(ownable.getOwners(address(account))[0]), abi.encode(heir));
    }

    function test_recoveryEndsSessionsForGood() public {
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        _send(_pay(1));

        module.recover(address(account), heir, address(0), "");
        _assertRefused(_pay(1), _about(Errors.ValidationNotInstalled.selector, _named(address(sessions), 1 << 31)));
        _call(heir, abi.encodeCall(account.installModule, (VALIDATOR, address(sessions), "")));
        _assertRefused(_pay(1), abi.encodeWithSelector(SessionStore.UnknownSession.selector, _id()));
    }

    function test_noValidatorOrHookCanHoldUpRecovery() public {
        for (uint256 fault = 1; fault <= 2; ++fault) {
            MockModule validator = MockModule(_install(VALIDATOR, _mock("MockValidator"), ""));
            validator.setFaults(MockModule.Fault.None, MockModule.Fault(fault));
        }
        MockHook(_install(HOOK, _mock("MockHook"), "")).setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);

        module.recover(address(account), heir, address(0), "");
        assertEq(account.owner(), heir);
        assertEq(account.getConfiguration().validations.length, 0);
        assertEq(account.getConfiguration().hooks.length, 1);
    }

    /// @dev Anyone may finish a recovery, and so chooses its gas.
    function testFuzz_lowGasCannotKeepASessionAlive(uint256 gasLimit_) public {
        _enable();
        try module.recover{gas: bound(gasLimit_, 20_000, 250_000)}(address(account), heir, address(0), "") {
            assertEq(sessions.epochOf(address(account)), 1);
        } catch {
            assertEq(account.owner(), owner);
        }
    }

    function test_refusesAnUnusableNewRoot() public {
        _assertRecoveryReverts(address(0), address(0), abi.encodeWithSelector(Errors.OneNewRootRequired.selector));
        _assertRecoveryReverts(heir, address(ownable), abi.encodeWithSelector(Errors.OneNewRootRequired.selector));
        address self = address(account);
        _assertRecoveryReverts(self, address(0), abi.encodeWithSelector(Errors.UnusableOwner.selector, self));
        _assertRecoveryReverts(
            address(0), other, abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, other)
        );
        _assertRecoveryReverts(
            address(0), address(ownable), abi.encodeWithSelector(OwnableValidator.MalformedOwnerData.selector)
        );
    }

    function test_onlyAnInstalledRecoveryModuleRecovers() public {
        bytes memory refusal = abi.encodeWithSelector(Errors.NotARecoveryModule.selector, module);
        assertTrue(account.getConfiguration().executors[0].mayRecover);
        _call(owner, abi.encodeCall(account.uninstallModule, (EXECUTOR, address(module), "")));
        _assertRecoveryReverts(heir, address(0), refusal);

        // The answer at install is the one that counts.
        module.setClaim(false);
        _install(EXECUTOR, address(module), "");
        module.setClaim(true);
        assertFalse(account.getConfiguration().executors[0].mayRecover);
        _assertRecoveryReverts(heir, address(0), refusal);
    }

    function test_recoveryModuleNeedsTheRegistrysWord() public {
        _call(owner, abi.encodeCall(account.setRegistry, (deployed.extensionRegistry, _attesters(), 1)));
        vm.expectPartialRevert(bytes4(_registryRefusal()));
        module.recover(address(account), heir, address(0), "");
    }

    function test_validationThatIsNoRootCannotInstallARecoveryModule() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        address planted = _mock("MockRecoveryModule");
        _assertReverts(
            _op(validator, 0, abi.encodeCall(account.installModule, (EXECUTOR, planted, ""))),
            abi.encodeWithSelector(Errors.OnlyRootInstallsRecovery.selector, planted)
        );
        _send(_op(validator, 0, abi.encodeCall(account.installModule, (EXECUTOR, _mock("MockExecutor"), ""))));
    }

    function test_executorCannotEnableARecoveryModule() public {
        MockExecutor executor = MockExecutor(_install(EXECUTOR, _mock("MockExecutor"), ""));
        address planted = _mock("MockRecoveryModule");
        bytes memory call = Encode.single(address(account), 0, abi.encodeCall(account.enableModule, (planted)));
        vm.expectRevert(abi.encodeWithSelector(Errors.OnlyRootInstallsRecovery.selector, planted));
        executor.execute(address(account), SINGLE, call);
    }

    function test_onlyARootCallsARecoveryModuleAsTheAccount() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        bytes memory order = abi.encodeCall(module.setClaim, (true));
        PackedUserOperation memory op = _op(validator, 0, Encode.call(address(module), 0, order));
        _assertRefused(op, abi.encodeWithSelector(Errors.ModuleCallNotAllowed.selector, _entity(validator), module));

        MockExecutor executor = MockExecutor(_install(EXECUTOR, _mock("MockExecutor"), ""));
        vm.expectRevert(
            abi.encodeWithSelector(Errors.ModuleCallNotAllowed.selector, _entity(address(executor)), module)
        );
        executor.execute(address(account), SINGLE, Encode.single(address(module), 0, order));

        _send(_ownerOp(Encode.call(address(module), 0, order)));
    }

    function test_onlyARootRemovesARecoveryModule() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        bytes memory refusal = abi.encodeWithSelector(Errors.ModuleCallNotAllowed.selector, _entity(validator), module);
        _assertRefused(
            _op(validator, 0, abi.encodeCall(account.uninstallModule, (EXECUTOR, address(module), ""))), refusal
        );
        _assertRefused(
            _op(validator, 0, abi.encodeCall(account.forceUninstallModule, (EXECUTOR, address(module), ""))), refusal
        );

        // Nor can it be sent `onUninstall` in the guise of a direct caller.
        ModuleEntity guise = _named(address(module), DIRECT);
        _send(_op(validator, 0, _installCall(guise, 0, noSelectors, "", noHooks)));
        _send(_op(validator, 0, abi.encodeCall(account.uninstallValidation, (guise, "data", noHooks))));
        assertTrue(module.isInitialized(address(account)));
    }

    /// @dev Both operations are validated first, when the scoped key's target is not yet a module.
    function test_callClearedEarlierInTheBundleCannotReachANewModule() public {
        ModuleEntity scoped = _named(_mock("Mock6900Validation"), 0);
        _grant(scoped, USER_OPS, _selectors(bytes4(_store(1))), noHooks);
        address[2] memory arrivals = [_mock("MockRecoveryModule"), _mock("MockExecutor")];
        for (uint256 i; i < arrivals.length; ++i) {
            PackedUserOperation[] memory ops = new PackedUserOperation[](2);
            ops[0] = _ownerOp(abi.encodeCall(account.installModule, (EXECUTOR, arrivals[i], "")));
            ops[1] = _opBy(scoped, Encode.call(arrivals[i], 0, abi.encodeCall(MockModule.setCallback, (""))), hex"ff");
            entryPoint.handleOps(ops, bundler);
            assertFalse(account.isModuleEnabled(arrivals[i]));
            _assertCallReverts(
                owner, ops[0].callData, abi.encodeWithSelector(Errors.CalledBeforeInstall.selector, arrivals[i])
            );
        }
    }

    function test_globalValidationInstallsAndSetsUpAModuleInOneBatch() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        address executor = _mock("MockExecutor");
        bytes memory install = abi.encodeCall(account.installModule, (EXECUTOR, executor, ""));
        bytes memory batch =
            Encode.batch(address(account), install, executor, abi.encodeCall(MockModule.setCallback, ("")));
        _send(_op(validator, 0, Encode.execute(BATCH, batch)));
        assertTrue(account.isModuleEnabled(executor));
    }

    function test_delegatedEoaKeepsItsOwnKeyForTransactionsOnly() public {
        _delegateOwner();
        _install(EXECUTOR, address(module), "");
        module.recover(address(account), heir, address(0), "");

        _assertWrongSignature(_ownerOp(_store(1)));
        _send(_signed(_op(address(0), 0, _store(1)), HEIR_KEY));
        _call(owner, abi.encodeCall(Config.transferOwnership, (owner)));
        assertEq(account.owner(), owner);
    }

    function _makeOwnableRoot() private {
        _install(VALIDATOR, address(ownable), abi.encode(other));
        _call(owner, abi.encodeCall(Config.setRoot, (_entity(address(ownable)), true)));
    }

    function _assertRecoveryReverts(address newOwner, address validator, bytes memory expected) private {
        vm.expectRevert(expected);
        module.recover(address(account), newOwner, validator, "");
    }

    function _attesters() private view returns (address[] memory attesters) {
        attesters = new address[](1);
        attesters[0] = other;
    }

    /// @dev What the registry says when the account asks about the module.
    function _registryRefusal() private returns (bytes memory reason) {
        bool passed;
        vm.prank(address(account));
        (passed, reason) =
            deployed.extensionRegistry.call(abi.encodeWithSignature("check(address,uint256)", module, EXECUTOR));
        assertFalse(passed);
    }
}
