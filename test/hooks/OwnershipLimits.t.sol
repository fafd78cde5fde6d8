// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {Rule, RuleKind} from "../../contracts/hooks/CallRules.sol";
import {CoOwners} from "../../contracts/hooks/CoOwners.sol";
import {OwnershipHook} from "../../contracts/hooks/OwnershipHook.sol";
import {Call, DIRECT_CALL_ENTITY_ID, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {AccountCalls} from "../../contracts/libraries/AccountCalls.sol";
import {Target} from "../mocks/Counterparts.sol";
import {Encode} from "../utils/Encode.sol";
import {OwnershipTest} from "./OwnershipTest.sol";

/// @notice What a co-owner may call. Each route below runs all of it, in every calldata layout.
abstract contract OwnershipLimitsTest is OwnershipTest {
    function test_anAllowedCallRuns() public {
        for (uint256 form; form < LAYOUTS; ++form) {
            _assertRuns(_encode(form, _storing(0, 0), _storing(form + 1, 1 ether)));
            assertEq(target.stored(), form + 1);
            assertEq(target.lastCaller(), address(account));
        }
    }

    function test_aRuleLimitsTargetSelectorAndValue() public {
        Call memory allowed = _storing(1, 0);
        _assertNotAllowed(allowed, _storing(1, 1 ether + 1));
        _assertNotAllowed(allowed, Call(stranger, 0, allowed.data));
        _assertNotAllowed(allowed, Call(address(target), 0, abi.encodeCall(Target.announce, ())));
        _assertNotAllowed(allowed, Call(address(target), 0, ""));
    }

    function test_shortDataIsNotASelector() public {
        _setRule(Rule(RuleKind.Function, stranger, 0xaabbcc00, 0));
        _assertNotAllowed(Call(stranger, 0, hex"aabbcc00"), Call(stranger, 0, hex"aabbcc"));
    }

    function test_anyFunctionCoversOneTarget() public {
        _setRule(Rule(RuleKind.AnyFunction, address(target), 0, 5));
        _assertRuns(Encode.call(address(target), 5, abi.encodeCall(Target.announce, ())));
        assertEq(address(target).balance, 5);
        _assertNotAllowed(_storing(1, 0), _storing(1, 6));
        _assertNotAllowed(_storing(1, 0), Call(stranger, 0, ""));
    }

    function test_plainTransfersCarryNoData() public {
        _setRule(Rule(RuleKind.PlainTransfer, address(0), 0, 5));
        _assertRuns(Encode.call(stranger, 5, ""));
        assertEq(stranger.balance, 5);
        _assertNotAllowed(Call(stranger, 0, ""), Call(stranger, 6, ""));
        _assertNotAllowed(Call(stranger, 0, ""), Call(stranger, 0, hex"00"));
    }

    function test_aLaterRuleMayAllowMore() public {
        Rule[] memory rules = new Rule[](2);
        (rules[0], rules[1]) = (_storeRule(), Rule(RuleKind.AnyFunction, address(target), 0, 2 ether));
        _configure(abi.encodeCall(CoOwners.setRules, (ENTITY, other, rules)));
        _assertRuns(Encode.call(address(target), 2 ether, _storing(1, 0).data));
        assertEq(address(target).balance, 2 ether);
    }

    function test_reservedAddressesAreOutOfReach() public {
        _setRule(Rule(RuleKind.PlainTransfer, address(0), 0, 5));
        address[4] memory reserved = [address(account), address(0), address(hook), address(entryPoint)];
        for (uint256 i; i < reserved.length * LAYOUTS; ++i) {
            _assertDenied(
                _encode(i % LAYOUTS, Call(stranger, 0, ""), Call(reserved[i / LAYOUTS], 1, "")),
                _error(CoOwners.ReservedAddress.selector, reserved[i / LAYOUTS])
            );
        }
    }

    function test_noRulesAllowNothing() public {
        _configure(abi.encodeCall(CoOwners.setRules, (ENTITY, other, new Rule[](0))));
        _assertNotAllowed(_storing(1, 0), _storing(1, 0));
    }

    function test_anEmptyBatchIsRefused() public {
        _assertDenied(
            abi.encodeCall(IERC6900Execution.executeBatch, (new Call[](0))), abi.encodePacked(CoOwners.NoCalls.selector)
        );
    }

    function _assertRuns(bytes memory data) internal virtual;

    function _assertDenied(bytes memory data, bytes memory reason) internal virtual;

    function _assertNotAllowed(Call memory first, Call memory call) private {
        bytes memory reason =
            abi.encodeWithSelector(CoOwners.CallNotAllowed.selector, other, call.target, call.value, bytes4(call.data));
        for (uint256 form; form < LAYOUTS; ++form) {
            _assertDenied(_encode(form, first, call), reason);
        }
    }
}

abstract contract OwnershipOperationTest is OwnershipLimitsTest {
    function test_aWrongSignatureFails() public {
        _assertWrongSignature(_opBy(_store(1), other, STRANGER_KEY));
        _assertWrongSignature(_opBy(_store(1), stranger, STRANGER_KEY));
        _assertWrongSignature(_opBy(_store(1), address(0), OTHER_KEY));
    }

    function test_aContractMayBeACoOwner() public {
        address signer = deployCode("Counterparts.sol:ContractSigner", abi.encode(stranger));
        _configure(abi.encodeCall(CoOwners.addCoOwner, (ENTITY, signer, _only(_storeRule()))));
        _assertWrongSignature(_opBy(_store(7), signer, OTHER_KEY));
        _send(_opBy(_store(7), signer, STRANGER_KEY));
        assertEq(target.stored(), 7);
    }

    function test_aRemovedCoOwnerFails() public {
        _configure(abi.encodeCall(CoOwners.removeCoOwner, (ENTITY, other)));
        _assertWrongSignature(_opBy(_store(1), other, OTHER_KEY));
    }

    function _assertRuns(bytes memory data) internal override {
        uint256 snapshot = vm.snapshotState();
        _send(_opBy(data, other, OTHER_KEY));
        vm.revertToState(snapshot);
        _send(_opBy(_prefixed(data), other, OTHER_KEY));
    }

    function _assertDenied(bytes memory data, bytes memory reason) internal override {
        _assertRefused(_opBy(data, other, OTHER_KEY), reason);
        _assertRefused(_opBy(_prefixed(data), other, OTHER_KEY), reason);
    }

    function _opBy(bytes memory data, address signer, uint256 key)
        internal
        view
        virtual
        returns (PackedUserOperation memory);
}

contract OwnershipValidationTest is OwnershipOperationTest {
    function setUp() public override {
        super.setUp();
        _installOwnership(other);
    }

    function testFuzz_arbitraryBytesFail(bytes memory signature) public {
        PackedUserOperation memory op = _op(address(hook), ENTITY, _store(1));
        op.signature = bytes.concat(hex"ff", signature);
        _assertWrongSignature(op);
        op.signature = abi.encodePacked(hex"ff", other, signature);
        _assertWrongSignature(op);
    }

    function test_messagesFailEvenIfTheAccountAllowsThem() public {
        _installValidation(address(hook), ENTITY, 0x03, "", new bytes[](0));
        bytes32 hash = keccak256("a message");
        bytes memory signature = abi.encodePacked(hook, ENTITY, hex"ff", other, _sign(OTHER_KEY, _eip191(hash)));
        assertEq(account.isValidSignature(hash, signature), INVALID);
    }

    function test_aGlobalGrantStillAllowsOnlyCalls() public {
        _installValidation(address(hook), ENTITY, 0x05, "", new bytes[](0));
        bytes memory data = abi.encodeCall(account.performCreate, (0, ""));
        _assertDenied(data, abi.encodeWithSelector(AccountCalls.NotAnExecution.selector, bytes4(data)));
    }

    function _opBy(bytes memory data, address signer, uint256 key)
        internal
        view
        override
        returns (PackedUserOperation memory)
    {
        return _coOwnerOp(data, signer, key);
    }
}

contract OwnershipValidationV08Test is OwnershipValidationTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}

