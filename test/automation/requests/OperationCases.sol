// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {Status} from "../../../contracts/automation/requests/PaymentRequest.sol";
import {RequestCollection} from "../../../contracts/automation/requests/RequestCollection.sol";
import {RequestModule} from "../../../contracts/automation/requests/RequestModule.sol";
import {OpenPaymaster} from "../../hooks/PermissionTest.sol";
import {Encode} from "../../utils/Encode.sol";
import {RequestTest} from "./RequestTest.sol";

abstract contract OperationCases is RequestTest {
    /// @dev The most that an operation costs at a fee of 1 gwei.
    uint128 private constant COST = 4_000_000 gwei;

    function test_operationWithoutAFee_collectsAtNoCostToThePayer() public {
        bytes memory exec = abi.encodeCall(requests.execRequest, (payer, _grant(), 60));
        uint256 before = _wealth();
        _send(_payeeOp(Encode.call(address(requests), 0, exec), 0, 0));
        assertEq(token.balanceOf(payee), 60);
        assertEq(_wealth(), before);
    }

    function test_operation_mayBeSignedByAContractPayee() public {
        address signer = deployCode("Counterparts.sol:ContractSigner", abi.encode(payee));
        _send(_payeeOp(_chargeCall(_subscribe(signer, address(token)), AMOUNT), 0, 0));
        assertEq(token.balanceOf(signer), AMOUNT);
    }

    function test_operation_byAnyoneElse_givesTheFailureCode() public {
        uint256 id = _subscribe();
        vm.prank(payee);
        requests.setOpenCollection(payer, id, true);
        PackedUserOperation memory op = _payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei);
        _assertWrongSignature(_signed(op, OTHER_KEY));
        op.signature = "";
        _assertWrongSignature(op);
        _assertWrongSignature(_payeeOp(_chargeCall(_subscribe(other, address(token)), AMOUNT), 0, 0));
    }

    function test_operation_withAnyByteChanged_isRefused() public {
        bytes memory callData = _chargeCall(_subscribe(), AMOUNT);
        PackedUserOperation memory op = _payeeOp(callData, 0, 0);
        for (uint256 i; i < callData.length; ++i) {
            op.callData[i] ^= 0x80;
            assertFalse(_isAccepted(op), vm.toString(i));
            op.callData[i] ^= 0x80;
        }
        assertTrue(_isAccepted(op));
    }

    function test_operation_withAnythingAroundTheCall_isRefused() public {
        uint256 id = _subscribe();
        bytes memory refusal = abi.encodeWithSelector(RequestModule.NotACollection.selector);
        _assertRefused(_payeeOp("", 0, 0), refusal);
        _assertRefused(_payeeOp(bytes.concat(_chargeCall(id, 1), hex"00"), 0, 0), refusal);
        _assertRefused(_payeeOp(bytes.concat(account.executeUserOp.selector, _chargeCall(id, 1)), 0, 0), refusal);
        bytes memory wrongKind = abi.encodeCall(requests.execRequest, (payer, id, 1));
        _assertRefused(_payeeOp(Encode.call(address(requests), 0, wrongKind), 0, 0), refusal);

        PackedUserOperation memory op = _payeeOp(_chargeCall(id, 1), 0, 0);
        op.initCode = abi.encodePacked(bytes20(hex"7702"), hex"01");
        vm.expectRevert(refusal);
        vm.prank(payer);
        requests.validateUserOp(op, 0);
    }

    function test_operation_needsALiveApproval() public {
        (uint256 cancelled, uint256 lapsed) = (_subscribe(), _subscribe());
        _cancel(payer, cancelled);
        vm.prank(payer);
        requests.cancelAllRequests();
        _assertRefused(_payeeOp(_chargeCall(cancelled, 1), 0, 0), _wrongStatus(cancelled, Status.Cancelled));
        _assertRefused(_payeeOp(_chargeCall(lapsed, 1), 0, 0), _wrongStatus(lapsed, Status.Lapsed));
    }

    function test_operation_isValidOnlyWhileAPaymentIsDue() public {
        uint256 id = _subscribe();
        _send(_payeeOp(_chargeCall(id, AMOUNT), 0, 0));
        PackedUserOperation memory op = _payeeOp(_chargeCall(id, AMOUNT), 0, 0);
        vm.warp(START + PERIOD - 1);
        _assertFails(op, "AA22 expired or not due");
        vm.warp(END + 1);
        _assertFails(op, "AA22 expired or not due");
        vm.warp(START + PERIOD);
        _send(op);
        assertEq(token.balanceOf(payee), 2 * AMOUNT);
    }

    function test_gas_isRefusedByDefault_andBeyondTheAllowance() public {
        uint256 id = _subscribe();
        PackedUserOperation memory op = _payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei);
        _assertRefused(op, _overBudget(0));
        vm.expectRevert(abi.encodeWithSignature("UnknownRequest(address,uint256)", payee, id));
        vm.prank(payee);
        requests.setGasTerms(id, COST, address(0));

        _setGas(id, COST - 1, address(0));
        _assertRefused(op, _overBudget(COST - 1));
        _setGas(id, COST, address(0));
        _send(op);
        assertEq(_request(id).gasBudget.allowance, 0);
    }

    function test_gas_staysCountedWhenTheCallFails() public {
        uint256 id = _subscribe(payee, address(_token(token.QUIRK())));
        _setGas(id, COST + 1, address(0));
        _assertReverts(_payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei), abi.encodeWithSignature("Refused()"));
        assertEq(_request(id).dueAt, START);
        _assertRefused(_payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei), _overBudget(1));
    }

    function test_bundleThatRepeatsTheOperation_paysOnce_andCountsAllItsGas() public {
        uint256 id = _subscribe();
        PackedUserOperation[] memory ops = new PackedUserOperation[](2);
        (ops[0], ops[1]) = (_payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei), _payeeOp(_chargeCall(id, AMOUNT), 1, 1 gwei));
        _setGas(id, COST, address(0));
        vm.expectRevert(
            abi.encodeWithSelector(IEntryPoint.FailedOpWithRevert.selector, 1, "AA23 reverted", _overBudget(0))
        );
        entryPoint.handleOps(ops, bundler);

        _setGas(id, 2 * COST, address(0));
        entryPoint.handleOps(ops, bundler);
        assertEq(token.balanceOf(payee), AMOUNT);
        assertEq(_request(id).gasBudget.allowance, 0);
    }

    function test_prepaidGas_goesToThePayer_andIsUsedBeforeTheAllowance() public {
        uint256 id = _subscribe();
        uint256 before = _wealth();
        requests.prepayGas{value: COST - 5}(payer, id);
        assertEq(_wealth(), before + COST - 5);
        _setGas(id, 8, address(0));
        _send(_payeeOp(_chargeCall(id, AMOUNT), 0, 1 gwei));
        assertEq(_request(id).gasBudget.prepaid, 0);
        assertEq(_request(id).gasBudget.allowance, 3);

        _cancel(payer, id);
        vm.expectRevert(_wrongStatus(id, Status.Cancelled));
        requests.prepayGas{value: 1}(payer, id);
    }

    function test_paymaster_mustBeTheSponsor_whateverTheFeeOrAllowance() public {
        uint256 id = _subscribe();
        address paymaster = address(new OpenPaymaster());
        entryPoint.depositTo{value: 1 ether}(paymaster);
        PackedUserOperation memory op;
        _setGas(id, 1 ether, other);
        for (uint128 fee; fee <= 1 gwei; fee += 1 gwei) {
            op = _payeeOp(_chargeCall(id, AMOUNT), 0, fee);
            op.paymasterAndData = abi.encodePacked(paymaster, uint128(100_000), uint128(0));
            bytes4 refusal = RequestModule.PaymasterNotASponsor.selector;
            _assertRefused(_signedByPayee(op), abi.encodeWithSelector(refusal, paymaster, other));
        }

        _setGas(id, 0, paymaster);
        uint256 before = _wealth();
        _send(op);
        assertEq(_wealth(), before);
    }

    /// @dev EntryPoint 0.7 takes that address for no paymaster, and would charge the account.
    function test_operation_namingPaymasterZero_isNotSponsored() public {
        PackedUserOperation memory op = _payeeOp(_chargeCall(_subscribe(), AMOUNT), 0, 1 gwei);
        op.paymasterAndData = new bytes(52);
        _assertRefused(_signedByPayee(op), abi.encodeWithSelector(RequestModule.PaymasterNotASponsor.selector, 0, 0));
    }

    function test_operation_forTooMuch_isRefusedBeforeItCostsGas() public {
        bytes4 refusal = RequestCollection.AmountOutsideRequest.selector;
        _assertRefused(
            _payeeOp(_chargeCall(_subscribe(), AMOUNT + 1), 0, 0), abi.encodeWithSelector(refusal, AMOUNT + 1, AMOUNT)
        );
    }

    function test_payee_signsNoMessageForThePayer() public {
        _subscribe();
        assertEq(account.isValidSignature(0, abi.encodePacked(requests, _sign(PAYEE_KEY, 0))), INVALID);
    }

    /// @dev The module is asked by itself, since the account would refuse some calldata first.
    function _isAccepted(PackedUserOperation memory op) private returns (bool) {
        op.signature = _sign(PAYEE_KEY, _eip191(0));
        vm.prank(payer);
        try requests.validateUserOp(op, 0) returns (uint256 result) {
            return uint160(result) == 0;
        } catch {
            return false;
        }
    }

    function _overBudget(uint256 left) private pure returns (bytes memory) {
        return abi.encodeWithSelector(RequestModule.GasBudgetExceeded.selector, COST, left);
    }
}
