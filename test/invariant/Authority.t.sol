// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {AuthorityHandler as Handler} from "./AuthorityHandler.sol";

contract AuthorityInvariantTest is Test {
    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("AuthorityHandler.sol:AuthorityHandler"));
        handler.setUp();

        bytes4[] memory actions = new bytes4[](7);
        actions[0] = Handler.installModule.selector;
        actions[1] = Handler.uninstall.selector;
        actions[2] = Handler.setRoot.selector;
        actions[3] = Handler.allowDelegatecall.selector;
        actions[4] = Handler.changeOwner.selector;
        actions[5] = Handler.spend.selector;
        actions[6] = Handler.installValidation.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    /// forge-config: default.invariant.depth = 120
    function invariant_onlyGrantedAuthorityExistsAndARootRemains() public {
        handler.assertTablesMatchTheRecord();
        handler.assertARootStillWorks();
    }
}
