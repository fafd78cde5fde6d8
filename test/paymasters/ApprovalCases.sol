// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {OperatedPaymaster} from "../../contracts/paymasters/OperatedPaymaster.sol";
import {PaymasterFactory} from "../../contracts/paymasters/PaymasterFactory.sol";
import {PaymasterTest} from "./PaymasterTest.sol";

/// @notice What a signer's approval covers.
abstract contract ApprovalCases is PaymasterTest {
    uint256 private constant CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141;

    function test_sponsorPaysForAnApprovedOperation_once() public {
        PackedUserOperation memory op = _approved(_draft(_store(7)), _sponsorship());
        Result memory result = _run(op);
        assertEq(target.stored(), 7);
        assertGt(result.cost, 0);
        assertEq(entryPoint.balanceOf(address(sponsor)), 100 ether - result.cost);
        _assertFails(op, "AA25 invalid account nonce");
    }

    function testFuzz_PM1_bindsEveryFieldOfTheOperation(bool inTokens, uint8 bit) public {
        _supplyOther();
        uint256 flip = 1 << bit;
        for (uint256 field; field < 7; ++field) {
            PackedUserOperation memory op = _approved(_draft(_store(7)), inTokens ? _payment() : _sponsorship());
            assertEq(_authorizer(op), 0);
            if (field == 0) op.sender = other;
            if (field == 1) op.nonce ^= flip;
            if (field == 2) op.initCode = abi.encode(flip);
            if (field == 3) op.callData = _store(7 ^ flip);
            if (field == 4) op.accountGasLimits ^= bytes32(flip);
            if (field == 5) op.preVerificationGas ^= flip >> 1 | 1;
            if (field == 6) op.gasFees ^= bytes32(flip);
            assertEq(_authorizer(op), 1);
        }
    }

    /// @dev Every byte after the paymaster's address but the token's, which has its own test.
    function test_PM1_bindsEveryByteOfThePaymasterData() public {
        Approval[2] memory approvals = [_sponsorship(), _payment()];
        approvals[1].permit = new bytes(70);
        for (uint256 kind; kind < 2; ++kind) {
            PackedUserOperation memory op = _approved(_draft(""), approvals[kind]);
            for (uint256 i = 20; i < op.paymasterAndData.length; ++i) {
                if (i >= 129 && i < 149) continue;
                op.paymasterAndData[i] ^= 0x01;
                assertEq(_authorizer(op), 1, vm.toString(i));
                op.paymasterAndData[i] ^= 0x01;
            }
            assertEq(_authorizer(op), 0);
        }
    }

    function test_PM1_bindsTokenPaymasterAndChain() public {
        Approval memory approval = _payment();
        bytes memory signature = _sign(SIGNER_KEY, _digest(_draft(""), approval));
        approval.terms.token = deployCode("PaymasterMocks.sol:GasToken");
        _supply(approval.terms.token);
        _assertFails(_attach(_draft(""), approval, signature), "AA34 signature error");

        approval = _sponsorship();
        signature = _sign(SIGNER_KEY, _digest(_draft(""), approval));
        approval.paymaster = _create(PaymasterFactory.Kind.Verifying, "another");
        _assertFails(_attach(_draft(""), approval, signature), "AA34 signature error");

        PackedUserOperation memory op = _approved(_draft(""), _sponsorship());
        vm.chainId(5);
        assertEq(_authorizer(op), 1);
    }

    function test_PM1_bindsTheDelegate() public {
        _delegateOwner();
        _send(_approved(_draft(_store(7)), _sponsorship()));
        PackedUserOperation memory op = _approved(_draft(_store(8)), _sponsorship());
        vm.signAndAttachDelegation(address(target), OWNER_KEY);
        target.stored();
        assertEq(_authorizer(op), 1);
    }

    function test_takesTheEip7702MarkerAtAnyLength_butBindsWhatFollowsIt() public {
        _delegateOwner();
        PackedUserOperation memory op = _draft("");
        op.initCode = abi.encodePacked(bytes20(bytes2(0x7702)));
        op = _approved(op, _sponsorship());
        assertEq(_authorizer(op), 0);
        op.initCode = hex"7702";
        assertEq(_authorizer(op), 0);
        op.initCode = abi.encodePacked(bytes21(bytes2(0x7702)));
        assertEq(_authorizer(op), 1);
    }

    function test_PM1_holdsOnlyWithinItsWindow() public {
        PackedUserOperation[2] memory ops = [_approved(_draft(""), _sponsorship()), _approved(_draft(""), _payment())];
        for (uint256 i; i < 2; ++i) {
            vm.warp(1_700_000_000 - 1);
            _assertFails(ops[i], "AA32 paymaster expired or not due");
            vm.warp(1_900_000_000 + 1);
            _assertFails(ops[i], "AA32 paymaster expired or not due");
        }
    }

    function test_POL1_wrongSignatureGivesTheFailureCode_andMovesNothing() public {
        Approval[2] memory approvals = [_sponsorship(), _payment()];
        for (uint256 i; i < 2; ++i) {
            bytes32 digest = _digest(_draft(""), approvals[i]);
            (uint8 v, bytes32 r, bytes32 s) = vm.sign(SIGNER_KEY, digest);
            bytes memory mirrored = abi.encodePacked(r, CURVE_ORDER - uint256(s), 55 - v);
            bytes[3] memory signatures = [_sign(OTHER_KEY, digest), new bytes(65), mirrored];
            for (uint256 j; j < 3; ++j) {
                _assertFails(_attach(_draft(""), approvals[i], signatures[j]), "AA34 signature error");
            }
        }
        assertEq(token.balanceOf(address(account)), BALANCE);
    }

    function test_POL1_wrongSignatureCostsTheSameGas() public {
        Approval[2] memory approvals = [_sponsorship(), _payment()];
        for (uint256 i; i < 2; ++i) {
            PackedUserOperation memory right = _approved(_draft(""), approvals[i]);
            PackedUserOperation memory wrong = _attach(_draft(""), approvals[i], _sign(OTHER_KEY, "another digest"));
            // The first of each warms the storage.
            _validationGas(right);
            _validationGas(wrong);
            assertApproxEqAbs(_validationGas(wrong), _validationGas(right), 20);
        }
    }

    function test_refusesDataOfAnotherLength() public {
        PackedUserOperation[2] memory ops = [_approved(_draft(""), _sponsorship()), _approved(_draft(""), _payment())];
        for (uint256 i; i < 2; ++i) {
            bytes memory data = ops[i].paymasterAndData;
            bytes[2] memory malformed = [bytes.concat(data, hex"00"), abi.encodePacked(bytes32(data), bytes20(0))];
            for (uint256 j; j < 2; ++j) {
                // Keeps the verification gas limit, which ends at byte 36.
                (malformed[j][33], malformed[j][34], malformed[j][35]) = (data[33], data[34], data[35]);
                ops[i].paymasterAndData = malformed[j];
                _assertPaymasterRefuses(
                    _signed(ops[i], OWNER_KEY),
                    abi.encodeWithSelector(OperatedPaymaster.MalformedPaymasterData.selector, malformed[j].length)
                );
            }
        }
    }

    function _supplyOther() private {
        token.mint(other, BALANCE);
        vm.prank(other);
        token.approve(address(paymaster), BALANCE);
    }

    function _authorizer(PackedUserOperation memory op) private returns (uint160) {
        vm.prank(address(entryPoint));
        (, uint256 data) = OperatedPaymaster(address(bytes20(op.paymasterAndData))).validatePaymasterUserOp(op, 0, 1);
        return uint160(data);
    }

    function _validationGas(PackedUserOperation memory op) private returns (uint256) {
        _authorizer(op);
        return vm.lastCallGas().gasTotalUsed;
    }
}
