// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579ModuleConfig, MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

/// @notice Lets a validator ask an account whether it is in use there. An account that cannot answer counts as a no.
library AccountProbe {
    function usesAsErc7579Validator(address account) internal view returns (bool) {
        bytes memory question =
            abi.encodeCall(IERC7579ModuleConfig.isModuleInstalled, (MODULE_TYPE_VALIDATOR, address(this), ""));
        (bool answered, bytes32 answer,) = LowLevelCall.staticcallReturn64Bytes(account, question);
        return answered && LowLevelCall.returnDataSize() == 32 && uint256(answer) == 1;
    }
}
