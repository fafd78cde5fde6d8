// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ExtensionKind} from "../../contracts/interfaces/IExtensionSource.sol";
import {ExtensionRegistry} from "../../contracts/registry/ExtensionRegistry.sol";
import {Label, Recipe, Version} from "../../contracts/registry/Listing.sol";
import {MockHandler} from "../mocks/MockHandler.sol";
import {AccountTest} from "../utils/AccountTest.sol";

/// @notice The shipped registry, and a mock module of each kind to list in it.
abstract contract RegistryTest is AccountTest {
    uint256 internal constant KINDS = 7;
    address internal constant ALICE = address(0xa000);
    address internal constant BOB = address(0xb000);
    address internal constant CAROL = address(0xc000);

    ExtensionRegistry internal registry;
    mapping(ExtensionKind => address) internal modules;
    uint32 private listed;

    function setUp() public virtual override {
        super.setUp();
        registry = ExtensionRegistry(deployed.extensionRegistry);
        string[KINDS] memory names = [
            "MockValidator",
            "MockExecutor",
            "MockHandler",
            "MockHook",
            "Mock6900Validation",
            "Mock6900Execution",
            "Mock6900Hook"
        ];
        for (uint256 i; i < KINDS; ++i) {
            modules[ExtensionKind(i)] = _mock(names[i]);
        }
    }

    function _recipe(ExtensionKind kind) internal view returns (Recipe memory recipe) {
        (recipe.module, recipe.kind) = (modules[kind], kind);
        if (kind == ExtensionKind.Handler) {
            recipe.selectors = new bytes4[](2);
            (recipe.selectors[0], recipe.selectors[1]) = (MockHandler.bump.selector, MockHandler.whoCalled.selector);
        } else if (kind == ExtensionKind.Validation) {
            (recipe.entityId, recipe.flags, recipe.selectors) = (5, 0x01, new bytes4[](1));
            recipe.selectors[0] = 0xb61d27f6;
        } else if (kind == ExtensionKind.AccountHook) {
            (recipe.entityId, recipe.flags) = (9, 0x06);
        }
    }

    function _label(string memory vendor, uint32 patch) internal pure returns (Label memory) {
        return Label(vendor, "tools", "thing", Version(1, 2, patch));
    }

    function _list(Recipe memory recipe) internal returns (bytes32) {
        return registry.list(_label("acme", ++listed), "A thing.", recipe);
    }

    function _attest(address attester, address module, uint256 moduleType, uint48 expiresAt) internal {
        uint256[] memory types = new uint256[](1);
        types[0] = moduleType;
        vm.prank(attester);
        registry.attest(module, types, expiresAt, "ipfs://audit");
    }

    function _revoke(address attester, address module) internal {
        vm.prank(attester);
        registry.revoke(module);
    }

    function _three(address a, address b, address c) internal pure returns (address[] memory all) {
        all = new address[](3);
        (all[0], all[1], all[2]) = (a, b, c);
    }

    function _installCall(bytes32 id) internal view returns (bytes memory) {
        return abi.encodeCall(account.installExtension, (address(registry), id, "hello"));
    }

    function _uninstallCall(bytes32 id) internal view returns (bytes memory) {
        return abi.encodeCall(account.uninstallExtension, (address(registry), id, "bye"));
    }

    function _configuration() internal view returns (bytes32) {
        return keccak256(abi.encode(account.getConfiguration()));
    }
}