contract OwnershipHookOnErc7579ValidatorTest is OwnershipOperationTest {
    uint256 private constant VALIDATOR_KEY = 0x7579;

    address private validator;

    function setUp() public override {
        super.setUp();
        validator = _mock("OwnableValidator");
        _installUnderHook(validator, 0, 0x07, abi.encode(vm.addr(VALIDATOR_KEY)));
    }

    function test_neitherSignatureIsEnoughAlone() public {
        PackedUserOperation memory op = _op(validator, 0, _store(1));
        _assertWrongSignature(_withSegments(op, "", VALIDATOR_KEY));
        _assertWrongSignature(_withSegments(op, _coSignature(op, other, OTHER_KEY), OTHER_KEY));
    }

    function test_messagesAreRefused() public {
        bytes32 hash = keccak256("a message");
        bytes memory signature = _sign(VALIDATOR_KEY, _messageDigest(address(account), hash));
        vm.expectRevert(OwnershipHook.SignaturesRefused.selector);
        account.isValidSignature(hash, abi.encodePacked(validator, hex"ff", signature));
    }

    function _opBy(bytes memory data, address signer, uint256 key)
        internal
        view
        override
        returns (PackedUserOperation memory op)
    {
        op = _op(validator, 0, data);
        return _withSegments(op, _coSignature(op, signer, key), VALIDATOR_KEY);
    }

    function _withSegments(PackedUserOperation memory op, bytes memory segment, uint256 key)
        private
        view
        returns (PackedUserOperation memory)
    {
        bytes memory signature = _sign(key, _eip191(entryPoint.getUserOpHash(op)));
        op.signature = abi.encodePacked(uint8(0), uint32(segment.length), segment, hex"ff", signature);
        return op;
    }
}

contract OwnershipRuntimeTest is OwnershipLimitsTest {
    function setUp() public override {
        super.setUp();
        _installOwnership(other);
    }

    function test_theSenderMustBeACoOwner() public {
        bytes memory data = _atRuntime(address(hook), ENTITY, _store(1));
        _assertCallReverts(stranger, data, _error(CoOwners.NotACoOwner.selector, stranger));
    }

    function _assertRuns(bytes memory data) internal override {
        _call(other, _atRuntime(address(hook), ENTITY, data));
    }

    function _assertDenied(bytes memory data, bytes memory reason) internal override {
        _assertCallReverts(other, _atRuntime(address(hook), ENTITY, data), reason);
    }
}

contract OwnershipHookOnDirectCallsTest is OwnershipLimitsTest {
    function setUp() public override {
        super.setUp();
        _installUnderHook(other, DIRECT_CALL_ENTITY_ID, 0, "");
    }

    function test_theSenderMustBeACoOwner() public {
        _configure(abi.encodeCall(CoOwners.removeCoOwner, (ENTITY, other)));
        _assertDenied(_store(1), _error(CoOwners.NotACoOwner.selector, other));
    }

    function _assertRuns(bytes memory data) internal override {
        _call(other, data);
    }

    function _assertDenied(bytes memory data, bytes memory reason) internal override {
        _assertCallReverts(other, data, reason);
    }
}
