// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7484Registry} from "../../interfaces/IERC7484Registry.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {HAS_REGISTRY} from "../state/Settings.sol";

/// @notice Asks the account's ERC-7484 registry, if it has one. No removal ever asks.
library Attestations {
    /// @param moduleTypeId ERC-7579's number. An ERC-6900 module is checked under the type that does the same job.
    function requireFor(address module, uint256 moduleTypeId) internal view {
        AccountStorage storage $ = accountStorage();
        if ($.settings.has(HAS_REGISTRY)) IERC7484Registry($.registry).check(module, moduleTypeId);
    }
}
