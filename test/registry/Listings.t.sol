// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    ExecutionManifest,
    IERC6900ExecutionModule,
    ManifestExecutionFunction
} from "../../contracts/interfaces/IERC6900Modules.sol";
import {Extension, ExtensionKind as Kind} from "../../contracts/interfaces/IExtensionSource.sol";
import {ExtensionListings} from "../../contracts/registry/ExtensionListings.sol";
import {Labels} from "../../contracts/registry/Labels.sol";
import {Label, Listing, Recipe, Version} from "../../contracts/registry/Listing.sol";
import {ModuleCode} from "../../contracts/registry/ModuleCode.sol";
import {Recipes} from "../../contracts/registry/Recipes.sol";
import {VendorNames} from "../../contracts/registry/VendorNames.sol";
import {RegistryTest} from "./RegistryTest.sol";

contract ListingsTest is RegistryTest {
    function test_installsEachOfOurExecutorsByItsPath() public {
        string[5] memory paths =
            ["recovery/social", "recovery/email", "automation/strategies", "automation/requests", "automation/dca"];
        address[5] memory executors = [
            deployed.socialRecovery,
            deployed.emailRecovery,
            deployed.strategyModule,
            deployed.requestModule,
            deployed.dca
        ];
        for (uint256 i; i < paths.length; ++i) {
            bytes32 id = keccak256(bytes(string.concat("mortise/", paths[i], "/1.0.0")));
            _call(owner, abi.encodeCall(account.installExtension, (address(registry), id, "")));
            assertTrue(account.isModuleEnabled(executors[i]), paths[i]);
        }
    }

    function test_foundingModulesAreListedUnderANameThatNobodyHolds() public {
        assertEq(registry.getExtension(keccak256("mortise/validator/ownable/1.0.0")).module, deployed.ownableValidator);
        assertEq(registry.getExtension(keccak256("mortise/validator/passkey/1.0.0")).module, deployed.passkeyValidator);
        Extension memory single = registry.getExtension(keccak256("mortise/validator/single-signer/1.0.0"));
        assertEq(
            abi.encode(single.module, single.entityId, single.flags), abi.encode(deployed.singleSignerValidation, 1, 7)
        );
        Extension memory hook = registry.getExtension(keccak256("mortise/hook/ownership/1.0.0"));
        assertEq(abi.encode(hook.module, hook.flags, hook.selectors.length), abi.encode(deployed.ownershipHook, 1, 3));

        _assertNotHolder("mortise", ALICE);
        _assertNotHolder("mortise", CREATE2_FACTORY);
        _assertNotHolder("mortise", address(0));
    }

    function testFuzz_idIsTheHashOfThePath(uint32 major, uint32 minor, uint32 patch) public {
        Label memory label = Label("a-1", "b", "c9", Version(major, minor, patch));
        string memory path = string.concat("a-1/b/c9/", vm.toString(major), ".", vm.toString(minor), ".");
        bytes32 id = registry.list(label, "Words.", _recipe(Kind.Validation));
        assertEq(id, keccak256(abi.encodePacked(path, vm.toString(patch))));
        Listing memory listing = registry.getListing(id);
        assertEq(abi.encode(listing.label), abi.encode(label));
        assertEq(listing.description, "Words.");
    }

    function test_namesHoldOnlyLowerCaseDigitsAndHyphens() public {
        for (uint256 c; c < 256; ++c) {
            string memory name = string(abi.encodePacked("a", uint8(c)));
            if ((c >= 97 && c <= 122) || (c >= 48 && c <= 57) || c == 45) registry.getExtensionId(_label(name, 0));
            else _assertBadName(name);
        }
        _assertBadName("");
        _assertBadName("abcdefghijklmnopqrstuvwxyz0123456");
        registry.getExtensionId(_label("abcdefghijklmnopqrstuvwxyz012345", 0));
    }

    function test_aVersionNeverChanges() public {
        bytes32 id = _list(_recipe(Kind.Hook));
        vm.expectRevert(abi.encodeWithSelector(ExtensionListings.ExtensionAlreadyListed.selector, id));
        registry.list(_label("acme", 1), "", _recipe(Kind.Executor));
    }

    function test_aDescriptionIsShort() public {
        vm.expectRevert(abi.encodeWithSelector(ExtensionListings.DescriptionTooLong.selector, 257, 256));
        registry.list(_label("acme", 1), string(new bytes(257)), _recipe(Kind.Hook));
    }

    function test_aVendorNameMovesOnlyInTwoSteps() public {
        _list(_recipe(Kind.Hook));
        _assertNotHolder("acme", ALICE);
        _assertNotOffered(ALICE);
        registry.offerVendor("acme", BOB);
        registry.offerVendor("acme", address(0));
        _assertNotOffered(BOB);

        registry.offerVendor("acme", ALICE);
        _assertNotHolder("acme", ALICE);
        _assertNotOffered(BOB);
        vm.prank(ALICE);
        registry.acceptVendor("acme");
        assertEq(abi.encode(registry.getVendor("acme")), abi.encode(true, ALICE, 0));
        _assertNotHolder("acme", address(this));
        vm.prank(ALICE);
        _list(_recipe(Kind.Hook));
    }

    function test_theModuleMustDeclareItsKind() public {
        for (uint256 i; i < KINDS; ++i) {
            Recipe memory recipe = _recipe(Kind(i));
            recipe.module = modules[i == 0 ? Kind.Executor : Kind.Validator];
            _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.ModuleIsNotOfKind.selector, recipe.module, i));
        }
    }

    function test_theModuleMustBeAContract() public {
        Recipe memory recipe = _recipe(Kind.Validator);
        recipe.module = other;
        _assertUnlistable(recipe, abi.encodeWithSelector(ModuleCode.ModuleHasNoCode.selector, other));
        vm.signAndAttachDelegation(modules[Kind.Validator], OTHER_KEY);
        account.entryPoint();
        _assertUnlistable(recipe, abi.encodeWithSelector(ModuleCode.ModuleIsDelegation.selector, other));
    }

    function testFuzz_flagsMustFitTheKind(uint8 kind, uint8 flags) public {
        Recipe memory recipe = _recipe(Kind(kind % KINDS));
        recipe.flags = flags;
        bool fits = flags == 0;
        if (recipe.kind == Kind.Handler) fits = flags == 0 || flags == 0xfe;
        if (recipe.kind == Kind.Validation) fits = flags < 8;
        if (recipe.kind == Kind.AccountHook) fits = flags > 0 && flags < 8;
        if (fits) assertEq(registry.getExtension(_list(recipe)).flags, flags);
        else _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.InvalidFlags.selector, recipe.kind, flags));
    }

    function test_anAccountHookNeedsAFlag() public {
        Recipe memory recipe = _recipe(Kind.AccountHook);
        recipe.flags = 0;
        _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.InvalidFlags.selector, recipe.kind, 0));
    }

    function test_unusedFieldsMustBeEmpty() public {
        for (uint256 i; i < KINDS; ++i) {
            Recipe memory recipe = _recipe(Kind(i));
            if (recipe.selectors.length == 0) {
                recipe.selectors = new bytes4[](1);
                _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.UnusedFieldSet.selector, i, "selectors"));
            }
            if (recipe.entityId == 0) {
                recipe.entityId = 1;
                _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.UnusedFieldSet.selector, i, "entityId"));
            }
        }
    }

    function test_selectorsAreFewAndDistinct() public {
        for (uint256 i = 2; i <= 4; i += 2) {
            Recipe memory recipe = _recipe(Kind(i));
            recipe.selectors = new bytes4[](0);
            _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.SelectorsRequired.selector, i));
            recipe.selectors = new bytes4[](2);
            _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.SelectorRepeated.selector, 0));
            recipe.selectors = new bytes4[](65);
            _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.TooManySelectors.selector, 65, 64));
        }
    }

    function test_theManifestIsASnapshot() public {
        Recipe memory recipe = _recipe(Kind.Execution);
        bytes memory original = abi.encode(IERC6900ExecutionModule(recipe.module).executionManifest());
        bytes32 id = _list(recipe);

        ExecutionManifest memory changed;
        bytes memory question = abi.encodeCall(IERC6900ExecutionModule.executionManifest, ());
        vm.mockCall(recipe.module, question, abi.encode(changed));
        assertEq(registry.getExtension(id).manifest, original);
        _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.ManifestMissing.selector, recipe.module));

        changed.executionFunctions = new ManifestExecutionFunction[](90);
        bytes memory large = abi.encode(changed);
        vm.mockCall(recipe.module, question, large);
        _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.ManifestTooLarge.selector, large.length, 8192));

        recipe.module = modules[Kind.Validation];
        _assertUnlistable(recipe, abi.encodeWithSelector(Recipes.ManifestMissing.selector, recipe.module));
    }

    function test_pages() public {
        (, uint256 founding) = registry.getListings(0, 0);
        bytes32[3] memory ids = [_list(_recipe(Kind.Hook)), _list(_recipe(Kind.Executor)), _list(_recipe(Kind.Hook))];
        (Listing[] memory page, uint256 total) = registry.getListings(founding + 1, type(uint256).max);
        assertEq(abi.encode(total, page.length, page[0].id, page[1].id), abi.encode(founding + 3, 2, ids[1], ids[2]));
        (page, total) = registry.getListingsByVendor("acme", 1, 1);
        assertEq(abi.encode(total, page.length, page[0].id), abi.encode(3, 1, ids[1]));
        (page, total) = registry.getListingsByModule(modules[Kind.Hook], 1, 5);
        assertEq(abi.encode(total, page.length, page[0].id), abi.encode(2, 1, ids[2]));
        (page,) = registry.getListings(type(uint256).max, 5);
        assertEq(page.length, 0);
    }

    function _assertUnlistable(Recipe memory recipe, bytes memory reason) private {
        vm.expectRevert(reason);
        registry.list(_label("acme", 0), "", recipe);
    }

    function _assertBadName(string memory name) private {
        for (uint256 i; i < 3; ++i) {
            Label memory label = Label(i == 0 ? name : "a", i == 1 ? name : "b", i == 2 ? name : "c", Version(0, 0, 0));
            vm.expectRevert(abi.encodeWithSelector(Labels.InvalidName.selector, name));
            registry.list(label, "", _recipe(Kind.Hook));
        }
    }

    function _assertNotHolder(string memory vendor, address caller) private {
        bytes memory reason = abi.encodeWithSelector(VendorNames.NotVendorHolder.selector, vendor, caller);
        vm.startPrank(caller);
        vm.expectRevert(reason);
        registry.list(_label(vendor, 99), "", _recipe(Kind.Hook));
        vm.expectRevert(reason);
        registry.offerVendor(vendor, caller);
        vm.stopPrank();
    }

    function _assertNotOffered(address caller) private {
        vm.expectRevert(abi.encodeWithSelector(VendorNames.VendorNotOffered.selector, "acme", caller));
        vm.prank(caller);
        registry.acceptVendor("acme");
    }
}
