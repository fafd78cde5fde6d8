// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {ExtensionKind} from "../../contracts/interfaces/IExtensionSource.sol";
import {IMortiseAccount} from "../../contracts/interfaces/IMortiseAccount.sol";
import {ExtensionListings} from "../../contracts/registry/ExtensionListings.sol";
import {Label, Recipe, Version} from "../../contracts/registry/Listing.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {VALIDATOR} from "../utils/Encode.sol";
import {ExpiringKeyValidator} from "./ExpiringKeyValidator.sol";

/// @notice Runs the example of docs/writing-a-module.md.
contract ExpiringKeyValidatorTest is AccountTest {
    bytes32 private constant HASH = keccak256("a message");

    address private validator;
    uint48 private deadline;

    function setUp() public override {
        super.setUp();
        deadline = uint48(block.timestamp + 1 days);
        validator = _install(VALIDATOR, address(new ExpiringKeyValidator()), abi.encode(other, deadline));
    }

    function test_theKeyActsUntilItsDeadline() public {
        vm.warp(deadline);
        _send(_keyOp(OTHER_KEY));
        assertEq(target.stored(), 7);
        assertEq(account.isValidSignature(HASH, _message()), VALID);

        vm.warp(deadline + 1);
        _assertFails(_keyOp(OTHER_KEY), "AA22 expired or not due");
        assertEq(account.isValidSignature(HASH, _message()), INVALID);
    }

    function test_anotherKeyFails() public {
        _assertWrongSignature(_keyOp(OWNER_KEY));
    }

    function test_aMessageIsBoundToOneAccount() public {
        bytes memory signature = _message();
        _use(factory.createAccount(owner, 1));
        _install(VALIDATOR, validator, abi.encode(other, deadline));
        assertEq(account.isValidSignature(HASH, signature), INVALID);
        assertEq(account.isValidSignature(HASH, _message()), VALID);
    }

    function test_uninstallClearsTheKey() public {
        vm.prank(owner);
        account.uninstallModule(VALIDATOR, validator, "");
        (address signer,) = ExpiringKeyValidator(validator).keys(address(account));
        assertEq(signer, address(0));
    }

    function test_aKeyNeedsADeadline() public {
        IMortiseAccount second = IMortiseAccount(factory.createAccount(owner, 1));
        vm.expectRevert(abi.encodeWithSelector(ExpiringKeyValidator.InvalidKey.selector, other, 0));
        vm.prank(owner);
        second.installModule(VALIDATOR, validator, abi.encode(other, 0));
    }

    function test_itInstallsFromTheRegistry() public {
        bytes32 id = ExtensionListings(deployed.extensionRegistry)
            .list(
                Label("acme", "validator", "expiring-key", Version(1, 0, 0)),
                "A key that acts until a deadline.",
                Recipe(validator, ExtensionKind.Validator, 0, 0, new bytes4[](0))
            );
        _use(factory.createAccount(owner, 1));
        vm.prank(owner);
        account.installExtension(deployed.extensionRegistry, id, abi.encode(other, deadline));
        _send(_keyOp(OTHER_KEY));
        assertEq(target.lastCaller(), address(account));
    }

    function _keyOp(uint256 key) private view returns (PackedUserOperation memory) {
        return _signed(_op(validator, 0, _store(7)), key);
    }

    function _message() private view returns (bytes memory) {
        return abi.encodePacked(validator, _sign(OTHER_KEY, _messageDigest(address(account), HASH)));
    }
}
