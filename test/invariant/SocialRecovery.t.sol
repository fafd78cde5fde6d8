// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {SocialRecoveryHandler as Handler} from "./SocialRecoveryHandler.sol";

contract SocialRecoveryInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("SocialRecoveryHandler.sol:SocialRecoveryHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](8);
        (actions[0], actions[1]) = (Handler.confirm.selector, Handler.submit.selector);
        (actions[2], actions[3]) = (Handler.execute.selector, Handler.relay.selector);
        (actions[4], actions[5]) = (Handler.replay.selector, Handler.finalize.selector);
        (actions[6], actions[7]) = (Handler.passTime.selector, Handler.changeSettings.selector);
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 200
    function invariant_ownerChangesOnlyWithTheThresholdAndTheGracePeriod() public view {
        handler.assertMatchesTheModel();
    }

    /// @dev Guards the invariant above against a handler whose recoveries all fail.
    function test_guardiansRecoveriesDoLand() public {
        for (uint256 seed; seed < 30; ++seed) {
            handler.submit(seed, seed, true);
            handler.passTime(0);
            handler.finalize();
        }
        assertGt(handler.recoveries(), 5);
        handler.assertMatchesTheModel();
    }
}
