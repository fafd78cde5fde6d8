// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {StrategyModule} from "../../../contracts/automation/strategies/StrategyModule.sol";
import {MockTrigger} from "./StrategyMocks.sol";
import {StrategyTest} from "./StrategyTest.sol";

abstract contract TriggerCases is StrategyTest {
    function testFuzz_onlyExactlyTrueMeetsATrigger(uint8 word, uint8 length, bool reverts) public {
        bytes memory reply = abi.encode(word % 3, 0);
        length = uint8(bound(length, 31, 33));
        assembly {
            mstore(reply, length)
        }
        bool met = !reverts && length == 32 && word % 3 == 1;
        (bool executed,, bytes memory returnData) =
            _run(_onTrigger(abi.encodeCall(MockTrigger.reply, (reply, reverts))));
        assertEq(executed, met);
        assertEq(target.stored(), met ? 7 : 0);
        assertEq(returnData, met ? abi.encode(8) : reply);
    }

    function test_triggerThatErrorsIsNotMetAndCostsTheAccountNothing() public {
        _limitFees(1 ether, 0);
        _charge(1 gwei);
        assertFalse(_executes(_onTrigger(abi.encodeCall(MockTrigger.burn, ()))));
        assertFalse(_executes(_onTrigger(abi.encodeCall(MockTrigger.write, ()))));
        assertFalse(_executes(_toRun(_when(_storing(7), address(0xc0de1e55), ""))));
        (bool executed,, bytes memory reply) = _run(_onTrigger(abi.encodeCall(MockTrigger.flood, ())));
        assertFalse(executed);
        assertEq(reply.length, 256);
        assertEq(address(account).balance, 100 ether);
    }

    function test_triggerIsAskedAtEachAttemptAndAnUnmetOneSpendsNoNonce() public {
        bytes memory run = _toRun(_when(_storing(7), address(target), abi.encodeCall(target.stored, ())));
        assertFalse(_executes(run));
        target.store(1);
        assertTrue(_executes(run));
        assertEq(target.stored(), 7);
    }

    function test_noGasLimitSwaysATrigger() public {
        bytes memory unmet = _onTrigger(abi.encodeCall(MockTrigger.isStarved, ()));
        bytes memory met = _onTrigger(abi.encodeCall(MockTrigger.reply, (abi.encode(true), false)));
        (, bytes memory reason) = _try(met, 0, 250_000);
        assertEq(bytes4(reason), StrategyModule.NotEnoughGasForTrigger.selector);

        for (uint256 gasLimit = 20_000; gasLimit < 450_000; gasLimit += 5000) {
            (bool succeeded, bytes memory reply) = _try(unmet, 0, gasLimit);
            if (succeeded) assertFalse(abi.decode(reply, (bool)));
            (succeeded, reply) = _try(met, 0, gasLimit);
            if (succeeded) assertTrue(abi.decode(reply, (bool)));
        }
        assertEq(target.stored(), 7);
    }

    function test_coinSentAlongGoesToTheAccountOrBack() public {
        _try(_onTrigger(abi.encodeCall(MockTrigger.isStarved, ())), 1 ether, 1_000_000);
        assertEq(keeper.balance, 1 ether);
        _try(_toRun(_storing(7)), 2 ether, 1_000_000);
        assertEq(address(account).balance, 102 ether);
        assertEq(address(module).balance, 0);
    }

    function _onTrigger(bytes memory data) private returns (bytes memory) {
        return _toRun(_when(_storing(7), deployCode("StrategyMocks.sol:MockTrigger"), data));
    }
}
