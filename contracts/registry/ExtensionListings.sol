// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Extension, IExtensionSource} from "../interfaces/IExtensionSource.sol";
import {Labels} from "./Labels.sol";
import {Label, Listing, Recipe} from "./Listing.sol";
import {Recipes} from "./Recipes.sol";
import {VendorNames} from "./VendorNames.sol";

/// @notice A catalogue that only grows. A listing says how to install a module, not that the module is safe.
/// @dev Each paged view returns up to `size` listings from position `start`, oldest first, and the whole list's length.
abstract contract ExtensionListings is IExtensionSource, VendorNames {
    uint256 private constant MAX_DESCRIPTION_BYTES = 256;

    mapping(bytes32 id => Listing) private _listings;
    bytes32[] private _ids;
    mapping(string vendor => bytes32[]) private _idsByVendor;
    mapping(address module => bytes32[]) private _idsByModule;

    event ExtensionListed(bytes32 indexed id, address indexed module, Label label);

    error ExtensionAlreadyListed(bytes32 id);
    error ExtensionNotListed(bytes32 id);
    error DescriptionTooLong(uint256 size, uint256 limit);

    /// @notice Lists one version for good. The first listing under a vendor name gives that name to the caller.
    function list(Label memory label, string memory description, Recipe memory recipe) external returns (bytes32 id) {
        _claimOrRequireVendor(label.vendor);
        return _list(label, description, recipe);
    }

    /// @inheritdoc IExtensionSource
    function getExtension(bytes32 id) external view returns (Extension memory) {
        return _find(id).extension;
    }

    function getListing(bytes32 id) external view returns (Listing memory) {
        return _find(id);
    }

    function getListings(uint256 start, uint256 size) external view returns (Listing[] memory page, uint256 total) {
        return _page(_ids, start, size);
    }

    function getListingsByVendor(string calldata vendor, uint256 start, uint256 size)
        external
        view
        returns (Listing[] memory page, uint256 total)
    {
        return _page(_idsByVendor[vendor], start, size);
    }

    /// @dev Any vendor can list any module, so these need not come from its author.
    function getListingsByModule(address module, uint256 start, uint256 size)
        external
        view
        returns (Listing[] memory page, uint256 total)
    {
        return _page(_idsByModule[module], start, size);
    }

    /// @return `keccak256("vendor/category/name/1.2.3")`, listed or not.
    function getExtensionId(Label memory label) external pure returns (bytes32) {
        return Labels.toId(label);
    }

    function _list(Label memory label, string memory description, Recipe memory recipe) internal returns (bytes32 id) {
        id = Labels.toId(label);
        if (_listings[id].id != 0) revert ExtensionAlreadyListed(id);
        if (bytes(description).length > MAX_DESCRIPTION_BYTES) {
            revert DescriptionTooLong(bytes(description).length, MAX_DESCRIPTION_BYTES);
        }
        // The module is only asked by staticcall, so it cannot list anything meanwhile.
        _listings[id] = Listing(id, label, description, Recipes.toExtension(recipe));
        _ids.push(id);
        _idsByVendor[label.vendor].push(id);
        _idsByModule[recipe.module].push(id);
        emit ExtensionListed(id, recipe.module, label);
    }

    function _find(bytes32 id) private view returns (Listing storage listing) {
        listing = _listings[id];
        if (listing.id == 0) revert ExtensionNotListed(id);
    }

    function _page(bytes32[] storage ids, uint256 start, uint256 size)
        private
        view
        returns (Listing[] memory page, uint256 total)
    {
        total = ids.length;
        uint256 left = start < total ? total - start : 0;
        page = new Listing[](size < left ? size : left);
        for (uint256 i; i < page.length; ++i) {
            page[i] = _listings[ids[start + i]];
        }
    }
}
