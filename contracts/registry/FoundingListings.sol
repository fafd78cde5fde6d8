// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC6900Execution} from "../interfaces/IERC6900Account.sol";
import {ExtensionKind} from "../interfaces/IExtensionSource.sol";
import {ExtensionListings} from "./ExtensionListings.sol";
import {Label, Recipe, Version} from "./Listing.sol";

struct FoundingModules {
    address ownableValidator;
    address passkeyValidator;
    address singleSignerValidation;
    address ownershipHook;
    address sessionKeyValidator;
    address socialRecovery;
    address emailRecovery;
    address strategyModule;
    address requestModule;
    address dca;
}

/// @notice Lists Mortise's own modules under `mortise`, and leaves that name with no holder.
/// @dev Anyone may deploy the registry, so the name cannot wait for a first caller. The modules' addresses are part of
/// the creation code, and so of the registry's own address.
abstract contract FoundingListings is ExtensionListings {
    string private constant VENDOR = "mortise";

    constructor(FoundingModules memory modules) {
        _assignVendor(VENDOR, address(0));
        bytes4[] memory none;
        _found(
            "validator",
            "ownable",
            "A threshold of owners signs for the account.",
            Recipe(modules.ownableValidator, ExtensionKind.Validator, 0, 0, none)
        );
        _found(
            "validator",
            "passkey",
            "WebAuthn passkeys sign for the account.",
            Recipe(modules.passkeyValidator, ExtensionKind.Validator, 0, 0, none)
        );
        _found(
            "validator",
            "single-signer",
            "One EOA or contract signs for the account.",
            Recipe(modules.singleSignerValidation, ExtensionKind.Validation, 1, 0x07, none)
        );
        _found(
            "validator",
            "session-keys",
            "Keys with rules and spending limits.",
            Recipe(modules.sessionKeyValidator, ExtensionKind.Validator, 0, 0, none)
        );
        _found(
            "hook",
            "ownership",
            "Co-owners, with limits on what they may call.",
            Recipe(modules.ownershipHook, ExtensionKind.Validation, 1, 0x01, _executeSelectors())
        );
        _foundExecutor("recovery", "social", "Guardians sign to replace a lost key.", modules.socialRecovery);
        _foundExecutor("recovery", "email", "Guardians send emails to replace a lost key.", modules.emailRecovery);
        _foundExecutor("automation", "strategies", "Anyone runs what the account has signed.", modules.strategyModule);
        _foundExecutor("automation", "requests", "Payment requests and subscriptions.", modules.requestModule);
        _foundExecutor("automation", "dca", "Swaps a fixed amount on Uniswap in each period.", modules.dca);
    }

    function _found(string memory category, string memory name, string memory description, Recipe memory recipe)
        private
    {
        _list(Label(VENDOR, category, name, Version(1, 0, 0)), description, recipe);
    }

    function _foundExecutor(string memory category, string memory name, string memory description, address module)
        private
    {
        _found(category, name, description, Recipe(module, ExtensionKind.Executor, 0, 0, new bytes4[](0)));
    }

    function _executeSelectors() private pure returns (bytes4[] memory selectors) {
        selectors = new bytes4[](3);
        selectors[0] = IERC7579Execution.execute.selector;
        selectors[1] = IERC6900Execution.execute.selector;
        selectors[2] = IERC6900Execution.executeBatch.selector;
    }
}
