// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DidRegistry} from "../../contracts/registry/DidRegistry.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {Encode} from "../utils/Encode.sol";

contract DidRegistryTest is AccountTest {
    function testFuzz_anAccountSetsAndClearsOnlyItsOwn(bytes32 didHash, bytes32 othersHash) public {
        DidRegistry registry = DidRegistry(_mock("DidRegistry"));
        _send(_ownerOp(Encode.call(address(registry), 0, abi.encodeCall(registry.setDid, (didHash)))));

        vm.expectEmit(address(registry));
        emit DidRegistry.DidSet(other, othersHash);
        vm.prank(other);
        registry.setDid(othersHash);
        assertEq(registry.didOf(address(account)), didHash);
        assertEq(registry.didOf(owner), 0);

        _send(_ownerOp(Encode.call(address(registry), 0, abi.encodeCall(registry.setDid, (0)))));
        assertEq(registry.didOf(address(account)), 0);
        assertEq(registry.didOf(other), othersHash);
    }
}
