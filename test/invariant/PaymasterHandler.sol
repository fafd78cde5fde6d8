// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

import {GasToken} from "../paymasters/PaymasterMocks.sol";
import {PaymasterTest} from "../paymasters/PaymasterTest.sol";
import {Encode} from "../utils/Encode.sol";

/// @notice Bundles of token-paid operations, among refund faults, claims and withdrawals. A token unit is one wei.
contract PaymasterHandler is PaymasterTest {
    uint256 private withdrawn;

    function operate(uint256 seed) external {
        vm.fee(seed % 2 gwei);
        token.mint(address(account), 1 ether);
        vm.prank(address(account));
        token.approve(address(paymaster), 1 ether);

        PackedUserOperation[] memory ops = new PackedUserOperation[](1 + seed % 3);
        for (uint256 i; i < ops.length; ++i) {
            ops[i] = _randomOperation(uint256(keccak256(abi.encode(seed, i))), i);
        }
        entryPoint.handleOps(ops, bundler);
    }

    function setFault(uint8 fault) external {
        token.setFault(GasToken.Fault(fault % 6));
    }

    function claim() external {
        if (paymaster.refundOwed(address(token), address(account)) == 0) return;
        token.setFault(GasToken.Fault.None);
        vm.prank(address(account));
        paymaster.claimRefund(address(token), address(account));
    }

    function withdraw() external {
        token.setFault(GasToken.Fault.None);
        uint256 amount = paymaster.earnings(address(token));
        vm.prank(operator);
        paymaster.withdrawEarnings(address(token), operator, amount);
        withdrawn += amount;
    }

    function assertNoLoss() external view {
        uint256 owed = paymaster.refundOwed(address(token), address(account));
        uint256 held = token.balanceOf(address(paymaster));
        assertEq(paymaster.totalRefundsOwed(address(token)), owed);
        assertEq(paymaster.earnings(address(token)), held - owed);
        assertGe(held - owed + withdrawn + entryPoint.balanceOf(address(paymaster)), 100 ether);
    }

    function _randomOperation(uint256 seed, uint256 position) private view returns (PackedUserOperation memory op) {
        uint256 rest = token.balanceOf(address(account)) - 0.5 ether;
        bytes[4] memory calls = [
            _burn((seed >> 8) % 200_000, false),
            _burn((seed >> 8) % 200_000, true),
            Encode.call(address(token), 0, abi.encodeCall(IERC20.transfer, (other, rest))),
            Encode.call(address(token), 0, abi.encodeCall(IERC20.approve, (address(paymaster), 0)))
        ];
        op = _draft(calls[seed % 4]);
        op.nonce += position;
        op.accountGasLimits = bytes32(uint256(VERIFICATION_LIMIT) << 128 | (seed >> 40) % 1_000_000);
        op.gasFees = bytes32((seed >> 80) % 2 gwei << 128 | 2 gwei);
        Approval memory approval = _payment();
        approval.postOpLimit += uint128((seed >> 120) % 2 * ((seed >> 128) % 500_000));
        return _approved(op, approval);
    }
}

contract PaymasterHandlerV08 is PaymasterHandler {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
