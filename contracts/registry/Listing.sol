// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Extension, ExtensionKind} from "../interfaces/IExtensionSource.sol";

struct Version {
    uint32 major;
    uint32 minor;
    uint32 patch;
}

/// @notice What an extension is called. Each of the three names is 1 to 32 characters of `[a-z0-9-]`.
struct Label {
    string vendor;
    string category;
    string name;
    Version version;
}

/// @notice An `Extension` as a vendor submits it. The registry adds the manifest.
struct Recipe {
    address module;
    ExtensionKind kind;
    uint32 entityId;
    uint8 flags;
    bytes4[] selectors;
}

/// @param id `keccak256("vendor/category/name/1.2.3")`
/// @param description The vendor's own words. Nothing checks them.
struct Listing {
    bytes32 id;
    Label label;
    string description;
    Extension extension;
}
