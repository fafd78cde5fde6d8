// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors} from "../../contracts/interfaces/IAccountErrors.sol";
import {DIRECT_CALL_ENTITY_ID, HookConfig, ValidationConfig} from "../../contracts/interfaces/IERC6900Account.sol";
import {IERC6900ExecutionModule} from "../../contracts/interfaces/IERC6900Modules.sol";
import {ExtensionKind as Kind} from "../../contracts/interfaces/IExtensionSource.sol";
import {ModuleAttestations as Errors} from "../../contracts/registry/ModuleAttestations.sol";
import {MockExecutor} from "../mocks/MockExecutor.sol";
import {Encode, SINGLE} from "../utils/Encode.sol";
import {RegistryTest} from "./RegistryTest.sol";

/// @notice The account wants two of three attesters.
contract SetRegistryTest is RegistryTest {
    uint48 private constant EXPIRY = 1_800_000_100;

    function setUp() public override {
        super.setUp();
        _call(owner, _setRegistryCall(2));
    }

    function test_MOD2_installModuleAsks() public {
        for (uint256 i; i < 4; ++i) {
            address module = modules[Kind(i)];
            _assertGated(module, abi.encodeCall(account.installModule, (i + 1, module, hex"1122334400")));
        }
    }

    function test_MOD2_enableModuleAsks() public {
        _assertGated(modules[Kind.Executor], abi.encodeCall(account.enableModule, (modules[Kind.Executor])));
    }

    function test_MOD2_installExtensionAsksForEveryKind() public {
        for (uint256 i; i < KINDS; ++i) {
            _assertGated(modules[Kind(i)], _installCall(_list(_recipe(Kind(i)))));
        }
    }

    function test_MOD2_installValidationAsksAboutTheModuleAndEachHook() public {
        address validation = modules[Kind.Validation];
        _assertGated(validation, _validationCall(validation, 1, new bytes[](0)));
        _assertGated(modules[Kind.Validator], _validationCall(modules[Kind.Validator], 0, new bytes[](0)));
        address[3] memory hooks = [modules[Kind.AccountHook], _mock("Mock6900Hook"), modules[Kind.Hook]];
        for (uint32 i; i < 3; ++i) {
            bytes memory hook = abi.encodePacked(hooks[i], uint32(0), uint8(i == 0 ? 0x01 : 0x06));
            _assertGated(hooks[i], _validationCall(validation, i + 2, Encode.list(hook)));
        }
    }

    function test_MOD2_installExecutionAsks() public {
        address module = modules[Kind.Execution];
        bytes memory data =
            abi.encodeCall(account.installExecution, (module, IERC6900ExecutionModule(module).executionManifest(), ""));
        _assertGated(module, data);
    }

    function test_MOD2_installHookAsks() public {
        HookConfig config = HookConfig.wrap(bytes25(abi.encodePacked(modules[Kind.AccountHook], uint32(1), uint8(1))));
        _assertGated(modules[Kind.AccountHook], abi.encodeCall(account.installHook, (config, "")));
    }

    function test_MOD2_setupCallsAsk() public {
        address module = modules[Kind.Executor];
        bytes[] memory setup = Encode.list(_setRegistryCall(2), abi.encodeCall(account.enableModule, (module)));
        for (uint256 fault; fault < 3; ++fault) {
            vm.expectRevert(_spoil(module, fault));
            factory.createAccountWithSetup(owner, setup, 0);
        }
        _vouch(module);
        _use(factory.createAccountWithSetup(owner, setup, 0));
        assertTrue(account.isModuleEnabled(module));
    }

    function test_MOD10_anExecutorIsCheckedAtEachUse() public {
        MockExecutor executor = MockExecutor(modules[Kind.Executor]);
        _vouch(address(executor));
        _install(2, address(executor), "");
        executor.execute(address(account), SINGLE, Encode.single(other, 1, ""));
        assertEq(other.balance, 1);
        for (uint256 fault = 1; fault < 3; ++fault) {
            vm.expectRevert(_spoil(address(executor), fault));
            executor.execute(address(account), SINGLE, Encode.single(other, 1, ""));
        }
        _vouch(address(executor));
        _call(owner, _setRegistryCall(3));
        vm.expectRevert(abi.encodeWithSelector(Errors.TooFewAttestations.selector, executor, 2, 3));
        executor.execute(address(account), SINGLE, Encode.single(other, 1, ""));
    }

    function test_MOD10_aModuleThatCallsDirectlyIsCheckedAtEachUse() public {
        address module = modules[Kind.Validation];
        _assertGated(module, _validationCall(module, DIRECT_CALL_ENTITY_ID, new bytes[](0)));
        _call(module, _store(1));
        _assertCallReverts(module, _store(2), _spoil(module, 2));
    }

    function test_MOD10_theOwnerRemovesEveryKindOnceRevoked() public {
        bytes32 empty = _configuration();
        for (uint256 i; i < KINDS; ++i) {
            bytes32 id = _list(_recipe(Kind(i)));
            _vouch(modules[Kind(i)]);
            _call(owner, _installCall(id));
            _revoke(ALICE, modules[Kind(i)]);
            _send(_ownerOp(_uninstallCall(id)));
            assertEq(_configuration(), empty);
        }
    }

    function test_anAttestationForAnotherTypeDoesNotCount() public {
        address module = modules[Kind.Executor];
        _attest(ALICE, module, 1, 0);
        _attest(BOB, module, 1, 0);
        bytes memory reason = abi.encodeWithSelector(Errors.ModuleTypeNotAttested.selector, module, ALICE, 2);
        _assertCallReverts(owner, abi.encodeCall(account.enableModule, (module)), reason);
    }

    function test_aRegistryNeedsCode() public {
        bytes4 noCode = IAccountErrors.NoCodeAt.selector;
        bytes memory data = abi.encodeCall(account.setRegistry, (other, new address[](0), 0));
        _assertCallReverts(owner, data, abi.encodeWithSelector(noCode, other));
        data = abi.encodeCall(account.setRegistry, (address(0), _three(ALICE, BOB, CAROL), 2));
        _assertCallReverts(owner, data, abi.encodeWithSelector(noCode, address(0)));
    }

    function test_theAccountHasItsOwnAttestersAndCanDropTheRegistry() public {
        (uint8 threshold, address[] memory attesters) = registry.getTrustedAttesters(address(account));
        assertEq(abi.encode(threshold, attesters), abi.encode(2, _three(ALICE, BOB, CAROL)));
        assertEq(account.getConfiguration().registry, address(registry));

        bytes memory drop = abi.encodeCall(account.setRegistry, (address(0), new address[](0), 0));
        _assertCallReverts(other, drop, abi.encodeWithSelector(IAccountErrors.UnauthorizedCaller.selector, other));
        _call(owner, drop);
        assertTrue(account.isModuleEnabled(_install(2, modules[Kind.Executor], "")));
    }

    /// @dev The call fails while the module is under-attested, expired or revoked, and then works.
    function _assertGated(address module, bytes memory data) private {
        for (uint256 fault; fault < 3; ++fault) {
            _assertCallReverts(owner, data, _spoil(module, fault));
        }
        _vouch(module);
        _call(owner, data);
    }

    function _spoil(address module, uint256 fault) private returns (bytes memory reason) {
        vm.warp(EXPIRY);
        _attestAllTypes(ALICE, module, 0);
        if (fault == 0) return abi.encodeWithSelector(Errors.TooFewAttestations.selector, module, 1, 2);
        _attestAllTypes(BOB, module, EXPIRY);
        if (fault == 1) {
            vm.warp(EXPIRY + 1);
            return abi.encodeWithSelector(Errors.AttestationExpired.selector, module, BOB, EXPIRY);
        }
        _revoke(BOB, module);
        return abi.encodeWithSelector(Errors.AttestationRevoked.selector, module, BOB);
    }

    function _vouch(address module) private {
        _attestAllTypes(ALICE, module, 0);
        _attestAllTypes(BOB, module, 0);
    }

    function _attestAllTypes(address attester, address module, uint48 expiresAt) private {
        uint256[] memory types = new uint256[](4);
        (types[0], types[1], types[2], types[3]) = (1, 2, 3, 4);
        vm.prank(attester);
        registry.attest(module, types, expiresAt, "");
    }

    function _setRegistryCall(uint8 threshold) private view returns (bytes memory) {
        return abi.encodeCall(account.setRegistry, (address(registry), _three(ALICE, BOB, CAROL), threshold));
    }

    function _validationCall(address module, uint32 entityId, bytes[] memory hooks)
        private
        view
        returns (bytes memory)
    {
        ValidationConfig config = ValidationConfig.wrap(bytes25(abi.encodePacked(module, entityId, uint8(0x05))));
        return abi.encodeCall(account.installValidation, (config, new bytes4[](0), "", hooks));
    }
}
