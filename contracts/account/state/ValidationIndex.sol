// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {ModuleEntity} from "../../libraries/ModuleEntity.sol";
import {AccountStorage, accountStorage} from "./AccountStorage.sol";

/// @notice Lists the installed validations. Most accounts have at most one, which has a slot of its own: a set would
/// also read its length. No validation is named zero.
library ValidationIndex {
    using EnumerableSetLib for EnumerableSetLib.Bytes32Set;

    /// @dev `validation` must not be listed yet.
    function add(ModuleEntity validation) internal {
        AccountStorage storage $ = accountStorage();
        if ($.firstValidation == 0) $.firstValidation = ModuleEntity.unwrap(validation);
        else $.otherValidations.add(ModuleEntity.unwrap(validation));
    }

    function remove(ModuleEntity validation) internal {
        AccountStorage storage $ = accountStorage();
        if ($.firstValidation == ModuleEntity.unwrap(validation)) $.firstValidation = 0;
        else $.otherValidations.remove(ModuleEntity.unwrap(validation));
    }

    function values() internal view returns (bytes32[] memory all) {
        AccountStorage storage $ = accountStorage();
        bytes32[] memory others = $.otherValidations.values();
        bytes32 first = $.firstValidation;
        if (first == 0) return others;
        all = new bytes32[](others.length + 1);
        all[0] = first;
        for (uint256 i; i < others.length; ++i) {
            all[i + 1] = others[i];
        }
    }
}
