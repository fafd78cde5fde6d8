// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

import {IERC6900Module} from "../interfaces/IERC6900Modules.sol";

/// @notice Asks an address what kind of module it is. No answer counts as a no.
/// @dev A Mortise account never passes: no module may give it `isModuleType` or ERC-6900's module interface.
library ModuleTypes {
    function isErc7579(address module, uint256 moduleTypeId) internal view returns (bool) {
        return answersYes(module, abi.encodeCall(IERC7579Module.isModuleType, (moduleTypeId)));
    }

    /// @dev The standard obliges a module to declare only this interface, not the one for its role.
    function isErc6900(address module) internal view returns (bool) {
        return answersYes(module, abi.encodeCall(IERC165.supportsInterface, (type(IERC6900Module).interfaceId)));
    }

    function answersYes(address target, bytes memory question) internal view returns (bool) {
        (bool answered, bytes32 answer,) = LowLevelCall.staticcallReturn64Bytes(target, question);
        return answered && LowLevelCall.returnDataSize() == 32 && uint256(answer) == 1;
    }
}
