// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {Rule, RuleKind} from "../../contracts/hooks/CallRules.sol";
import {CoOwner, CoOwners} from "../../contracts/hooks/CoOwners.sol";
import {OwnershipHook} from "../../contracts/hooks/OwnershipHook.sol";
import {Call, IERC6900Execution, ValidationConfig} from "../../contracts/interfaces/IERC6900Account.sol";
import {Target} from "../mocks/Counterparts.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {BATCH, Encode, SINGLE, TRY} from "../utils/Encode.sol";

/// @notice `other` is a co-owner who may call `target.store` with up to 1 ether.
abstract contract OwnershipTest is AccountTest {
    uint32 internal constant ENTITY = 1;
    uint256 internal constant STRANGER_KEY = 0x57a;
    uint256 internal constant LAYOUTS = 6;

    OwnershipHook internal hook;
    address internal stranger = vm.addr(STRANGER_KEY);

    function setUp() public virtual override {
        super.setUp();
        hook = OwnershipHook(deployed.ownershipHook);
    }

    function _installValidation(address module, uint32 entityId, uint8 flags, bytes memory data, bytes[] memory hooks)
        internal
    {
        bytes4[] memory selectors = new bytes4[](3);
        selectors[0] = bytes4(Encode.execute(SINGLE, ""));
        selectors[1] = IERC6900Execution.execute.selector;
        selectors[2] = IERC6900Execution.executeBatch.selector;
        vm.prank(owner);
        account.installValidation(
            ValidationConfig.wrap(bytes25(abi.encodePacked(module, entityId, flags))), selectors, data, hooks
        );
    }

    function _installOwnership(address signer) internal {
        vm.prank(owner);
        account.installExtension(
            deployed.extensionRegistry, keccak256("mortise/hook/ownership/1.0.0"), _installData(signer)
        );
    }

    /// @param flags The confined validation's.
    function _installUnderHook(address module, uint32 entityId, uint8 flags, bytes memory data) internal {
        bytes memory entry = abi.encodePacked(hook, ENTITY, uint8(0x01), _installData(other));
        _installValidation(module, entityId, flags, data, Encode.list(entry));
    }

    function _configure(bytes memory data) internal {
        _call(owner, Encode.call(address(hook), 0, data));
    }

    function _setRule(Rule memory rule) internal {
        _configure(abi.encodeCall(CoOwners.setRules, (ENTITY, other, _only(rule))));
    }

    function _installData(address signer) internal view returns (bytes memory) {
        CoOwner[] memory coOwners = new CoOwner[](1);
        coOwners[0] = CoOwner(signer, _only(_storeRule()));
        return abi.encode(ENTITY, coOwners);
    }

    function _storeRule() internal view returns (Rule memory) {
        return Rule(RuleKind.Function, address(target), Target.store.selector, 1 ether);
    }

    function _storing(uint256 number, uint256 value) internal view returns (Call memory) {
        return Call(address(target), value, abi.encodeCall(Target.store, (number)));
    }

    function _coSignature(PackedUserOperation memory op, address signer, uint256 key)
        internal
        view
        returns (bytes memory)
    {
        return abi.encodePacked(signer, _sign(key, _eip191(entryPoint.getUserOpHash(op))));
    }

    function _coOwnerOp(bytes memory data, address signer, uint256 key)
        internal
        view
        returns (PackedUserOperation memory op)
    {
        op = _op(address(hook), ENTITY, data);
        op.signature = bytes.concat(hex"ff", _coSignature(op, signer, key));
    }

    function _atRuntime(address module, uint32 entityId, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodeCall(
            IERC6900Execution.executeWithRuntimeValidation, (data, abi.encodePacked(module, entityId, hex"00ff"))
        );
    }

    /// @dev A batch puts `first` before `call`, so that a check of the first call alone would show.
    function _encode(uint256 form, Call memory first, Call memory call) internal pure returns (bytes memory) {
        Call[] memory calls = new Call[](2);
        (calls[0], calls[1]) = (first, call);
        bytes32 tryBit = form % 2 == 0 ? bytes32(0) : TRY;
        if (form < 2) return Encode.execute(SINGLE | tryBit, Encode.single(call.target, call.value, call.data));
        if (form < 4) return Encode.execute(BATCH | tryBit, abi.encode(calls));
        if (form == 4) return abi.encodeCall(IERC6900Execution.execute, (call.target, call.value, call.data));
        return abi.encodeCall(IERC6900Execution.executeBatch, (calls));
    }

    function _prefixed(bytes memory data) internal pure returns (bytes memory) {
        return bytes.concat(IAccountExecute.executeUserOp.selector, data);
    }

    function _only(Rule memory rule) internal pure returns (Rule[] memory rules) {
        rules = new Rule[](1);
        rules[0] = rule;
    }

    function _error(bytes4 selector, address subject) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(selector, subject);
    }
}
