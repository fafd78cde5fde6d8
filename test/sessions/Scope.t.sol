// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {AccountCalls} from "../../contracts/libraries/AccountCalls.sol";
import {ProtectedTargets} from "../../contracts/libraries/ProtectedTargets.sol";
import {SessionKeyValidator as Validator} from "../../contracts/sessions/SessionKeyValidator.sol";
import {SessionSignature} from "../../contracts/sessions/SessionSignature.sol";
import {SessionStore} from "../../contracts/sessions/SessionStore.sol";
import {ContractCallRule as Calls} from "../../contracts/sessions/rules/ContractCallRule.sol";
import {Erc20Check} from "../../contracts/sessions/rules/Erc20Check.sol";
import {NativeTransferRule} from "../../contracts/sessions/rules/NativeTransferRule.sol";
import {Mock6900Execution} from "../mocks/Mock6900Execution.sol";
import {BATCH, DELEGATE, EXECUTOR, Encode, HANDLER, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";
import {SessionTest} from "../utils/SessionTest.sol";

/// @notice Which calls a session may make.
contract SessionScopeTest is SessionTest {
    bytes private store;

    function setUp() public override {
        super.setUp();
        store = abi.encodeCall(target.store, (7));
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        leaves[1] = _callLeaf(_rule(address(target), target.store.selector));
        leaves[2] = _nativeLeaf();
    }

    function test_batchIsProvedCallByCallInEitherDialect() public {
        _enable();
        bytes memory calls = _both(_transfer(payee, 5), Execution(address(target), 0, store));
        bytes memory malformed = abi.encodeWithSelector(SessionSignature.MalformedSessionSignature.selector);
        _assertRefused(_sessionOp(calls, _proof(0)), malformed);
        _assertRefused(_sessionOp(calls, bytes.concat(_proof(0), _proof(1), _proof(1))), malformed);
        _assertRefused(
            _sessionOp(calls, bytes.concat(_proof(0), _proof(0))),
            abi.encodeWithSelector(Erc20Check.WrongToken.selector, target)
        );

        _send(_sessionOp(calls, bytes.concat(_proof(0), _proof(1))));
        calls = _viaUserOp(_executeBatch(address(token), _transfer(payee, 5).callData, address(target), store));
        _send(_sessionOp(calls, bytes.concat(_proof(0), _proof(1))));
        assertEq(token.balanceOf(payee), 10);
    }

    function test_leafFromAnotherSessionProvesNothing() public {
        _enable();
        bytes memory own = _proof(0);
        leaves[1] = _callLeaf(_rule(address(target), 0));
        bytes memory foreign = _proof(1);
        _enable();
        PackedUserOperation memory op =
            _sessionOp(_both(_transfer(payee, 5), Execution(address(target), 0, store)), bytes.concat(own, foreign));
        _assertRefused(op, abi.encodeWithSelector(Validator.ProofFromAnotherSession.selector, 1));

        salt = "second";
        _enable();
        assertFalse(_validates(_sessionOp(_single(_transfer(payee, 5)), own)));
    }

    /// @dev Any change to the terms, the key, the leaf or its proof names a session that nobody granted.
    function testFuzz_everyByteOfTheGrantIsCommitted(uint256 position, uint8 change) public {
        _enable();
        PackedUserOperation memory op = _pay(5);
        position %= op.signature.length - 6;
        // The claimed time is no part of the grant.
        op.signature[position < 122 ? position : position + 6] ^= bytes1(change % 255 + 1);
        assertFalse(_validates(op));
        assertTrue(_validates(_pay(5)));
    }

    function test_innerNodeCannotPassForALeaf() public {
        _enable();
        bytes32 a = keccak256(abi.encode(keccak256(abi.encodePacked(salt, leaves[2]))));
        bytes32 b = keccak256(abi.encode(keccak256(abi.encodePacked(salt, leaves[3]))));
        bytes memory proof = _proof(2);
        bytes memory uncle = new bytes(32);
        for (uint256 i; i < 32; ++i) {
            uncle[i] = proof[proof.length - 32 + i];
        }
        bytes memory forged = abi.encodePacked(uint16(64), uint8(1), a < b ? abi.encode(a, b) : abi.encode(b, a), uncle);
        PackedUserOperation memory op = _sessionOp(_store(1), forged);
        vm.prank(address(account));
        vm.expectPartialRevert(SessionStore.UnknownSession.selector);
        sessions.validateUserOp(op, 0);
    }

    function test_refusesWhatIsNoListOfCalls() public {
        _enable();
        _assertRefused(
            _sessionOp(Encode.execute(BATCH, abi.encode(32, 0)), _proof(0)),
            abi.encodeWithSelector(Validator.NoCalls.selector)
        );
        _assertRefused(_sessionOp("", _proof(0)), abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector));
        bytes memory install = abi.encodeCall(account.enableModule, (other));
        _assertRefused(
            _sessionOp(install, _proof(1)),
            abi.encodeWithSelector(AccountCalls.NotAnExecution.selector, bytes4(install))
        );
        // Other vendors' accounts would let these through to the validator.
        assertFalse(_validates(_sessionOp(Encode.execute(DELEGATE, abi.encodePacked(target, store)), _proof(1))));
        assertFalse(_validates(_sessionOp(abi.encodeWithSelector(bytes4(_store(1)), SINGLE, 999), _proof(1))));
        _assertRefusedCall(
            0,
            Execution(address(token), 0, abi.encodePacked(token.transfer.selector, uint256(1), hex"01")),
            abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector)
        );
    }

    function test_tokenLeafRefusesAShortRuleAndADirtyRecipient() public {
        leaves[3] = _leaf(deployed.erc20Rule, abi.encodePacked(token, _limit(100, 0, 0)));
        _enable();
        bytes memory malformed = abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector);
        _assertRefusedCall(3, _transfer(payee, 1), malformed);
        bytes memory dirty = abi.encodeWithSelector(token.transfer.selector, 1 << 160, 1);
        _assertRefusedCall(0, Execution(address(token), 0, dirty), malformed);
    }

    function test_wildcardNeverReachesTheAccountItsModulesOrTheEntryPoint() public {
        leaves[1] = _callLeaf(_rule(address(0), target.store.selector));
        _enable();
        address erc6900 = _mock("Mock6900Validation");
        address hook = _mock("Mock6900Hook");
        _grant(_named(erc6900, 4), ALL, noSelectors, Encode.list(_hook(hook, 0, PRE, "")));
        address[11] memory forbidden = [
            address(account),
            address(0),
            address(sessions),
            deployed.entryPoint,
            deployed.entryPointV08,
            _install(VALIDATOR, _mock("MockValidator"), ""),
            _install(EXECUTOR, _mock("MockExecutor"), ""),
            _install(HANDLER, _mock("MockHandler"), hex"1234567800"),
            _install(HOOK, _mock("MockHook"), ""),
            erc6900,
            hook
        ];
        for (uint256 i; i < 2 * forbidden.length; ++i) {
            PackedUserOperation memory op =
                _sessionOp(Encode.call(forbidden[i / 2], 0, i % 2 == 0 ? store : bytes("")), _proof(1 + i % 2));
            vm.prank(address(account));
            vm.expectRevert(abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, forbidden[i / 2]));
            sessions.validateUserOp(op, 0);
        }
        _send(_sessionOp(_store(7), _proof(1)));
    }

    function test_limitedTokenAllowsOnlyTransfersAndNamedApprovals() public {
        leaves[0] = _leaf(deployed.erc20Rule, abi.encodePacked(token, _limit(100, 0, 0), uint8(1), payee, spender));
        Calls.Rule memory wildcard = _rule(address(0), token.transfer.selector);
        wildcard.excludedTargets = new address[](1);
        wildcard.excludedTargets[0] = address(token);
        leaves[1] = _callLeaf(wildcard);
        _enable();

        _assertRefusedCall(
            0, _transfer(spender, 1), abi.encodeWithSelector(Erc20Check.RecipientNotAllowed.selector, spender)
        );
        _assertRefusedCall(
            0,
            _onToken(abi.encodeCall(token.approve, (payee, 1))),
            abi.encodeWithSelector(Erc20Check.SpenderNotAllowed.selector, payee)
        );
        bytes[2] memory uncounted = [
            abi.encodeCall(token.increaseAllowance, (spender, 1)),
            abi.encodeCall(token.transferFrom, (address(account), payee, 1))
        ];
        for (uint256 i; i < uncounted.length; ++i) {
            _assertRefusedCall(
                0,
                _onToken(uncounted[i]),
                abi.encodeWithSelector(Erc20Check.NotATransferOrApproval.selector, bytes4(uncounted[i]))
            );
        }
        _assertRefusedCall(1, _transfer(payee, 1), abi.encodeWithSelector(Calls.TargetNotAllowed.selector, token));

        _send(_sessionOp(_single(_onToken(abi.encodeCall(token.approve, (spender, 70)))), _proof(0)));
        _assertRefused(_pay(31), _exceeded(address(token), 31, 30));
    }

    function test_contractRuleBindsTargetSelectorAndValue() public {
        nativeLimit = _limit(10, 0, 0);
        leaves[3] = _callLeaf(_rule(address(0), 0));
        _enable();
        _assertRefusedCall(
            1, Execution(payee, 0, store), abi.encodeWithSelector(Calls.TargetNotAllowed.selector, payee)
        );
        _assertRefusedCall(
            1,
            Execution(address(target), 0, hex"12345678"),
            abi.encodeWithSelector(Calls.FunctionNotAllowed.selector, bytes4(0x12345678))
        );
        _assertRefusedCall(
            1, Execution(address(target), 1, store), abi.encodeWithSelector(Calls.ValueTooHigh.selector, 1, 0)
        );
        _assertRefusedCall(
            3,
            Execution(address(target), 0, store),
            abi.encodeWithSelector(Calls.FunctionNotAllowed.selector, bytes4(store))
        );
    }

    function testFuzz_conditionsCompareTheArgument(uint8 operator, uint8 bound_, uint8 argument) public {
        (operator, bound_, argument) = (operator % 4, bound_ % 4, argument % 4);
        Calls.Rule memory rule = _rule(address(target), 0);
        rule.conditions = new Calls.Condition[](1);
        rule.conditions[0] = Calls.Condition(0, Calls.Operator(operator), bound_);
        leaves[1] = _callLeaf(rule);
        _enable();
        bool expected = [argument == bound_, argument != bound_, argument <= bound_, argument >= bound_][operator];
        assertEq(_validates(_sessionOp(_store(argument), _proof(1))), expected);
        assertFalse(
            _validates(_sessionOp(Encode.call(address(target), 0, abi.encodePacked(target.store.selector)), _proof(1)))
        );
    }

    function test_nativeRuleBindsRecipientsAndCarriesNoData() public {
        address[] memory recipients = new address[](1);
        recipients[0] = payee;
        leaves[2] = _leaf(deployed.nativeTransferRule, abi.encode(recipients));
        _enable();
        _assertRefusedCall(
            2,
            Execution(spender, 0, ""),
            abi.encodeWithSelector(NativeTransferRule.RecipientNotAllowed.selector, spender)
        );
        _assertRefusedCall(
            2, Execution(payee, 0, store), abi.encodeWithSelector(NativeTransferRule.NotAPlainTransfer.selector)
        );
        _assertRefusedCall(2, Execution(payee, 1, ""), _exceeded(address(0), 1, 0));
        _send(_sessionOp(Encode.call(payee, 0, ""), _proof(2)));
    }

    function test_eachLeafHoldsOnlyInItsWindow() public {
        uint48 from = uint48(block.timestamp + 100);
        leaves[1] = abi.encodePacked(from, from + 100, deployed.contractCallRule, abi.encode(_rule(address(target), 0)));
        _enable();
        bytes memory batch = _both(_transfer(payee, 5), Execution(address(target), 0, store));
        bytes memory proofs = bytes.concat(_proof(0), _proof(1));
        _assertFails(_sessionOp(batch, proofs), "AA22 expired or not due");
        skip(150);
        _send(_sessionOp(batch, proofs));
        skip(51);
        _assertFails(_sessionOp(batch, proofs), "AA22 expired or not due");
        _assertFails(_sessionOp(_store(1), _proof(1)), "AA22 expired or not due");
    }

    function test_accountFunctionIsOneThatAModuleServes() public {
        Mock6900Execution module = Mock6900Execution(_mock("Mock6900Execution"));
        _installExecution(address(module), module.executionManifest());
        leaves[0] = _leaf(sessions.ACCOUNT_FUNCTION(), abi.encodePacked(module.pingGlobal.selector));
        leaves[1] = _leaf(sessions.ACCOUNT_FUNCTION(), abi.encodePacked(bytes4(_store(1))));
        _enable();
        _send(_sessionOp(abi.encodeCall(module.pingGlobal, ()), _proof(0)));
        assertEq(module.count(), 1);
        bytes memory refusal = abi.encodeWithSelector(Validator.AccountFunctionNotAllowed.selector, bytes4(_store(1)));
        _assertRefused(_sessionOp(_store(1), _proof(0)), refusal);
        _assertRefused(_sessionOp(_store(1), _proof(1)), refusal);
    }

    function test_accountFunctionThatNoModuleServesIsRefused() public {
        leaves[0] = _leaf(sessions.ACCOUNT_FUNCTION(), hex"12345678");
        _enable();
        _grant(_entity(address(sessions)), GLOBAL | USER_OPS, _selectors(0x12345678), noHooks);
        bytes memory refusal = abi.encodeWithSelector(Validator.AccountFunctionNotAllowed.selector, bytes4(0x12345678));
        _assertRefused(_sessionOp(hex"12345678", _proof(0)), refusal);
        _assertRefused(_sessionOp(_viaUserOp(hex"12345678"), _proof(0)), refusal);
    }

    function test_unansweredModuleQuestionIsAskedInAnotherWayOrRefused() public {
        address module = _install(VALIDATOR, _mock("MockValidator"), "");
        _enable();
        vm.mockCallRevert(address(account), account.usesModule.selector, "");
        Execution memory call = Execution(module, 0, "");
        _assertRefusedCall(
            2, call, abi.encodeWithSelector(ProtectedTargets.NotEnoughGasForModuleCheck.selector, module)
        );

        // Now it looks like another vendor's account.
        vm.mockCallRevert(address(account), account.getDeferredInstallNonce.selector, "");
        _assertRefusedCall(2, call, abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, module));
        _send(_sessionOp(Encode.call(payee, 0, ""), _proof(2)));
    }

    function test_tokenLeafCarriesNoValue() public {
        nativeLimit = _limit(1, 0, 0);
        _enable();
        Execution memory call = _transfer(payee, 1);
        call.value = 1;
        _assertRefusedCall(
            0, call, abi.encodeWithSelector(Erc20Check.NotATransferOrApproval.selector, token.transfer.selector)
        );
    }

    function test_noPeriodIsClaimedAtTimeZero() public {
        (periodsStart, leaves[0]) = (0, _tokenLeaf(_limit(100, 10, 1)));
        _enable();
        vm.warp(0);
        _assertRefused(_pay(1), abi.encodeWithSelector(Validator.TimeBeforePeriodsStart.selector, 0));
    }

    function test_readsNothingPastTheEndOfTheSignature() public {
        PackedUserOperation memory op = _pay(1);
        bytes memory call = abi.encodeCall(sessions.validateUserOp, (op, 0));
        // The signature's length becomes zero, and its bytes stay behind it.
        uint256 start = call.length - (op.signature.length + 31) / 32 * 32;
        (call[start - 2], call[start - 1]) = (0, 0);
        vm.prank(address(account));
        (bool succeeded, bytes memory reason) = address(sessions).call(call);
        assertFalse(succeeded);
        assertEq(reason, abi.encodeWithSelector(SessionSignature.MalformedSessionSignature.selector));
    }

    function test_coOwnerReconfiguresUntilItExpires() public {
        leaves[0] = abi.encodePacked(uint48(0), uint48(block.timestamp + 100), sessions.CO_OWNER());
        _enable();
        address executor = _mock("MockExecutor");
        _send(_sessionOp(abi.encodeCall(account.enableModule, (executor)), _proof(0)));
        assertTrue(account.isModuleEnabled(executor));
        skip(101);
        _assertFails(_sessionOp(_store(1), _proof(0)), "AA22 expired or not due");
    }

    function test_blankLeafOrCoOwnerWithoutAnEndAllowsNothing() public {
        (leaves[0], leaves[1]) = (new bytes(32), _leaf(sessions.CO_OWNER(), ""));
        _enable();
        assertFalse(_validates(_sessionOp(_store(1), _proof(0))));
        _assertRefused(_sessionOp(_store(1), _proof(1)), abi.encodeWithSelector(Validator.CoOwnerMustExpire.selector));
    }

    function testFuzz_erc20RuleAnswersTheSameAtAnyAddress(uint8 amount, bool approval) public {
        bytes memory rule = abi.encodePacked(token, _limit(200, 0, 0), uint8(1), payee, spender);
        leaves[1] = _leaf(deployCode("Erc20Rule.sol:Erc20Rule"), rule);
        _enable();
        bytes memory data =
            approval ? abi.encodeCall(token.approve, (payee, amount)) : _transfer(payee, amount).callData;
        assertEq(_validates(_sessionOp(_single(_onToken(data)), _proof(1))), !approval && amount <= 200);
    }

    function test_sessionSignsNoMessage() public {
        leaves[0] = _leaf(sessions.CO_OWNER(), "");
        _enable();
        assertEq(account.isValidSignature("hash", abi.encodePacked(sessions, _pay(1).signature)), INVALID);
        assertEq(
            account.isValidSignature(
                "hash", abi.encodePacked(sessions, _sign(OTHER_KEY, _messageDigest(address(account), "hash")))
            ),
            INVALID
        );
    }

    function _onToken(bytes memory data) private view returns (Execution memory) {
        return Execution(address(token), 0, data);
    }

    function _assertRefusedCall(uint256 leaf, Execution memory call, bytes memory reason) private {
        _assertRefused(_sessionOp(_single(call), _proof(leaf)), reason);
    }

    /// @dev Asks the validator alone, so that the account's own checks cannot stand in for it.
    function _validates(PackedUserOperation memory op) private returns (bool) {
        bytes32 hash = entryPoint.getUserOpHash(op);
        vm.prank(address(account));
        try sessions.validateUserOp(op, hash) returns (uint256 result) {
            return uint160(result) == 0;
        } catch {
            return false;
        }
    }
}
