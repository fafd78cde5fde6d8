// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC7484Registry} from "../../interfaces/IERC7484Registry.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {HAS_REGISTRY} from "../state/Settings.sol";

/// @notice Asks the account's ERC-7484 registry, if it has one. No removal ever asks.
library Attestations {
    uint256 private constant DESIGNATOR_LENGTH = 23;

    /// @param moduleTypeId ERC-7579's number. An ERC-6900 module is checked under the type that does the same job.
    function requireFor(address module, uint256 moduleTypeId) internal view {
        AccountStorage storage $ = accountStorage();
        if ($.settings.has(HAS_REGISTRY)) IERC7484Registry($.registry).check(module, moduleTypeId);
    }

    /// @dev A contract that calls directly is an executor in all but name. An EOA, whose code is at most an EIP-7702
    /// designator, is a key.
    function requireForDirectCaller(address caller) internal view {
        if (caller.code.length > DESIGNATOR_LENGTH) requireFor(caller, MODULE_TYPE_EXECUTOR);
    }
}
