// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {OracleHandler as Handler} from "./OracleHandler.sol";

contract OracleInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("OracleHandler.sol:OracleHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](7);
        (actions[0], actions[1]) = (Handler.deposit.selector, Handler.withdraw.selector);
        (actions[2], actions[3]) = (Handler.offer.selector, Handler.consume.selector);
        (actions[4], actions[5]) = (Handler.updateFeed.selector, Handler.changeTerms.selector);
        actions[6] = Handler.passTime.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 100
    function invariant_oracleHoldsWhatItOwesAndSellsOnlyTheNewestFreshValue() public view {
        handler.assertMatchesTheModel();
    }

    /// @dev Guards the invariant above against a handler whose purchases all fail.
    function test_salesDoHappen() public {
        for (uint8 seed; seed < 20; ++seed) {
            handler.changeTerms(seed, seed % 2 == 0);
            handler.offer(0, seed);
            handler.consume(0, 20);
            handler.updateFeed(seed, 20);
            handler.passTime(200);
        }
        assertGt(handler.sales(), 20);
        handler.assertMatchesTheModel();
    }
}
