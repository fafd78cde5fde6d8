// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AutomationModule} from "../../../contracts/automation/AutomationModule.sol";
import {StrategyModule} from "../../../contracts/automation/strategies/StrategyModule.sol";
import {StrategyNonces as Nonces} from "../../../contracts/automation/strategies/StrategyNonces.sol";
import {
    Operation,
    StrategyTransaction,
    TriggeredStrategyTransaction
} from "../../../contracts/automation/strategies/StrategyTransactions.sol";
import {Target} from "../../mocks/Counterparts.sol";
import {EXECUTOR, VALIDATOR} from "../../utils/Encode.sol";
import {StrategyTest} from "./StrategyTest.sol";

abstract contract SignatureCases is StrategyTest {
    bytes4 private constant NOT_SIGNED = StrategyModule.InvalidStrategySignature.selector;

    function test_calledStrategyRunsOnceWithTheAccountsCoin() public {
        StrategyTransaction memory order = _storing(7);
        order.value = 1 ether;
        bytes memory run = _toRun(order);
        (bool executed, uint256 gasUsed, bytes memory returnData) = _run(run);

        assertTrue(executed);
        assertGt(gasUsed, 40_000);
        assertEq(returnData, abi.encode(8));
        assertEq(target.lastCaller(), address(account));
        assertEq(address(target).balance, 1 ether);
        assertEq(address(account).balance, 99 ether);
        _assertRunFails(run, Nonces.NonceSpent.selector);
    }

    function testFuzz_keeperCanChangeNoField(uint8 field, uint64 change) public {
        change = uint64(bound(change, 1, type(uint32).max));
        TriggeredStrategyTransaction memory order = _when(_storing(7), address(4), abi.encode(true));
        uint256 nonce = _nonce(NEVER);
        bytes memory signature = _byOwner(_digest(order, nonce));
        assertEq(module.getTriggeredStrategyTxHash(order, nonce), _digest(order, nonce));

        field %= 7;
        if (field == 0) order.operation = Operation.DelegateCall;
        if (field == 1) order.strategy = address(uint160(order.strategy) ^ change);
        if (field == 2) order.value = change;
        if (field == 3) order.strategyData = abi.encodeCall(Target.store, (7 ^ change));
        if (field == 4) order.trigger = address(uint160(4 ^ change));
        if (field == 5) order.triggerData = abi.encode(1 ^ change);
        if (field == 6) nonce ^= change;
        vm.expectPartialRevert(NOT_SIGNED);
        module.executeTriggeredStrategy(address(account), order, abi.encodePacked(nonce, signature));
    }

    function test_keeperCannotDropTheTrigger() public {
        uint256 nonce = _nonce(NEVER);
        bytes memory signature = _byOwner(_digest(_when(_storing(7), address(0), ""), nonce));
        _assertRunFails(_toRun(_storing(7), abi.encodePacked(nonce, signature)), NOT_SIGNED);
    }

    function test_signatureFailsOnAnotherChainOrAfterAChangeOfOwner() public {
        bytes memory run = _toRun(_storing(7));
        uint256 chainId = block.chainid;
        vm.chainId(chainId + 1);
        _assertRunFails(run, NOT_SIGNED);
        vm.chainId(chainId);
        vm.prank(owner);
        account.transferOwnership(other);
        _assertRunFails(run, NOT_SIGNED);
    }

    function test_signatureOverABareHashStillBindsOneAccount() public {
        address validator = deployCode("StrategyMocks.sol:BareHashValidator");
        address first = address(account);
        _install(VALIDATOR, validator, abi.encodePacked(other));
        uint256 nonce = _nonce(NEVER);
        bytes memory unordered = abi.encodePacked(nonce, validator, _sign(OTHER_KEY, _digest(_storing(7), nonce)));
        bytes memory sequential =
            abi.encodePacked(validator, _sign(OTHER_KEY, _digest(_storing(7), module.getNonce(first))));

        _use(factory.createAccount(owner, 1));
        _install(VALIDATOR, validator, abi.encodePacked(other));
        _install(EXECUTOR, address(module), "");
        _assertRunFails(_toRun(_storing(7), unordered), NOT_SIGNED);
        _assertRunFails(_toRun(_storing(7), sequential), NOT_SIGNED);

        _use(first);
        assertTrue(_executes(_toRun(_storing(7), unordered)));
        assertTrue(_executes(_toRun(_storing(7), sequential)));
    }

    function test_strategiesRunInAnyOrderUntilTheirDeadline() public {
        uint32 deadline = uint32(vm.getBlockTimestamp() + 100);
        bytes memory first = _toRun(_storing(1), _nonce(deadline));
        bytes memory second = _toRun(_storing(2), _nonce(deadline));
        bytes memory third = _toRun(_storing(3), _nonce(deadline));
        vm.warp(deadline);
        _run(third);
        _run(first);
        assertEq(target.stored(), 1);
        vm.warp(deadline + 1);
        assertEq(_reasonOf(second), abi.encodeWithSelector(Nonces.StrategyExpired.selector, deadline));
    }

    function test_sequentialNoncesNeedNoPrefixAndRunInOrder() public {
        uint256 nonce = module.getNonce(address(account));
        bytes memory first = _toRun(_storing(1), _byOwner(_digest(_storing(1), nonce)));
        bytes memory second = _toRun(_storing(2), nonce + 1);
        _assertRunFails(second, Nonces.NonceNotNext.selector);
        _run(first);
        _assertRunFails(first, NOT_SIGNED);
        _assertRunFails(_toRun(_storing(1), nonce), Nonces.NonceSpent.selector);
        _run(second);

        vm.prank(address(account));
        module.cancelStrategy(nonce + 2);
        assertEq(module.getNonce(address(account)), nonce + 3);
    }

    function test_onlyTheAccountCancelsAStrategy() public {
        uint256 nonce = _nonce(NEVER);
        vm.expectRevert(abi.encodeWithSelector(Nonces.NonceOfAnotherAccount.selector, nonce, other));
        vm.prank(other);
        module.cancelStrategy(nonce);

        vm.prank(address(account));
        module.cancelStrategy(nonce);
        _assertRunFails(_toRun(_storing(1), nonce), Nonces.NonceSpent.selector);
        assertTrue(_executes(_toRun(_storing(2))));
    }

    function test_strategyForALaterEpochCanBeCancelledAhead() public {
        uint256 nonce = _nonce(NEVER) + (1 << 64);
        _assertRunFails(_toRun(_storing(1), nonce), Nonces.NonceOfAnotherEpoch.selector);
        vm.startPrank(address(account));
        module.cancelStrategy(nonce);
        module.cancelAllStrategies();
        vm.stopPrank();
        _assertRunFails(_toRun(_storing(1), nonce), Nonces.NonceSpent.selector);
    }

    function test_cancellingAllOrReinstallingEndsEverySignature() public {
        bytes memory run = _toRun(_storing(1));
        vm.prank(address(account));
        module.cancelAllStrategies();
        _assertRunFails(run, Nonces.NonceOfAnotherEpoch.selector);

        run = _toRun(_storing(1));
        vm.prank(owner);
        account.uninstallModule(EXECUTOR, address(module), "");
        _assertRunFails(run, AutomationModule.ExecutorNotInstalled.selector);
        _install(EXECUTOR, address(module), "");
        _assertRunFails(run, Nonces.NonceOfAnotherEpoch.selector);
    }

    function test_failingStrategyRevertsWithItsReasonAndSpendsNothing() public {
        uint256 nonce = _nonce(NEVER);
        bytes memory run = _toRun(_calling(address(target), abi.encodeCall(Target.refuse, (5))), nonce);
        assertEq(_reasonOf(run), abi.encodeWithSelector(Target.Refused.selector, 5));
        assertFalse(module.isNonceSpent(nonce));
    }
}
