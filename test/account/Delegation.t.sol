// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountConfiguration} from "../../contracts/interfaces/IAccountViews.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, HANDLER, HOOK, VALIDATOR} from "../utils/Encode.sol";

/// @notice The account as an EIP-7702 delegate.
contract DelegationTest is AccountTest {
    function setUp() public override {
        super.setUp();
        _delegateOwner();
    }

    function test_worksWithNoSetup() public {
        assertEq(account.owner(), owner);
        _assertWrongSignature(_signed(_op(address(0), 0, ""), OTHER_KEY));
        _send(_ownerOp(_store(7)));
        assertEq(target.lastCaller(), owner);
        _call(owner, _store(8));
        assertEq(target.stored(), 8);
    }

    function test_onlyTheEoaSetsItUpAndOnlyOnce() public {
        bytes memory initialize = abi.encodeCall(Config.initialize, (other, new bytes[](0)));
        _assertCallReverts(other, initialize, abi.encodeWithSelector(Errors.AlreadyInitialized.selector));
        bytes memory install = abi.encodeCall(Config.installModule, (VALIDATOR, _mock("MockValidator"), ""));
        _assertCallReverts(other, install, abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, other));

        PackedUserOperation memory op = _ownerOp(install);
        _send(op);
        _assertFails(op, "AA25 invalid account nonce");
    }

    function test_eoasPlainSignaturesKeepPassing() public {
        bytes memory plain = _sign(OWNER_KEY, "hash");
        assertEq(account.isValidSignature("hash", plain), VALID);
        assertEq(account.isValidSignature("hash", _sign(OWNER_KEY, _messageDigest(owner, "hash"))), VALID);
        assertEq(account.isValidSignature("hash", _sign(OTHER_KEY, "hash")), INVALID);

        _call(owner, abi.encodeCall(Config.transferOwnership, (other)));
        assertEq(account.isValidSignature("hash", plain), VALID);
        assertEq(account.isValidSignature("hash", _sign(OTHER_KEY, "hash")), INVALID);
        _call(other, abi.encodeCall(Config.transferOwnership, (owner)));
        assertEq(account.owner(), owner);
    }

    /// @dev The owner is the account, so asking it as a contract would let any validator sign as the owner.
    function test_validatorsSignatureIsNotTheOwners() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        PackedUserOperation memory op = _op(address(0), 0, "");
        op.signature = abi.encodePacked(validator, abi.encode(account, _ownerDigest(op)));
        _assertWrongSignature(op);
    }

    function test_anotherDelegatesDataGrantsNothing() public {
        for (uint256 slot; slot < 16; ++slot) {
            vm.store(owner, bytes32(slot), bytes32(type(uint256).max << 160 | uint160(other)));
        }
        assertEq(account.owner(), owner);
        _assertWrongSignature(_signed(_op(address(0), 0, ""), OTHER_KEY));
        _send(_ownerOp(_store(7)));
    }

    function test_returningShowsEverythingStillStored() public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        address executor = _install(EXECUTOR, _mock("MockExecutor"), "");
        address handler = _install(HANDLER, _mock("MockHandler"), hex"1234567800");
        address hook = _install(HOOK, _mock("MockHook"), "");
        _call(owner, abi.encodeCall(Config.transferOwnership, (other)));

        vm.signAndAttachDelegation(address(target), OWNER_KEY);
        _call(other, abi.encodeCall(target.store, (1)));
        _delegateOwner();

        AccountConfiguration memory stored = account.getConfiguration();
        assertEq(stored.owner, other);
        assertEq(stored.validations[0].validation.module(), validator);
        assertEq(stored.executors[0].executor, executor);
        assertEq(stored.routes[0].module, handler);
        assertEq(stored.hooks[0].hook.module(), hook);
    }

    function test_refusesAnUpgradeThatWouldChangeNothing() public {
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.upgradeToAndCall, (implementation, "")),
            abi.encodeWithSelector(Errors.NotUpgradeable.selector)
        );
    }
}

contract DelegationV08Test is DelegationTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
