// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

import {Rule, RuleKind} from "../../contracts/hooks/CallRules.sol";
import {CoOwner} from "../../contracts/hooks/CoOwners.sol";
import {IAccountConfiguration} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {ExtensionKind} from "../../contracts/interfaces/IExtensionSource.sol";
import {AccountCalls, CallList} from "../../contracts/libraries/AccountCalls.sol";
import {ExtensionListings} from "../../contracts/registry/ExtensionListings.sol";
import {Label, Recipe, Version} from "../../contracts/registry/Listing.sol";

/// @notice Gives the docs' loose statements a place in which they compile.
abstract contract Samples {
    function _addCoOwner(IAccountConfiguration account, address registry, address token, address alice) internal {
        Rule[] memory rules = new Rule[](1);
        rules[0] = Rule(RuleKind.Function, token, IERC20.transfer.selector, 0);
        CoOwner[] memory coOwners = new CoOwner[](1);
        coOwners[0] = CoOwner(alice, rules);

        account.installExtension(registry, keccak256("mortise/hook/ownership/1.0.0"), abi.encode(uint32(1), coOwners));
    }

    function _readCalls(PackedUserOperation calldata userOp) internal view {
        CallList calls = AccountCalls.decode(userOp.callData);
        for (uint256 i; i < calls.count(); ++i) {
            (address target, uint256 value, bytes calldata data) = calls.callAt(i);
            // Refuse the account, address zero, your module and the EntryPoint, then apply your own limits.
            _check(target, value, data);
        }
    }

    function _list(
        ExtensionListings registry,
        IAccountConfiguration account,
        address validator,
        address signer,
        uint48 validUntil
    ) internal {
        bytes32 id = registry.list(
            Label("acme", "validator", "expiring-key", Version(1, 0, 0)),
            "A key that acts until a deadline.",
            Recipe(validator, ExtensionKind.Validator, 0, 0, new bytes4[](0))
        );
        account.installExtension(address(registry), id, abi.encode(signer, validUntil));
    }

    function _check(address target, uint256 value, bytes calldata data) internal view virtual;
}
