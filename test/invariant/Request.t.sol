// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {RequestHandler as Handler} from "./RequestHandler.sol";

/// forge-config: default.invariant.depth = 120
contract RequestInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("RequestHandler.sol:RequestHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](8);
        (actions[0], actions[1], actions[2]) =
        (Handler.grant.selector, Handler.disturb.selector, Handler.passTime.selector);
        for (uint256 i = 3; i < actions.length; ++i) {
            actions[i] = Handler.collect.selector;
        }
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    function invariant_noPayeeCollectsMoreThanWasApprovedForAPeriod() public view {
        handler.assertPaymentsWithinTheTerms();
    }

    function invariant_payeesOperationsCostThePayerNoMoreThanTheirBudget() public view {
        handler.assertGasWithinTheBudgets();
    }

    /// @dev Guards the invariants above against a handler whose collections all fail.
    function test_collectionsDoLand_bothWays() public {
        for (uint256 seed; seed < 100; ++seed) {
            if (seed % 5 == 0) handler.grant(seed);
            handler.collect(seed);
            handler.passTime(6 hours);
        }
        assertGt(handler.paidDirectly(), 5);
        assertGt(handler.paidByOperation(), 5);
    }
}
