// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {Limit} from "../../contracts/libraries/Limit.sol";
import {SessionKeyValidator as Validator} from "../../contracts/sessions/SessionKeyValidator.sol";
import {ContractCallRule} from "../../contracts/sessions/rules/ContractCallRule.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";
import {Encode} from "../utils/Encode.sol";
import {SessionTest} from "../utils/SessionTest.sol";

/// @notice How much a session may spend.
contract SessionLimitsTest is SessionTest {
    /// @dev What `_op` may cost at most.
    uint256 private constant OP_COST = 4_000_000 gwei;
    address private constant GAS = address(1);

    function testFuzz_spendingAddsUpInABatchAndABundle(uint8 first, uint8 second) public {
        leaves[0] = _tokenLeaf(_limit(255, 0, 0));
        _enable();
        bool fits = uint256(first) + second <= 255;
        bytes memory refusal = _exceeded(address(token), second, 255 - first);

        uint256 snapshot = vm.snapshotState();
        PackedUserOperation memory batch =
            _sessionOp(_both(_transfer(payee, first), _transfer(payee, second)), bytes.concat(_proof(0), _proof(0)));
        if (fits) _send(batch);
        else _assertRefused(batch, refusal);
        vm.revertToState(snapshot);

        PackedUserOperation[] memory ops = new PackedUserOperation[](2);
        ops[0] = _pay(first);
        ops[1] = _seal(_op(address(sessions), 1, _single(_transfer(payee, second))), _proof(0), OTHER_KEY);
        if (!fits) {
            vm.expectRevert(
                abi.encodeWithSignature("FailedOpWithRevert(uint256,string,bytes)", 1, "AA23 reverted", refusal)
            );
        }
        entryPoint.handleOps(ops, bundler);
        assertEq(token.balanceOf(payee), fits ? uint256(first) + second : 0);
    }

    function test_usageIsApartForEachAccountSessionAndToken() public {
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        QuirkyToken first = token;
        token = _token(QuirkyToken.Quirk.None);
        leaves[1] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        _send(_sessionOp(_single(_transfer(payee, 100)), _proof(1)));
        token = first;
        _send(_pay(100));

        salt = "second";
        _enable();
        _send(_pay(100));
        salt = "first";
        _assertRefused(_pay(1), _exceeded(address(token), 1, 0));

        _use(factory.createAccount(owner, 1));
        token.mint(address(account), 100);
        _enable();
        _send(_pay(100));
    }

    /// @dev The first asset's total shares a slot with the gas and the flags. The second has a counter.
    function testFuzz_anyAmountsAddUpInTheRecordAndBesideIt(uint112[2] memory totals, uint112[4] memory amounts)
        public
    {
        QuirkyToken[2] memory tokens = [token, _token(QuirkyToken.Quirk.None)];
        for (uint256 i; i < 2; ++i) {
            token = tokens[i];
            token.mint(address(account), totals[i]);
            leaves[i] = _tokenLeaf(_limit(totals[i], 0, 0));
        }
        _enable();
        uint256[2] memory left = [uint256(totals[0]), totals[1]];
        for (uint256 i; i < amounts.length; ++i) {
            token = tokens[i % 2];
            uint256 amount = bound(amounts[i], 0, left[i % 2]);
            _send(_sessionOp(_single(_transfer(payee, amount)), _proof(i % 2)));
            left[i % 2] -= amount;
        }
        for (uint256 i; i < 2; ++i) {
            token = tokens[i];
            Limit limit = Limit.wrap(_limit(totals[i], 0, 0));
            assertEq(sessions.getAmountLeft(address(account), _id(), address(token), limit, 0), left[i]);
            _assertRefused(
                _sessionOp(_single(_transfer(payee, left[i] + 1)), _proof(i)),
                _exceeded(address(token), left[i] + 1, left[i])
            );
        }
        assertEq(sessions.getSession(address(account), _id()).gasSpent, amounts.length * OP_COST);
    }

    function test_leavesForOneTokenShareItsTotalUnlessTheirPeriodsDiffer() public {
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        leaves[1] = _tokenLeaf(_limit(30, 0, 0));
        leaves[2] = _tokenLeaf(_limit(UNLIMITED, 5, 1 days));
        _enable();
        _send(_sessionOp(_both(_transfer(payee, 5), _transfer(payee, 20)), bytes.concat(_proof(2), _proof(1))));
        _assertRefused(_pay(81), _exceeded(address(token), 81, 80));
        _send(_pay(80));
        _assertRefused(_sessionOp(_single(_transfer(payee, 1)), _proof(1)), _exceeded(address(token), 1, 0));
        _assertRefused(_sessionOp(_single(_transfer(payee, 1)), _proof(2)), _exceeded(address(token), 1, 0));
    }

    function test_gasNeverSpillsOutOfItsField() public {
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        _send(_pay(1));
        PackedUserOperation memory op = _pay(1);
        (op.accountGasLimits, op.gasFees) = (0, bytes32(uint256(1)));
        op.preVerificationGas = type(uint88).max - OP_COST;
        op = _seal(op, _proof(0), OTHER_KEY);
        bytes32 hash = entryPoint.getUserOpHash(op);
        vm.prank(address(account));
        assertEq(sessions.validateUserOp(op, hash), 0);
        _assertRefused(_pay(99), _exceeded(address(token), 99, 98));
        _assertRefused(_pay(1), _exceeded(GAS, OP_COST, 0));
    }

    function test_valueCountsOnceAcrossAllRules() public {
        nativeLimit = _limit(10, 0, 0);
        ContractCallRule.Rule memory rule = _rule(address(target), 0);
        rule.maxValue = 10;
        (leaves[0], leaves[1]) = (_nativeLeaf(), _callLeaf(rule));
        _enable();
        Execution memory paid = Execution(address(target), 6, abi.encodeCall(target.store, (1)));
        _send(_sessionOp(_both(Execution(payee, 3, ""), paid), bytes.concat(_proof(0), _proof(1))));
        _assertRefused(_sessionOp(Encode.call(payee, 2, ""), _proof(0)), _exceeded(address(0), 2, 1));
    }

    function test_periodResetsOnlyWhenItsWindowIsReached() public {
        uint256 limit = _limit(25, 10, 1 days);
        leaves[0] = _tokenLeaf(limit);
        _enable();
        _send(_pay(10));
        vm.warp(periodsStart + 1 days - 1);
        _assertRefused(_pay(1), _exceeded(address(token), 1, 0));
        claimedTime = periodsStart + 1 days;
        _assertFails(_pay(10), "AA22 expired or not due");

        // Unused periods give nothing extra, and an old one cannot be claimed.
        vm.warp(periodsStart + 5 days + 1);
        _assertFails(_pay(10), "AA22 expired or not due");
        claimedTime = 0;
        _assertRefused(_pay(11), _exceeded(address(token), 11, 10));
        _send(_pay(10));

        skip(1 days);
        assertEq(sessions.getAmountLeft(address(account), _id(), address(token), Limit.wrap(limit), 6), 5);
        _assertRefused(_pay(6), _exceeded(address(token), 6, 5));
        claimedTime = periodsStart - 1;
        _assertRefused(_pay(1), abi.encodeWithSelector(Validator.TimeBeforePeriodsStart.selector, periodsStart));
    }

    function test_shorterPeriodDoesNotResetALongerOne() public {
        leaves[0] = _tokenLeaf(_limit(UNLIMITED, 100, 1 days));
        leaves[1] = _tokenLeaf(_limit(UNLIMITED, 1, 1 hours));
        _enable();
        _send(_pay(100));
        skip(2 hours);
        _send(_sessionOp(_single(_transfer(payee, 1)), _proof(1)));
        _assertRefused(_pay(1), _exceeded(address(token), 1, 0));
    }

    function testFuzz_noClaimedTimeGivesMore(uint48 time) public {
        leaves[0] = _tokenLeaf(_limit(UNLIMITED, 10, 100));
        _enable();
        _send(_pay(10));
        claimedTime = time;
        PackedUserOperation memory op = _pay(1);
        vm.expectRevert();
        _handle(op);
    }

    function test_gasIsCappedAsMoney() public {
        gasLimit = _limit(2 * OP_COST, 0, 0);
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        _send(_pay(1));
        assertEq(sessions.getSession(address(account), _id()).gasSpent, OP_COST);

        PackedUserOperation memory op = _pay(1);
        op.preVerificationGas = 1;
        _assertRefused(_seal(op, _proof(0), OTHER_KEY), _exceeded(GAS, OP_COST + 1 gwei, OP_COST));
        // An estimate has huge limits and a stub, and must not revert.
        _assertWrongSignature(_seal(op, _proof(0), OWNER_KEY));
        op = _pay(1);
        op.gasFees = bytes32(uint256(1 gwei + 1));
        _assertRefused(_seal(op, _proof(0), OTHER_KEY), _exceeded(GAS, OP_COST + 4_000_000, OP_COST));
        _send(_pay(1));
        _assertRefused(_pay(1), _exceeded(GAS, OP_COST, 0));
    }

    function test_gasLimitHasPeriodsToo() public {
        gasLimit = _limit(2 * OP_COST, OP_COST, 1 days);
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        for (uint256 day; day < 2; ++day) {
            _send(_pay(1));
            _assertRefused(_pay(1), _exceeded(GAS, OP_COST, 0));
            skip(1 days);
        }
        _assertRefused(_pay(1), _exceeded(GAS, OP_COST, 0));
    }

    function test_namedPaymasterIsRequiredAndItsGasCounts() public {
        (paymaster, gasLimit) = (spender, _limit(OP_COST + 30 gwei, 0, 0));
        leaves[0] = _tokenLeaf(_limit(100, 0, 0));
        _enable();
        _assertRefused(_pay(1), abi.encodeWithSelector(Validator.PaymasterRequired.selector, spender));

        for (uint128 postOpGas = 21; postOpGas >= 20; --postOpGas) {
            PackedUserOperation memory op = _pay(1);
            op.paymasterAndData = abi.encodePacked(spender, uint128(10), postOpGas);
            op = _seal(op, _proof(0), OTHER_KEY);
            bytes32 hash = entryPoint.getUserOpHash(op);
            vm.prank(address(account));
            if (postOpGas == 21) vm.expectRevert(_exceeded(GAS, OP_COST + 31 gwei, OP_COST + 30 gwei));
            assertEq(sessions.validateUserOp(op, hash), 0);
        }
    }

    function test_quirkyTokensStayWithinTheLimit() public {
        for (uint8 quirk; quirk <= uint8(QuirkyToken.Quirk.FeeFromAmount); ++quirk) {
            token = _token(QuirkyToken.Quirk(quirk));
            leaves[0] = _tokenLeaf(_limit(100, 0, 0));
            _enable();
            _send(_pay(50));
            uint8[3] memory approvals = [20, 0, 30];
            for (uint256 i; i < approvals.length; ++i) {
                _send(
                    _sessionOp(
                        Encode.call(address(token), 0, abi.encodeCall(token.approve, (spender, approvals[i]))),
                        _proof(0)
                    )
                );
            }
            _assertRefused(_pay(1), _exceeded(address(token), 1, 0));
            assertEq(token.balanceOf(address(account)), 1_000_000 - 50);
            assertEq(token.allowance(address(account), spender), 30);
        }
    }
}

contract SessionLimitsV08Test is SessionLimitsTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
