// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {EmailRecoveryTest} from "../recovery/email/EmailRecoveryTest.sol";
import {EmailRecoveryHandler as Handler} from "./EmailRecoveryHandler.sol";

/// forge-config: default.invariant.runs = 12
/// forge-config: default.invariant.depth = 100
contract EmailRecoveryInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("EmailRecoveryHandler.sol:EmailRecoveryHandler"));
        handler.start(_setting());

        bytes4[] memory actions = new bytes4[](1);
        actions[0] = Handler.act.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    function invariant_ownerNeverChangesWithoutTheThresholdAndTheDelay() public view {
        handler.assertRightfulOwner();
    }

    /// @dev Guards the invariant above against a handler whose recoveries all fail.
    function test_recoveriesDoLand() public {
        for (uint256 seed; seed < 100; ++seed) {
            handler.act(seed);
        }
        assertGt(handler.recoveries(), 1);
    }

    function _setting() internal pure virtual returns (EmailRecoveryTest.Setting) {
        return EmailRecoveryTest.Setting.Universal;
    }
}

/// forge-config: default.invariant.runs = 6
/// forge-config: default.invariant.depth = 100
contract SafeEmailRecoveryInvariantTest is EmailRecoveryInvariantTest {
    function _setting() internal pure override returns (EmailRecoveryTest.Setting) {
        return EmailRecoveryTest.Setting.Safe;
    }
}
