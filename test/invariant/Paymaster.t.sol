// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {PaymasterHandler as Handler} from "./PaymasterHandler.sol";

contract PaymasterInvariantTest is Test {
    Handler[2] private handlers;

    function setUp() public {
        bytes4[] memory actions = new bytes4[](6);
        (actions[0], actions[1]) = (Handler.operate.selector, Handler.operate.selector);
        (actions[2], actions[3]) = (Handler.setFault.selector, Handler.setFault.selector);
        (actions[4], actions[5]) = (Handler.claim.selector, Handler.withdraw.selector);

        string[2] memory names = ["PaymasterHandler", "PaymasterHandlerV08"];
        for (uint256 i; i < 2; ++i) {
            handlers[i] = Handler(deployCode(string.concat("PaymasterHandler.sol:", names[i])));
            handlers[i].setUp();
            targetContract(address(handlers[i]));
            targetSelector(FuzzSelector(address(handlers[i]), actions));
        }
    }

    function invariant_tokenPaymasterNeverLosesValueAndHoldsWhatItOwes() public view {
        handlers[0].assertNoLoss();
        handlers[1].assertNoLoss();
    }
}
