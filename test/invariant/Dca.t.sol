// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {DcaHandler as Handler} from "./DcaHandler.sol";

contract DcaInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("DcaHandler.sol:DcaHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](8);
        (actions[0], actions[1], actions[2]) = (Handler.run.selector, Handler.run.selector, Handler.run.selector);
        (actions[3], actions[4]) = (Handler.create.selector, Handler.manage.selector);
        (actions[5], actions[6]) = (Handler.publish.selector, Handler.movePool.selector);
        actions[7] = Handler.passTime.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 100
    function invariant_PAY2_PAY4_oneAmountAndTipInAPeriodAboveTheMinimumWithNoAllowanceLeft() public view {
        handler.assertMatchesTheModel();
    }

    /// @dev Guards the invariant above against a handler whose swaps all fail.
    function test_keepersSwapsDoLand() public {
        for (uint256 i; i < 30; ++i) {
            uint256 seed = uint256(keccak256(abi.encode(i)));
            handler.create(seed);
            handler.passTime(seed);
            handler.run(seed, seed, true);
        }
        assertGt(handler.swaps(), 10);
        handler.assertMatchesTheModel();
    }
}
