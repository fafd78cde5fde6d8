// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EIP7702Utils} from "@openzeppelin/contracts/account/utils/EIP7702Utils.sol";

/// @notice What an address must be before anything is recorded about it.
library ModuleCode {
    error ModuleHasNoCode(address module);
    /// @notice The address is an EOA under EIP-7702, so its key can swap the code at any time.
    error ModuleIsDelegation(address module);

    function requireContract(address module) internal view {
        if (module.code.length == 0) revert ModuleHasNoCode(module);
        if (EIP7702Utils.fetchDelegate(module) != address(0)) revert ModuleIsDelegation(module);
    }
}
