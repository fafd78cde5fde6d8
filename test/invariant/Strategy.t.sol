// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {StrategyHandler as Handler} from "./StrategyHandler.sol";

contract StrategyInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("StrategyHandler.sol:StrategyHandler"));
        handler.setUp();

        // Signing and running are named more than once, so that they happen most.
        bytes4[] memory actions = new bytes4[](10);
        (actions[0], actions[1]) = (Handler.sign.selector, Handler.sign.selector);
        (actions[2], actions[3]) = (Handler.attempt.selector, Handler.attempt.selector);
        (actions[4], actions[5]) = (Handler.attempt.selector, Handler.flipTrigger.selector);
        (actions[6], actions[7]) = (Handler.changeTerms.selector, Handler.cancel.selector);
        (actions[8], actions[9]) = (Handler.endEpoch.selector, Handler.claim.selector);
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 150
    function invariant_moduleHoldsExactlyWhatItOwesAndFeesStayWithinTheCap() public view {
        handler.assertBooksBalance();
    }

    /// @dev Guards the invariant above against a handler whose runs all fail or are free.
    function test_runsDoEarnFees() public {
        handler.changeTerms(0.01 ether, 0.02 ether, 0.05 ether, 1);
        handler.sign(2, 1);
        handler.attempt(0, 1 gwei, 0);
        handler.claim(1);
        assertEq(handler.charged(), 0.01 ether);
        handler.assertBooksBalance();
    }
}
