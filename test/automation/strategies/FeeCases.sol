// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {StrategyFees as Fees} from "../../../contracts/automation/strategies/StrategyFees.sol";
import {StrategyModule} from "../../../contracts/automation/strategies/StrategyModule.sol";
import {StrategyTransaction} from "../../../contracts/automation/strategies/StrategyTransactions.sol";
import {HOOK} from "../../utils/Encode.sol";
import {MispayingAccount} from "./StrategyMocks.sol";
import {StrategyTest} from "./StrategyTest.sol";

abstract contract FeeCases is StrategyTest {
    function test_accountPaysNothingUntilItSetsACap() public {
        vm.txGasPrice(1 gwei);
        vm.fee(1 gwei);
        _charge(1 ether);
        _run(_toRun(_storing(7)));
        assertEq(address(account).balance, 100 ether);
    }

    function testFuzz_feesStayWithinTheCapAndTheKeeperComesFirst(uint56 cap, uint56 balance, uint56 fee, uint32 tip)
        public
    {
        vm.fee(10 gwei);
        vm.txGasPrice(10 gwei + uint256(tip));
        vm.deal(address(account), balance);
        _limitFees(cap, 2 gwei);
        _charge(fee);
        (, uint256 gasUsed,) = _run(_toRun(_storing(7)));

        uint256 refund = (gasUsed + 50_000) * (10 gwei + Math.min(tip, 2 gwei));
        uint256 allowed = Math.min(cap, balance);
        assertEq(module.fees(keeper), Math.min(refund, allowed));
        assertEq(module.fees(developer), Math.min(fee, allowed - module.fees(keeper)));
        assertEq(address(module).balance, module.fees(keeper) + module.fees(developer));
        assertEq(address(account).balance, balance - address(module).balance);
    }

    function test_noFeeBlocksAnExitWithTheWholeBalance() public {
        _limitFees(1 ether, 0);
        _charge(type(uint96).max);
        StrategyTransaction memory order = _storing(7);
        order.value = 100 ether - 5;
        uint256 nonce = _nonce(NEVER);
        vm.expectEmit(true, true, true, false);
        emit StrategyModule.StrategyExecuted(address(account), address(target), nonce, keeper, 0, 0, 5);
        _run(_toRun(order, nonce));
        assertEq(address(target).balance, order.value);
        assertEq(module.fees(developer), 5);
    }

    function test_refusingRecipientBlocksNobodyAndCanClaimElsewhere() public {
        address refusing = address(target);
        vm.prank(developer);
        module.updateStrategy(address(target), refusing);
        _earn(3 gwei);

        vm.startPrank(refusing);
        vm.expectRevert(abi.encodeWithSelector(Fees.PaymentRefused.selector, refusing, 3 gwei));
        module.claim();
        vm.expectRevert(Fees.RecipientRequired.selector);
        module.claimTo(address(0));
        module.claimTo(other);
        assertEq(other.balance, 3 gwei);
    }

    function test_accruedFeesStayWithWhoeverEarnedThem() public {
        _earn(3 gwei);
        vm.prank(developer);
        module.updateStrategy(address(target), other);
        _earn(4 gwei);

        vm.startPrank(developer);
        assertEq(module.claim(), 3 gwei);
        assertEq(developer.balance, 3 gwei);
        vm.expectRevert(abi.encodeWithSelector(Fees.NothingToClaim.selector, developer));
        module.claim();
        assertEq(module.fees(other), 4 gwei);
    }

    function test_hookThatRefusesTheFeeDoesNotBlockTheRun() public {
        _install(HOOK, deployCode("StrategyMocks.sol:NoPaymentsHook"), "");
        _earn(3 gwei);
        assertEq(target.stored(), 7);
        assertEq(module.fees(developer), 0);
    }

    function test_failedFeeCountsOnlyIfItHadAllItsGas() public {
        _install(HOOK, deployCode("StrategyMocks.sol:NoPaymentsHook"), "burn");
        _limitFees(1 ether, 0);
        _charge(3 gwei);
        bytes memory run = _toRun(_storing(7));
        (, bytes memory reason) = _try(run, 0, 350_000);
        assertEq(bytes4(reason), Fees.NotEnoughGasForFees.selector);
        assertTrue(_executes(run));
    }

    function testFuzz_feesAreMeasuredByBalanceChange(uint8 payment) public {
        _use(deployCode("StrategyMocks.sol:MispayingAccount"));
        MispayingAccount(address(account)).setPayment(payment);
        _earn(100);
        assertEq(module.fees(developer), Math.min(payment, 100));
    }

    function test_moduleTakesNoCoinThatItDidNotAskFor() public {
        _earn(1);
        vm.prank(address(account));
        (, bytes memory reason) = address(module).call{value: 1}("");
        assertEq(reason, abi.encodeWithSelector(Fees.UnexpectedPayment.selector, account));
    }

    function _earn(uint96 fee) private {
        _limitFees(1 ether, 0);
        _charge(fee);
        assertTrue(_executes(_toRun(_storing(7))));
    }
}
