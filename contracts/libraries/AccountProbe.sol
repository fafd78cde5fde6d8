// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579ModuleConfig, MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC6900AccountView, ValidationDataView} from "../interfaces/IERC6900Account.sol";
import {ModuleEntityLib} from "./ModuleEntity.sol";
import {ModuleTypes} from "./ModuleTypes.sol";

/// @notice Lets a validator ask an account whether it is in use there, so that a callback meant for another role or
/// entity cannot change a live key. An account that cannot answer counts as a no.
library AccountProbe {
    function usesAsErc7579Validator(address account) internal view returns (bool) {
        return ModuleTypes.answersYes(
            account, abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_VALIDATOR, address(this), ""))
        );
    }

    function usesAsValidation(address account, uint32 entityId) internal view returns (bool) {
        (bool answered, bytes memory reply) = account.staticcall(
            abi.encodeCall(IERC6900AccountView.getValidationData, (ModuleEntityLib.pack(address(this), entityId)))
        );
        if (!answered || reply.length == 0) return false;
        ValidationDataView memory data = abi.decode(reply, (ValidationDataView));
        return data.validationFlags != 0 || data.selectors.length != 0;
    }
}
