// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";

import {AutomationModule} from "../../../contracts/automation/AutomationModule.sol";
import {FeeLimits} from "../../../contracts/automation/strategies/StrategyFees.sol";
import {StrategyListings as Listings} from "../../../contracts/automation/strategies/StrategyListings.sol";
import {StrategyNonces} from "../../../contracts/automation/strategies/StrategyNonces.sol";
import {
    StrategySettings as Settings,
    StrategyTrust
} from "../../../contracts/automation/strategies/StrategySettings.sol";
import {StrategyTransaction} from "../../../contracts/automation/strategies/StrategyTransactions.sol";
import {IAccountErrors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {ProtectedTargets} from "../../../contracts/libraries/ProtectedTargets.sol";
import {ModuleAttestations as Registry} from "../../../contracts/registry/ModuleAttestations.sol";
import {Target} from "../../mocks/Counterparts.sol";
import {BATCH, EXECUTOR, Encode, VALIDATOR} from "../../utils/Encode.sol";
import {RelayStrategy} from "./StrategyMocks.sol";
import {StrategyTest} from "./StrategyTest.sol";

abstract contract TrustCases is StrategyTest {
    function test_onlyTheDeveloperChangesAListing() public {
        bytes memory refusal = abi.encodeWithSelector(Listings.NotTheDeveloper.selector, target, developer);
        vm.expectRevert(refusal);
        module.updateStrategy(address(target), other);
        vm.expectRevert(refusal);
        module.setStrategyFee(address(target), 1);

        vm.startPrank(developer);
        vm.expectRevert(Listings.DeveloperRequired.selector);
        module.updateStrategy(address(target), address(0));
        module.updateStrategy(address(target), other);
        vm.expectPartialRevert(Listings.NotTheDeveloper.selector);
        module.updateStrategy(address(target), developer);
    }

    function test_anUnlistedStrategyTakesNoFee() public {
        vm.expectRevert(abi.encodeWithSelector(Listings.StrategyNotListed.selector, factory));
        module.setStrategyFee(address(factory), 1);
    }

    function test_nobodyCanChargeForTheStopLoss() public {
        vm.expectRevert(abi.encodeWithSelector(Listings.NotTheDeveloper.selector, deployed.stopLoss, module));
        module.updateStrategy(deployed.stopLoss, other);
    }

    function test_strategyIsPinnedToItsListedCode() public {
        vm.expectPartialRevert(Listings.StrategyHasNoCode.selector);
        module.updateStrategy(other, developer);
        vm.signAndAttachDelegation(address(target), OTHER_KEY);
        Target(other).stored();
        vm.expectPartialRevert(Listings.StrategyIsDelegation.selector);
        module.updateStrategy(other, developer);
        _assertRunFails(_toRun(_calling(other, "")), Listings.StrategyNotListed.selector);

        bytes memory run = _toRun(_storing(7));
        vm.etch(address(target), bytes.concat(address(target).code, hex"00"));
        vm.prank(developer);
        module.updateStrategy(address(target), developer);
        _assertRunFails(run, Listings.StrategyCodeChanged.selector);
    }

    function test_calledStrategyCannotReconfigureTheAccount() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        address[5] memory targets = [address(account), validator, address(module), address(entryPoint), address(0)];
        for (uint256 i; i < targets.length; ++i) {
            if (targets[i] != address(0)) module.updateStrategy(targets[i], developer);
            bytes memory run = _toRun(_calling(targets[i], abi.encodeCall(account.enableModule, (other))));
            assertEq(_reasonOf(run), abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, targets[i]));
        }
        bytes memory data = abi.encodeCall(IERC7579Module.onInstall, (""));
        _assertRunFails(_toRun(_calling(address(target), data)), Settings.InstallCallbackRefused.selector);

        data = abi.encodeCall(RelayStrategy.relay, (address(account), abi.encodeCall(account.transferOwnership, other)));
        _reasonOf(_toRun(_calling(_listed("RelayStrategy"), data)));
        assertEq(account.owner(), owner);
    }

    function test_strategyCannotReenterTheModule() public {
        address relay = _listed("RelayStrategy");
        _allowDelegatecall(relay);
        bytes[4] memory inner = [
            _toRun(_storing(7)),
            _toRun(_when(_storing(7), address(4), abi.encode(true))),
            abi.encodeCall(module.claim, ()),
            abi.encodeCall(module.setFeeLimits, (FeeLimits(1 ether, 0)))
        ];
        bytes4 refusal = ReentrancyGuardTransient.ReentrancyGuardReentrantCall.selector;
        for (uint256 i; i < inner.length; ++i) {
            bytes memory data = abi.encodeCall(RelayStrategy.relay, (address(module), inner[i]));
            // A called strategy could only set fee limits for itself, and it is no account.
            _assertRunFails(
                _toRun(_calling(relay, data)), i == 3 ? AutomationModule.ExecutorNotInstalled.selector : refusal
            );
            _assertRunFails(_toRun(_delegating(relay, data)), refusal);
        }
    }

    /// @dev Anyone can take an operation from the mempool and submit it from inside a run of their own.
    function test_strangersRunCannotMakeAnAccountsOperationFail() public {
        bytes memory signedRun = _toRun(_storing(7));
        address victim = address(account);
        bytes memory batch = Encode.batch(
            address(module),
            abi.encodeCall(module.cancelAllStrategies, ()),
            address(module),
            abi.encodeCall(module.setFeeLimits, (FeeLimits(5, 0)))
        );
        PackedUserOperation[] memory ops = new PackedUserOperation[](1);
        ops[0] = _ownerOp(Encode.execute(BATCH, batch));

        _use(factory.createAccount(owner, 1));
        _install(EXECUTOR, address(module), "");
        bytes memory submission = abi.encodeCall(entryPoint.handleOps, (ops, bundler));
        _run(
            _toRun(
                _calling(
                    _listed("RelayStrategy"), abi.encodeCall(RelayStrategy.relay, (address(entryPoint), submission))
                )
            )
        );

        (FeeLimits memory limits,) = module.getSettings(victim);
        assertEq(limits.cap, 5);
        _assertRunFails(signedRun, StrategyNonces.NonceOfAnotherEpoch.selector);
    }

    function test_delegatecallNeedsTheOptInAnAttestationAndARootsLeave() public {
        StrategyTransaction memory order = _delegating(address(target), abi.encodeCall(Target.announce, ()));
        _configure(_trust(false, true));
        _assertRunFails(_toRun(order), Settings.DelegatecallNotEnabled.selector);

        _configure(_trust(true, false));
        bytes memory run = _toRun(order);
        _assertRunFails(run, Registry.TooFewAttestations.selector);
        _attest(attester, address(target), CALLED);
        _assertRunFails(run, Registry.ModuleTypeNotAttested.selector);
        _attest(attester, address(target), DELEGATECALLED);
        _assertRunFails(run, IAccountErrors.DelegatecallNotAllowed.selector);
        vm.prank(owner);
        account.setDelegatecallAllowed(address(module), true);
        (,, bytes memory returnData) = _run(run);
        assertEq(returnData, abi.encode(account));

        vm.prank(attester);
        Registry(deployed.extensionRegistry).revoke(address(target));
        _assertRunFails(_toRun(order), Registry.AttestationRevoked.selector);
        order.value = 1;
        _assertRunFails(_toRun(order), Settings.DelegatecallWithValue.selector);
    }

    function test_accountMayDemandAttestationOfCalls() public {
        _configure(_trust(false, true));
        bytes memory run = _toRun(_storing(7));
        _attest(other, address(target), CALLED);
        _assertRunFails(run, Registry.TooFewAttestations.selector);
        _attest(attester, address(target), CALLED);
        assertTrue(_executes(run));
    }

    function test_nonRootCannotNameItsOwnAttesterToDelegatecall() public {
        _allowDelegatecall(deployed.stopLoss);
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        address relay = _listed("RelayStrategy");
        _attest(other, relay, DELEGATECALLED);
        StrategyTrust memory trust = _trust(true, false);
        trust.attesters[0] = other;
        bytes memory settings = abi.encode(FeeLimits(0, 0), trust);
        bytes memory takeover = abi.encodeCall(account.transferOwnership, (other));
        StrategyTransaction memory order =
            _delegating(relay, abi.encodeCall(RelayStrategy.relay, (address(account), takeover)));

        bytes memory data = abi.encodeCall(Registry.trustAttesters, (1, trust.attesters));
        _send(_op(validator, 0, Encode.call(trust.registry, 0, data)));
        _assertRunFails(_toRun(order), Registry.TooFewAttestations.selector);

        _assertRefused(
            _op(validator, 0, Encode.call(address(module), 0, abi.encodeCall(module.onInstall, (settings)))),
            abi.encodeWithSelector(IAccountErrors.ModuleCallNotAllowed.selector, _entity(validator), module)
        );

        _assertReverts(
            _op(validator, 0, abi.encodeCall(account.installModule, (VALIDATOR, address(module), settings))),
            abi.encodeWithSelector(IAccountErrors.NotAModuleOfType.selector, VALIDATOR, module)
        );

        _send(_op(validator, 0, abi.encodeCall(account.uninstallModule, (EXECUTOR, address(module), ""))));
        _send(_op(validator, 0, abi.encodeCall(account.installModule, (EXECUTOR, address(module), settings))));
        _assertRunFails(_toRun(order), IAccountErrors.DelegatecallNotAllowed.selector);
    }

    function test_unusableTrustIsRefused() public {
        StrategyTrust memory trust = _trust(true, false);
        trust.threshold = 0;
        _assertRefusesTrust(trust, Settings.InvalidAttesterThreshold.selector);
        trust.threshold = 2;
        _assertRefusesTrust(trust, Settings.InvalidAttesterThreshold.selector);
        trust.attesters = new address[](2);
        (trust.attesters[0], trust.attesters[1]) = (attester, attester);
        _assertRefusesTrust(trust, Settings.AttestersNotAscending.selector);
        (trust.attesters[0], trust.attesters[1]) = (address(1), address(account));
        _assertRefusesTrust(trust, Settings.AccountCannotAttestForItself.selector);
        trust.attesters = new address[](17);
        _assertRefusesTrust(trust, Settings.TooManyAttesters.selector);
        trust.registry = other;
        _assertRefusesTrust(trust, Settings.RegistryRequired.selector);
    }

    function test_settingsOutliveCancellingAllButNotRemoval() public {
        _configure(_trust(true, true));
        _limitFees(5, 6);
        vm.prank(address(account));
        module.cancelAllStrategies();
        (FeeLimits memory limits, StrategyTrust memory trust) = module.getSettings(address(account));
        assertEq(abi.encode(limits, trust), abi.encode(FeeLimits(5, 6), _trust(true, true)));

        vm.prank(owner);
        account.uninstallModule(EXECUTOR, address(module), "");
        (limits, trust) = module.getSettings(address(account));
        StrategyTrust memory none;
        assertEq(abi.encode(limits, trust), abi.encode(FeeLimits(0, 0), none));
        vm.expectRevert(abi.encodeWithSignature("ExecutorNotInstalled(address)", account));
        _limitFees(5, 6);
    }

    function _assertRefusesTrust(StrategyTrust memory trust, bytes4 selector) private {
        vm.expectPartialRevert(selector);
        _configure(trust);
    }
}
