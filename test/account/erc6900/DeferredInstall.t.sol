// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../../contracts/interfaces/IAccountErrors.sol";
import {ExecutionManifest} from "../../../contracts/interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../../../contracts/libraries/AbiSlice.sol";
import {ModuleEntity} from "../../../contracts/libraries/ModuleEntity.sol";
import {MockHook} from "../../mocks/MockHook.sol";
import {MockModule} from "../../mocks/MockModule.sol";
import {Encode, HOOK, VALIDATOR} from "../../utils/Encode.sol";
import {Erc6900Test} from "../../utils/Erc6900Test.sol";

/// @notice The installed validation is an OwnableValidator for `other`, so the operation's signature is real.
contract DeferredInstallTest is Erc6900Test {
    struct Install {
        bytes25 config;
        bytes4[] selectors;
        bytes installData;
        bytes[] hooks;
        uint32 nonce;
        uint48 deadline;
    }

    ModuleEntity private validation;

    function setUp() public override {
        super.setUp();
        validation = _entity(deployed.ownableValidator);
    }

    function test_installsInTheFirstOperationOfAnUndeployedAccount() public {
        _use(factory.getAddress(owner, 1));
        PackedUserOperation memory op = _op(validation.module(), 3, _carrying(_standard()));
        op.initCode = abi.encodePacked(factory, abi.encodeCall(factory.createAccount, (owner, 1)));
        _send(_byOther(op));
        assertEq(target.stored(), 7);
        // The same calldata still works, on any lane and past the deadline, now that there is nothing to install.
        skip(2 hours);
        _send(_byOther(_op(validation.module(), 4, op.callData)));
    }

    function test_installsAnErc6900ValidationWithItsHooks() public {
        address hook = _mock("Mock6900Hook");
        validation = _named(_mock("Mock6900Validation"), 2);
        Install memory install = _standard();
        install.hooks = Encode.list(_hook(hook, 0, PRE | POST, "hello"));
        _send(_opBy(validation, _viaUserOp(_carrying(install)), hex"ff"));
        assertEq(MockHook(hook).postCount(), 1);
    }

    function test_worksUnderEip7702() public {
        _delegateOwner();
        _send(_firstOp(_carrying(_standard())));
        assertEq(target.lastCaller(), owner);
    }

    function test_bundlerCannotStripOrSwapIt() public {
        Install memory wider = _standard();
        wider.config = _config(validation, ALL);
        PackedUserOperation memory op = _firstOp(_carrying(_standard()));
        op.callData = _carrying(wider);
        _assertWrongSignature(op);
        op.callData = _store(7);
        _assertRefused(op, _about(Errors.ValidationNotInstalled.selector, validation));
    }

    function testFuzz_signatureBindsEveryField(uint8 field) public {
        bytes memory signature = _sign(OWNER_KEY, _digest(_standard()));
        Install memory changed = _standard();
        field %= 7;
        if (field == 0) changed.config = _config(validation, ALL);
        if (field == 1) changed.selectors = _selectors(0x12345678);
        if (field == 2) changed.installData = abi.encode(1, 64, 1, other);
        if (field == 3) changed.hooks = Encode.list(_hook(_mock("Mock6900Hook"), 0, PRE, ""));
        if (field == 4) ++changed.deadline;
        if (field == 5) _use(factory.createAccount(owner, 1));
        if (field == 6) vm.chainId(block.chainid + 1);
        _assertWrongSignature(_firstOp(_append(changed, signature)));
    }

    function test_expiresAtItsDeadline() public {
        PackedUserOperation memory op = _firstOp(_carrying(_standard()));
        skip(1 hours + 1);
        _assertFails(op, "AA22 expired or not due");
    }

    function test_worksOnceAndCanBeCancelled() public {
        Install memory install = _standard();
        _send(_firstOp(_carrying(install)));
        bytes memory cancel = abi.encodeCall(account.cancelDeferredInstall, (validation));
        _assertCallReverts(owner, cancel, _about(Errors.ValidationAlreadyInstalled.selector, validation));
        _call(owner, abi.encodeCall(Config.uninstallModule, (VALIDATOR, validation.module(), "")));
        _assertWrongSignature(_firstOp(_carrying(install)));

        install.nonce = account.getDeferredInstallNonce(validation);
        _call(owner, cancel);
        _assertWrongSignature(_firstOp(_carrying(install)));
        install.nonce = account.getDeferredInstallNonce(validation);
        _send(_firstOp(_carrying(install)));
    }

    function test_onlyAPresentRootMaySign() public {
        Install memory install = _standard();
        _assertWrongSignature(_firstOp(_append(install, _sign(OTHER_KEY, _digest(install)))));

        address signer = _install(VALIDATOR, _mock("MockValidator"), "");
        bytes memory bySigner = _append(install, abi.encodePacked(signer, abi.encode(account, _digest(install))));
        _assertWrongSignature(_firstOp(bySigner));

        _call(owner, abi.encodeCall(Config.setRoot, (_entity(signer), true)));
        _call(owner, abi.encodeCall(Config.disableOwner, ()));
        _assertWrongSignature(_firstOp(_carrying(install)));
        _assertWrongSignature(_firstOp(_append(install, abi.encodePacked(signer, "wrong"))));
        _send(_firstOp(bySigner));
    }

    function test_mustBeForTheValidationThatTheOperationUses() public {
        address another = _install(VALIDATOR, _mock("MockValidator"), "");
        _assertRefused(
            _op(another, 1, _carrying(_standard())), _about(Errors.DeferredInstallNotUsed.selector, validation)
        );
    }

    function test_meetsTheOrdinaryChecksAndHooks() public {
        MockHook hook = MockHook(_install(HOOK, _mock("MockHook"), ""));
        hook.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertRefused(_firstOp(_carrying(_standard())), abi.encodeWithSelector(MockModule.Misbehaved.selector));
        hook.setCheckFaults(MockModule.Fault.None, MockModule.Fault.None);

        validation = _entity(_mock("MockExecutor"));
        _assertRefused(
            _firstOp(_carrying(_standard())),
            abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, validation.module())
        );
    }

    function test_installWithoutListsMeetsTheSameChecksAndHooks() public {
        uint256 snapshot = vm.snapshotState();
        _send(_firstOp(_carrying(_global())));
        assertTrue(account.getConfiguration().validations[0].validation == validation);
        vm.revertToState(snapshot);

        MockHook hook = MockHook(_install(HOOK, _mock("MockHook"), ""));
        hook.setCheckFaults(MockModule.Fault.Revert, MockModule.Fault.None);
        _assertRefused(_firstOp(_carrying(_global())), abi.encodeWithSelector(MockModule.Misbehaved.selector));
        vm.revertToState(snapshot);

        address selectorHook = _mock("Mock6900Hook");
        ExecutionManifest memory manifest = _selectorHook(account.installValidation.selector, true, true);
        _call(owner, abi.encodeCall(account.installExecution, (selectorHook, manifest, "")));
        _send(_firstOp(_carrying(_global())));
        assertEq(MockHook(selectorHook).postCount(), 1);
        vm.revertToState(snapshot);

        validation = _entity(_mock("MockExecutor"));
        _assertRefused(
            _firstOp(_carrying(_global())),
            abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, validation.module())
        );
    }

    function test_lengthsMustStayInsideThePayload() public {
        bytes memory callData = _carrying(_global());
        uint256 start = _store(7).length;
        // The low bytes of the install data's length and the signature's, and the high byte of the payload's.
        uint256[3] memory positions = [start + 34, start + 38, callData.length - 12];
        for (uint256 i; i < positions.length; ++i) {
            bytes memory changed = bytes.concat(callData);
            changed[positions[i]] = bytes1(uint8(changed[positions[i]]) + 1);
            _assertRefused(_firstOp(changed), abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector));
        }
    }

    function test_isListedOnceWhateverCameAndWentBefore() public {
        address gone = _install(VALIDATOR, _mock("MockValidator"), "");
        _send(_firstOp(_carrying(_global())));
        _call(owner, _uninstallCall(_entity(gone)));
        _grant(validation, ALL, noSelectors, noHooks);
        assertEq(account.getConfiguration().validations.length, 1);
        _install(VALIDATOR, gone, "");
        assertEq(account.getConfiguration().validations.length, 2);
        _call(owner, _uninstallCall(validation));
        assertEq(account.getConfiguration().validations.length, 1);
        assertTrue(account.usesModule(gone));
    }

    function test_ownersSignatureMeetsTheAccountsSignatureHooks() public {
        address hook = _mock("Mock6900Hook");
        _installAccountHook(hook, FOR_VALIDATION);
        _assertWrongSignature(_firstOp(_append(_standard(), _sign(OTHER_KEY, _digest(_standard())))));
        bytes4 question = bytes4(keccak256("preSignatureValidationHook(uint32,address,bytes32,bytes)"));
        vm.mockCallRevert(hook, question, "no signatures");
        _assertRefused(_firstOp(_carrying(_standard())), "no signatures");
        vm.clearMockedCalls();
        _send(_firstOp(_carrying(_standard())));
    }

    function _global() private view returns (Install memory install) {
        install = _standard();
        (install.config, install.selectors) = (_config(validation, GLOBAL | USER_OPS), noSelectors);
    }

    function _standard() private view returns (Install memory) {
        return Install(
            _config(validation, USER_OPS),
            _selectors(bytes4(_store(7))),
            abi.encode(other),
            noHooks,
            0,
            uint48(block.timestamp + 1 hours)
        );
    }

    function _digest(Install memory install) private view returns (bytes32) {
        string memory definition =
            "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)";
        return _accountDigest(address(account), vm.eip712HashStruct(definition, abi.encode(install)));
    }

    function _carrying(Install memory install) private view returns (bytes memory) {
        return _append(install, _sign(OWNER_KEY, _digest(install)));
    }

    function _append(Install memory install, bytes memory signature) private view returns (bytes memory) {
        bytes memory payload = abi.encodePacked(
            install.config, install.deadline, uint32(install.installData.length), uint32(signature.length)
        );
        payload = bytes.concat(payload, install.installData, signature);
        if (install.selectors.length + install.hooks.length != 0) {
            payload = bytes.concat(payload, abi.encode(install.selectors, install.hooks));
        }
        return
            abi.encodePacked(_store(7), payload, uint32(payload.length), bytes8(keccak256("mortise.deferred-install")));
    }

    function _firstOp(bytes memory callData) private view returns (PackedUserOperation memory) {
        return _byOther(_op(validation.module(), 0, callData));
    }

    function _byOther(PackedUserOperation memory op) private view returns (PackedUserOperation memory) {
        op.signature = _sign(OTHER_KEY, _eip191(entryPoint.getUserOpHash(op)));
        return op;
    }
}
