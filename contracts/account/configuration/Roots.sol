// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountConfiguration} from "../../interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {IMortiseAccount} from "../../interfaces/IMortiseAccount.sol";
import {AccountStorage, accountStorage} from "../state/AccountStorage.sol";
import {BuiltInOwner} from "../state/BuiltInOwner.sol";

/// @notice Writes the built-in owner, and checks that somebody is left in control.
library Roots {
    /// @param newOwner Zero for none.
    function storeOwner(address newOwner) internal {
        AccountStorage storage $ = accountStorage();
        emit IAccountConfiguration.OwnershipTransferred(BuiltInOwner.current($.settings), newOwner);
        $.settings = $.settings.withOwner(newOwner);
    }

    function requireUsable(address owner) internal view {
        if (
            owner == address(0) || owner == IMortiseAccount(address(this)).entryPoint()
                || (owner == address(this) && !BuiltInOwner.isDelegatedEoa())
        ) revert Errors.UnusableOwner(owner);
    }

    function requireOne() internal view {
        AccountStorage storage $ = accountStorage();
        if ($.rootCount == 0 && BuiltInOwner.current($.settings) == address(0)) revert Errors.NoRootLeft();
    }
}
