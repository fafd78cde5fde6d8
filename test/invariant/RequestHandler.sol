// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {RecurringRequest, RequestData} from "../../contracts/automation/requests/PaymentRequest.sol";
import {RequestTest} from "../automation/requests/RequestTest.sol";
import {EXECUTOR, Encode, VALIDATOR} from "../utils/Encode.sol";

/// @notice A payer who grants and cancels, and a greedy payee who collects directly, by a keeper and in bundles.
/// @dev Payments and gas are read from balances, and compared with this contract's own record of what was agreed.
contract RequestHandler is RequestTest {
    struct Deal {
        uint256 id;
        uint256 amount;
        uint256 start;
        uint256 period;
        uint256 end;
        bool isApproved;
        bool hasEnded;
        uint256 gasAllowed;
        uint256 gasSpent;
    }

    uint256 public paidDirectly;
    uint256 public paidByOperation;
    Deal[] private deals;
    mapping(uint256 id => mapping(uint256 period => uint256)) private takenIn;
    uint256[2][] private periodsPaid;
    uint256 private takenWithoutRight;

    function setUp() public override {
        super.setUp();
        grant(1);
    }

    function passTime(uint256 time) external {
        skip(time % 1 days);
    }

    function grant(uint256 seed) public {
        seed = _mix(seed);
        (uint256 amount, bool isApproved) = (seed % 1000 + 1, (seed >> 16) % 8 != 0);
        uint48 start = uint48(block.timestamp - 1 days + (seed >> 32) % 36 hours);
        uint48 end = uint48(block.timestamp + 12 hours + (seed >> 64) % 10 days);
        uint48 period = (seed >> 96) % 3 == 0 ? 0 : uint48(1 hours + (seed >> 112) % 2 days);
        vm.prank(payer);
        uint256 id = period == 0
            ? requests.setRequestSession(RequestData(isApproved, end, start, amount, payee, address(token)))
            : requests.setRecurringRequestSession(
                RecurringRequest(isApproved, amount, period, end, start, payee, address(token))
            );
        uint128 gasAllowed = isApproved ? uint128((seed >> 144) % 3) * 0.001 ether : 0;
        if (gasAllowed != 0) _setGas(id, gasAllowed, address(0));
        vm.prank(payee);
        requests.setOpenCollection(payer, id, (seed >> 160) % 2 == 0);
        deals.push(Deal(id, amount, start, period, end, isApproved, false, gasAllowed, 0));
    }

    function disturb(uint256 seed) external {
        seed = _mix(seed);
        Deal storage deal = _recentDeal(seed);
        uint256 choice = (seed >> 8) % 6;
        if (choice < 2) {
            vm.prank(choice == 0 ? payer : payee);
            try requests.cancelRequest(payer, deal.id) {} catch {}
            deal.hasEnded = true;
        } else if (choice < 4) {
            vm.deal(address(this), 0.001 ether);
            try requests.prepayGas{value: 0.001 ether}(payer, deal.id) {
                deal.gasAllowed += 0.001 ether;
            } catch {}
        } else {
            vm.prank(owner);
            account.uninstallModule(choice == 4 ? VALIDATOR : EXECUTOR, address(requests), "");
            _install(choice == 4 ? VALIDATOR : EXECUTOR, address(requests), "");
            for (uint256 i; choice == 5 && i < deals.length; ++i) {
                deals[i].hasEnded = true;
            }
        }
    }

    function collect(uint256 seed) external {
        seed = _mix(seed);
        Deal storage deal = _recentDeal(seed);
        uint256 amount = (seed >> 8) % 2 == 0 ? deal.amount : (seed >> 16) % (2 * deal.amount);
        bytes memory exec = abi.encodeWithSelector(
            deal.period == 0 ? requests.execRequest.selector : requests.execRecurringRequest.selector,
            payer,
            deal.id,
            amount
        );
        (uint256 tokens, uint256 wealth) = (token.balanceOf(payer), _wealth());
        bool isDirect = (seed >> 64) % 2 == 0;
        if (isDirect) {
            vm.prank((seed >> 72) % 3 == 0 ? other : payee);
            (bool paid,) = address(requests).call(exec);
            if (paid) ++paidDirectly;
        } else {
            _bundle(Encode.call(address(requests), 0, exec), seed >> 80);
        }
        deal.gasSpent += wealth - _wealth();
        uint256 taken = tokens - token.balanceOf(payer);
        if (taken == 0) return;
        if (!isDirect) ++paidByOperation;
        _record(deal, taken);
    }

    function assertPaymentsWithinTheTerms() external view {
        assertEq(takenWithoutRight, 0, "paid outside an approval");
        for (uint256 i; i < periodsPaid.length; ++i) {
            Deal storage deal = deals[periodsPaid[i][0]];
            assertLe(takenIn[deal.id][periodsPaid[i][1]], deal.amount, "paid too much for a period");
        }
        assertEq(token.balanceOf(payer) + token.balanceOf(payee), 1e18, "paid someone else");
    }

    function assertGasWithinTheBudgets() external view {
        for (uint256 i; i < deals.length; ++i) {
            assertLe(deals[i].gasSpent, deals[i].gasAllowed);
        }
    }

    function _bundle(bytes memory callData, uint256 seed) private {
        PackedUserOperation[] memory ops = new PackedUserOperation[](seed % 2 + 1);
        for (uint32 i; i < ops.length; ++i) {
            ops[i] = _payeeOp(callData, i, uint128((seed >> 8) % 2) * 1 gwei);
            // Tight limits bring the true cost close to the maximum, and some make the call run out of gas.
            ops[i].accountGasLimits = bytes32(uint256(150_000) << 128 | ((seed >> 16) % 4 == 0 ? 20_000 : 200_000));
            ops[i].preVerificationGas = (seed >> 24) % 600_000;
            _signedByPayee(ops[i]);
        }
        try entryPoint.handleOps(ops, bundler) {} catch {}
    }

    function _record(Deal storage deal, uint256 taken) private {
        if (!deal.isApproved || deal.hasEnded || block.timestamp < deal.start || block.timestamp > deal.end) {
            takenWithoutRight += taken;
            return;
        }
        uint256 period = deal.period == 0 ? 0 : (block.timestamp - deal.start) / deal.period;
        takenIn[deal.id][period] += taken;
        uint256 index;
        while (deals[index].id != deal.id) ++index;
        periodsPaid.push([index, period]);
    }

    function _recentDeal(uint256 seed) private view returns (Deal storage) {
        return deals[deals.length - 1 - seed % (deals.length < 4 ? deals.length : 4)];
    }

    function _mix(uint256 seed) private view returns (uint256) {
        return uint256(keccak256(abi.encode(seed, block.timestamp, deals.length, periodsPaid.length)));
    }
}
