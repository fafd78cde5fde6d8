// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

import {TokenCustody} from "../../contracts/paymasters/TokenCustody.sol";
import {TokenPaymaster} from "../../contracts/paymasters/TokenPaymaster.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";
import {BATCH, Encode} from "../utils/Encode.sol";
import {GasToken} from "./PaymasterMocks.sol";
import {PaymasterTest} from "./PaymasterTest.sol";

/// @notice What the token paymaster takes and gives back.
abstract contract ChargeCases is PaymasterTest {
    function testFuzz_PM3_chargeCoversTheCost_andLittleMore(uint32 work, uint32 spare, uint32 postOpSpare, uint32 fee)
        public
    {
        (work, spare) = (work % 1_000_000, spare % 3_000_000);
        Approval memory approval = _payment();
        approval.postOpLimit += postOpSpare % 1_000_000;
        PackedUserOperation memory op = _draft(_burn(work, fee % 2 == 0));
        op.accountGasLimits = bytes32(uint256(VERIFICATION_LIMIT) << 128 | (work + spare + 60_000));
        op.gasFees = bytes32(uint256(1) << 128 | 10 gwei);
        vm.fee(fee);
        approval.terms.maxCharge = uint128(_maxCost(op, approval));

        Result memory result = _run(_approved(op, approval));
        assertEq(result.succeeded, fee % 2 != 0);
        assertEq(token.balanceOf(address(account)), BALANCE - result.charge);
        assertEq(paymaster.earnings(address(token)), result.charge);
        assertGe(result.charge, result.cost);
        assertLe(result.charge, approval.terms.maxCharge);
        // The refund's unused gas, and on 0.7 a tenth of the unused validation gas.
        uint256 margin = 30_000 + (_isV08() ? 0 : 2 * VERIFICATION_LIMIT / 10);
        assertLe(result.charge - result.cost, margin * (uint256(fee) + 1));
    }

    /// @dev No slack is left in the refund's gas or, since the calls use none of theirs, in the penalty.
    function test_PM3_coversARefundThatUsesAllItsGas() public {
        token.setFault(GasToken.Fault.UsesNearlyAllGas);
        Result memory result = _run(_approved(_draft(""), _payment()));
        assertEq(paymaster.refundOwed(address(token), address(account)), 0);
        assertGe(result.charge, result.cost);
        assertLe(result.charge - result.cost, 8000 gwei);
    }

    function test_PM3_refusesToPassTheMaximum() public {
        Approval memory approval = _payment();
        uint256 needed = _maxCost(_draft(""), approval);
        approval.terms.maxCharge = uint128(needed - 1);
        _assertPaymasterRefuses(
            _approved(_draft(""), approval),
            abi.encodeWithSelector(TokenPaymaster.ChargeAboveMaximum.selector, needed, needed - 1)
        );
    }

    function test_PM3_chargeStopsAtThePrepayment() public {
        PackedUserOperation memory op = _approved(_draft(""), _payment());
        vm.startPrank(address(entryPoint));
        (bytes memory context,) = paymaster.validatePaymasterUserOp(op, 0, 1000);
        (bool settled,) = address(paymaster).call(abi.encodeWithSelector(paymaster.postOp.selector, 0, context, 999, 1));
        assertTrue(settled);
        assertEq(token.balanceOf(address(account)), BALANCE - 1000);
    }

    function test_freeGasIsRefundedInFull() public {
        PackedUserOperation memory op = _draft("");
        op.gasFees = bytes32(uint256(1 gwei));
        vm.fee(0);
        assertTrue(_run(_approved(op, _payment())).succeeded);
        assertEq(token.balanceOf(address(account)), BALANCE);
    }

    function test_PM4_isPaidWhenTheCallsEmptyBalanceAndAllowance() public {
        uint256 prepaid = _maxCost(_draft(""), _payment());
        bytes memory calls = Encode.batch(
            address(token),
            abi.encodeCall(IERC20.transfer, (other, BALANCE - prepaid)),
            address(token),
            abi.encodeCall(IERC20.approve, (address(paymaster), 0))
        );
        Result memory result = _run(_approved(_draft(Encode.execute(BATCH, calls)), _payment()));
        assertTrue(result.succeeded);
        assertGe(paymaster.earnings(address(token)), result.cost);
        assertEq(token.balanceOf(address(account)), prepaid - result.charge);
    }

    function test_PM4_refusesAPostOpLimitTooSmallToSettle() public {
        Approval memory approval = _payment();
        uint256 minimum = approval.postOpLimit--;
        _assertPaymasterRefuses(
            _approved(_draft(""), approval),
            abi.encodeWithSelector(TokenPaymaster.PostOpGasLimitTooLow.selector, minimum - 1, minimum)
        );
    }

    function testFuzz_PM4_failedRefundKeepsTheCallsAndIsOwed(uint8 fault, uint24 refundGas) public {
        token.mint(address(paymaster), 1);
        token.setFault(GasToken.Fault(1 + fault % 4));
        Approval memory approval = _payment();
        approval.terms.refundGas = refundGas % 200_000;
        approval.postOpLimit = uint128(paymaster.minPostOpGasLimit(approval.terms.refundGas));
        uint256 prepaid = _maxCost(_draft(""), approval);
        Result memory result = _run(_approved(_draft(_store(7)), approval));
        assertEq(target.stored(), 7);
        assertGe(result.charge, result.cost);
        assertEq(paymaster.refundOwed(address(token), address(account)), prepaid - result.charge);

        token.setFault(GasToken.Fault.None);
        uint256 earned = result.charge + 1;
        vm.startPrank(operator);
        vm.expectRevert(abi.encodeWithSelector(TokenCustody.ExceedsEarnings.selector, token, earned + 1, earned));
        paymaster.withdrawEarnings(address(token), operator, earned + 1);
        paymaster.withdrawEarnings(address(token), operator, earned);
        vm.startPrank(address(account));
        paymaster.claimRefund(address(token), other);
        assertEq(token.balanceOf(other), prepaid - result.charge);
        vm.expectRevert(abi.encodeWithSelector(TokenCustody.NoRefundOwed.selector, token, account));
        paymaster.claimRefund(address(token), other);
    }

    function test_ownerCannotWithdrawARunningOperationsPrepayment() public {
        vm.prank(operator);
        paymaster.transferOwnership(address(account));
        vm.prank(address(account));
        paymaster.acceptOwnership();
        bytes memory withdrawal = abi.encodeCall(TokenCustody.withdrawEarnings, (address(token), other, 1));
        _assertReverts(
            _approved(_draft(Encode.call(address(paymaster), 0, withdrawal)), _payment()),
            abi.encodeWithSelector(TokenCustody.ExceedsEarnings.selector, token, 1, 0)
        );
    }

    function test_PAY5_paymasterTakesEveryKindOfTokenOrRefusesItsFee() public {
        Approval memory approval = _payment();
        uint256 prepaid = _maxCost(_draft(""), approval);
        for (uint8 quirk; quirk <= uint8(type(QuirkyToken.Quirk).max); ++quirk) {
            address odd = approval.terms.token = deployCode("Tokens.sol:QuirkyToken", abi.encode(quirk));
            _supply(odd);
            PackedUserOperation memory op = _approved(_draft(""), approval);
            if (quirk >= uint8(QuirkyToken.Quirk.FeeFromAmount)) {
                _assertPaymasterRefuses(op, abi.encodeWithSelector(TokenCustody.InexactTransfer.selector, odd, prepaid));
                continue;
            }
            uint256 charge = _run(op).charge;
            assertEq(IERC20(odd).balanceOf(address(account)), BALANCE - charge);
            vm.prank(operator);
            paymaster.withdrawEarnings(odd, operator, charge);
            assertEq(IERC20(odd).balanceOf(operator), charge);

            deal(odd, address(account), prepaid - 1);
            _assertUnpaid(approval);
        }
        approval.terms.token = other;
        _assertUnpaid(approval);
    }

    function test_PAY5_chargeRoundsUpForSixEightAndEighteenDecimals() public {
        PackedUserOperation memory op = _draft("");
        op.gasFees = bytes32(uint256(1_234_567) << 128 | 1_234_567);
        Approval memory approval = _payment();
        uint128[4] memory rates = [uint128(3000e6), 0.04e8, 3000e18, 1];
        for (uint256 i; i < rates.length; ++i) {
            approval.terms.rate = rates[i];
            op.nonce = i;
            Result memory result = _run(_approved(op, approval));
            assertGe(result.charge * 1 ether, result.cost * rates[i]);
            assertLt((result.charge - 1) * 1 ether, (result.cost + 30_000 * 1_234_567) * rates[i]);
        }
    }

    function test_permitGivesTheAllowance_evenIfSomeoneSubmitsItFirst() public {
        _delegateOwner();
        token.mint(owner, BALANCE);
        Approval memory approval = _payment();
        _assertUnpaid(approval);

        bytes32 typeHash =
            keccak256("Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)");
        bytes32 structHash = keccak256(abi.encode(typeHash, owner, paymaster, 1 ether, 0, 1_900_000_000));
        bytes32 digest = keccak256(abi.encodePacked(hex"1901", token.DOMAIN_SEPARATOR(), structHash));
        approval.permit = bytes.concat(abi.encode(1 ether, 1_900_000_000), _sign(OWNER_KEY, digest));
        _send(_approved(_draft(""), approval));
        _send(_approved(_draft(""), approval));
        assertEq(token.allowance(owner, address(paymaster)), 1 ether - 2 * _maxCost(_draft(""), approval));
    }

    function _assertUnpaid(Approval memory approval) private {
        uint256 prepaid = _maxCost(_draft(""), approval);
        _assertPaymasterRefuses(
            _approved(_draft(""), approval),
            abi.encodeWithSelector(TokenCustody.PrepaymentFailed.selector, approval.terms.token, account, prepaid)
        );
    }
}
