// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {IERC6900Execution} from "../../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {Mock6900Execution} from "../../mocks/Mock6900Execution.sol";
import {Mock6900Hook} from "../../mocks/Mock6900Hook.sol";
import {MockHandler} from "../../mocks/MockHandler.sol";
import {MockHook} from "../../mocks/MockHook.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {MockValidator} from "../../mocks/MockValidator.sol";
import {DELEGATE, EXECUTOR, Encode, HANDLER, HOOK, SINGLE, VALIDATOR} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

/// @notice What the account promises for a validation and for a hook, whichever standard they speak.
abstract contract ConformanceTest is Erc6900Test {
    MockValidator internal validator;
    ModuleEntity internal validation;
    MockHook internal hook;
    Mock6900Hook internal guard;
    bytes internal misbehaved = abi.encodeWithSelector(MockModule.Misbehaved.selector);

    function setUp() public override {
        super.setUp();
        validator = MockValidator(_mock(_isErc7579() ? "MockValidator" : "Mock6900Validation"));
        validation = _named(address(validator), _isErc7579() ? 0 : 9);
        hook = MockHook(_mock(_isErc7579() ? "MockHook" : "Mock6900Hook"));
        guard = Mock6900Hook(_mock("Mock6900Hook"));
    }

    function test_validatesEveryExecuteFunctionUntilRemoved() public {
        bytes memory store = abi.encodeCall(target.store, (7));
        _grant(validation, ALL, noSelectors, noHooks);
        _send(_by(_store(1)));
        _send(_by(_execute(address(target), store)));
        _send(_by(_viaUserOp(_executeBatch(other, "", address(target), store))));
        assertEq(account.isValidSignature("hash", _message(_frame())), VALID);
        assertEq(account.isValidSignature("other hash", _message(_frame())), INVALID);
        assertEq(account.isModuleInstalled(VALIDATOR, address(validator), ""), _isErc7579());

        _call(owner, _uninstallCall(validation));
        _assertRefused(_by(_store(1)), _about(Errors.ValidationNotInstalled.selector, validation));
        assertEq(account.isValidSignature("hash", _message(_frame())), INVALID);
    }

    function test_servesOnlyTheUsesThatItIsFlaggedFor() public {
        _grant(validation, GLOBAL | SIGNATURES, noSelectors, noHooks);
        _assertRefused(_by(_store(1)), _about(Errors.NotForUserOps.selector, validation));
        _grant(validation, GLOBAL | USER_OPS, noSelectors, noHooks);
        _send(_by(_store(1)));
        vm.expectRevert(_about(Errors.NotForSignatures.selector, validation));
        account.isValidSignature("hash", _message(_frame()));
    }

    function testFuzz_servesOnlyItsSelectorsAtAnyDepth(uint8 depth, uint8 shapes) public {
        _grant(validation, USER_OPS, _selectors(IERC6900Execution.execute.selector), noHooks);
        _grant(validation, USER_OPS, _selectors(IERC6900Execution.executeBatch.selector), noHooks);
        bytes memory allowed = _execute(address(target), abi.encodeCall(target.store, (7)));
        bytes memory refused = _store(1);
        for (uint256 i; i < depth % 4; ++i) {
            bool batch = (shapes >> i) & 1 == 1;
            allowed = batch ? _executeBatch(other, "", address(account), allowed) : _execute(address(account), allowed);
            refused = batch ? _executeBatch(other, "", address(account), refused) : _execute(address(account), refused);
        }
        _send(_by(allowed));
        assertEq(target.stored(), 7);
        _assertRefused(
            _by(refused), abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, validation, bytes4(_store(1)))
        );
    }

    function test_scopedValidationCannotOrderAModuleAbout() public {
        address ownable = _install(VALIDATOR, deployed.ownableValidator, abi.encode(owner));
        address executor = _install(EXECUTOR, _mock("MockExecutor"), "");
        address handler = _install(HANDLER, _mock("MockHandler"), hex"1234567800");
        _grant(
            validation,
            USER_OPS,
            _selectors(IERC6900Execution.execute.selector),
            Encode.list(_hook(address(guard), 0, FOR_VALIDATION, ""))
        );
        _call(owner, abi.encodeCall(account.setRegistry, (deployed.extensionRegistry, new address[](0), 0)));

        address[5] memory modules = [ownable, executor, handler, address(guard), deployed.extensionRegistry];
        for (uint256 i; i < modules.length; ++i) {
            bytes memory order = _execute(modules[i], abi.encodeWithSignature("addOwner(address)", other));
            _assertRefused(
                _opBy(validation, order, hex"ff"),
                abi.encodeWithSelector(Errors.ModuleCallNotAllowed.selector, validation, modules[i])
            );
        }
    }

    function test_globalIsNotRootUntilNamed() public {
        _grant(validation, ALL, noSelectors, noHooks);
        bytes memory delegated =
            _execute(address(account), Encode.execute(DELEGATE, abi.encodePacked(target, target.announce.selector)));
        _assertRefused(_by(delegated), _about(Errors.DelegatecallNotAllowed.selector, validation));

        _call(owner, abi.encodeCall(Config.setRoot, (validation, true)));
        _call(owner, abi.encodeCall(Config.disableOwner, ()));
        _send(_by(delegated));
        bytes memory isRoot = _about(Errors.ValidationIsRoot.selector, validation);
        _assertReverts(_by(_uninstallCall(validation)), isRoot);
        _assertReverts(_by(_installCall(validation, SIGNATURES, noSelectors, "", noHooks)), isRoot);
    }

    function test_confinedValidationCannotBeRoot() public {
        bytes memory setRoot = abi.encodeCall(Config.setRoot, (validation, true));
        bytes memory refusal = _about(Errors.CannotBeRoot.selector, validation);
        _grant(validation, USER_OPS, noSelectors, noHooks);
        _assertCallReverts(owner, setRoot, refusal);
        _grant(validation, GLOBAL, noSelectors, noHooks);
        _assertCallReverts(owner, setRoot, refusal);
        _grant(validation, ALL, noSelectors, Encode.list(_hook(address(guard), 0, FOR_VALIDATION, "")));
        _assertCallReverts(owner, setRoot, refusal);
    }

    function test_validationHookConfinesOperationsAndSignatures() public {
        _grant(validation, ALL, noSelectors, Encode.list(_hook(address(guard), 3, FOR_VALIDATION, "")));
        bytes memory segments = bytes.concat(_segment(0, "for the hook"), hex"ff");
        vm.expectEmit(address(guard));
        emit Mock6900Hook.BeforeValidation(3, "for the hook");
        _send(_opBy(validation, _store(1), segments));
        vm.expectCall(
            address(guard), abi.encodeCall(guard.preSignatureValidationHook, (3, address(this), "hash", "for the hook"))
        );
        assertEq(account.isValidSignature("hash", _message(segments)), VALID);

        guard.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertRefused(_opBy(validation, _store(1), segments), misbehaved);
        vm.expectRevert(misbehaved);
        account.isValidSignature("hash", _message(segments));
    }

    function testFuzz_resultsIntersect(uint48[2] calldata starts, uint48[2] calldata ends, bool[2] calldata fails)
        public
    {
        _grant(validation, ALL, noSelectors, Encode.list(_hook(address(guard), 0, FOR_VALIDATION, "")));
        guard.setResults(_result(starts[0], ends[0], fails[0]), 0);
        validator.setValidationData(address(account), _result(starts[1], ends[1], fails[1]));

        uint48 end = ends[0] == 0 ? ends[1] : ends[1] == 0 ? ends[0] : ends[0] < ends[1] ? ends[0] : ends[1];
        PackedUserOperation memory op = _opBy(validation, "", hex"ff");
        vm.prank(address(entryPoint));
        assertEq(
            account.validateUserOp(op, 0, 0),
            _result(starts[0] > starts[1] ? starts[0] : starts[1], end, fails[0] || fails[1])
        );
    }

    function test_executionHookOnAValidationCannotBeAvoided() public {
        _grant(validation, ALL, noSelectors, Encode.list(_hook(address(hook), 0, PRE | POST, "")));
        _assertRefused(_by(_store(1)), _about(Errors.ExecuteUserOpRequired.selector, validation));
        _send(_by(_viaUserOp(_store(1))));
        _call(owner, _store(1));
        assertEq(hook.preCount(), 1);
        assertEq(hook.postCount(), 1);

        // An earlier operation of the bundle removes the validation, and its hooks with it.
        PackedUserOperation[] memory ops = new PackedUserOperation[](2);
        (ops[0], ops[1]) = (_ownerOp(_uninstallCall(validation)), _by(_viaUserOp(_store(2))));
        entryPoint.handleOps(ops, bundler);
        assertEq(target.stored(), 1);
    }

    function test_reinstallRevivesNoSelectorOrHook() public {
        bytes[] memory hooks =
            Encode.list(_hook(address(guard), 0, FOR_VALIDATION, ""), _hook(address(hook), 0, PRE | POST, ""));
        _grant(validation, ALL, _selectors(IERC6900Execution.execute.selector), hooks);
        _call(owner, _uninstallCall(validation));
        _grant(validation, USER_OPS, _selectors(IERC6900Execution.executeBatch.selector), noHooks);

        guard.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _send(_by(_executeBatch(other, "", other, "")));
        bytes4 old = IERC6900Execution.execute.selector;
        _assertRefused(
            _by(_execute(other, "")), abi.encodeWithSelector(Errors.SelectorNotAllowed.selector, validation, old)
        );
        assertEq(account.getConfiguration().hooks.length, 0);
    }

    function test_moduleThatBurnsGasIsStillRemoved() public {
        _grant(validation, ALL, noSelectors, noHooks);
        validator.setFaults(MockModule.Fault.None, MockModule.Fault.BurnGas);
        _send(_ownerOp(abi.encodeCall(account.uninstallValidation, (validation, "bye", noHooks))));
        assertEq(account.getConfiguration().validations.length, 0);
    }

    function test_callbacksSeeNoHalfMadeGrant() public {
        validator.setCallback(abi.encodeCall(account.getValidationData, (validation)));
        guard.setCallback(abi.encodeCall(account.getValidationData, (validation)));
        bytes memory absent = abi.encode(account.getValidationData(validation));
        _call(
            owner,
            _installCall(
                validation, ALL, noSelectors, "hello", Encode.list(_hook(address(guard), 0, FOR_VALIDATION, "hello"))
            )
        );
        assertEq(validator.callbackReply(), absent);
        assertEq(guard.callbackReply(), absent);
        _call(owner, abi.encodeCall(account.uninstallValidation, (validation, "bye", Encode.list("bye"))));
        assertEq(validator.callbackReply(), absent);
        assertEq(guard.callbackReply(), absent);
    }

    function test_accountWideHookWrapsEveryRouteOfBothStandards() public {
        address executor = _install(EXECUTOR, _mock("MockExecutor"), "");
        _install(HANDLER, _mock("MockHandler"), bytes.concat(MockHandler.bump.selector, hex"00"));
        Mock6900Execution functions = Mock6900Execution(_mock("Mock6900Execution"));
        _installExecution(address(functions), functions.executionManifest());
        ModuleEntity runtime = _named(_mock("Mock6900Validation"), 1);
        _grant(runtime, GLOBAL, noSelectors, noHooks);
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, noHooks);
        if (_isErc7579()) _install(HOOK, address(hook), "");
        else _installAccountHook(address(hook), PRE | POST);

        _assertWrapped(owner, _store(1));
        _assertWrapped(owner, _execute(other, ""));
        _assertWrapped(other, _executeBatch(other, "", other, ""));
        _assertWrapped(executor, abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(other, 0, ""))));
        _assertWrapped(bundler, _runtime(runtime, _store(1), hex"ff"));
        _assertWrapped(address(entryPoint), abi.encodeCall(account.executeUserOp, (_ownerOp(_viaUserOp(_store(1))), 0)));
        _assertWrapped(bundler, abi.encodeCall(MockHandler.bump, ()));
        _assertWrapped(bundler, abi.encodeCall(functions.ping, ()));
        _assertWrapped(other, abi.encodeCall(functions.pingGlobal, ()));
        _assertWrapped(owner, _installCall(validation, ALL, noSelectors, "", noHooks));
        _assertWrapped(owner, _uninstallCall(validation));
        _assertWrapped(owner, abi.encodeCall(account.cancelDeferredInstall, (validation)));
        _assertWrapped(
            owner, abi.encodeCall(account.uninstallExecution, (address(functions), functions.executionManifest(), ""))
        );
        _assertWrapped(
            owner, abi.encodeCall(account.installExecution, (address(functions), functions.executionManifest(), ""))
        );
        _assertWrapped(owner, abi.encodeCall(account.setRegistry, (address(0), new address[](0), 0)));
        _assertWrapped(
            owner, abi.encodeWithSelector(account.installHook.selector, _config(_entity(address(guard)), PRE), "")
        );
        _assertWrapped(
            owner, abi.encodeWithSelector(account.uninstallHook.selector, _config(_entity(address(guard)), PRE), "")
        );
    }

    function _isErc7579() internal pure virtual returns (bool);

    /// @dev What comes before the signature of a validation without hooks.
    function _frame() private pure returns (bytes memory) {
        return _isErc7579() ? bytes("") : bytes(hex"ff");
    }

    function _by(bytes memory data) private view returns (PackedUserOperation memory) {
        return _opBy(validation, data, _frame());
    }

    function _message(bytes memory segments) private view returns (bytes memory) {
        bytes memory prefix = _isErc7579() ? abi.encodePacked(validator) : abi.encodePacked(validation);
        return bytes.concat(prefix, segments, abi.encode(this, bytes32("hash")));
    }

    function _result(uint48 start, uint48 end, bool failed) private pure returns (uint256) {
        return uint256(bytes32(abi.encodePacked(start, end, uint160(failed ? 1 : 0))));
    }

    function _assertWrapped(address caller, bytes memory data) private {
        uint256 before = hook.preCount();
        _call(caller, data);
        assertEq(hook.preCount(), before + 1);
        assertEq(hook.postCount(), before + 1);
    }
}

contract Erc7579ConformanceTest is ConformanceTest {
    function _isErc7579() internal pure override returns (bool) {
        return true;
    }
}

contract Erc6900ConformanceTest is ConformanceTest {
    function _isErc7579() internal pure override returns (bool) {
        return false;
    }
}
