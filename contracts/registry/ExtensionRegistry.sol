// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FoundingListings, FoundingModules} from "./FoundingListings.sol";
import {ModuleAttestations} from "./ModuleAttestations.sol";

/// @notice Names modules so that accounts can install them by id, and records who vouches for them (ERC-7484).
/// @dev It has no owner and no upgrade. Listings and attestations are independent: neither implies the other.
contract ExtensionRegistry is FoundingListings, ModuleAttestations {
    constructor(FoundingModules memory modules) FoundingListings(modules) {}
}
