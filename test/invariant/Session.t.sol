// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {SessionHandler as Handler} from "./SessionHandler.sol";

contract SessionInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("SessionHandler.sol:SessionHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](4);
        (actions[0], actions[1], actions[2]) =
        (Handler.attempt.selector, Handler.attempt.selector, Handler.attempt.selector);
        actions[3] = Handler.passTime.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 200
    function invariant_accountNeverLosesMoreThanTheGrant() public view {
        handler.assertWithinTheGrant();
    }

    /// @dev Guards the invariant above against a handler whose operations all fail.
    function test_thiefsOperationsDoLand() public {
        for (uint256 seed; seed < 40; ++seed) {
            handler.attempt(seed);
            handler.passTime(6 hours);
        }
        assertGt(handler.landed(), 5);
    }
}
