// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {
    ExecutionManifest,
    ManifestExecutionFunction,
    ManifestExecutionHook
} from "../../contracts/interfaces/IERC6900Modules.sol";
import {Mock6900Hook} from "./Mock6900Hook.sol";

/// @notice Serves a public function, one for global validations and one for named validations, and hooks the first.
contract Mock6900Execution is Mock6900Hook {
    bytes4 public constant INTERFACE_ID = 0xfeedface;

    uint256 public count;

    function ping() external returns (uint256 calldataLength) {
        ++count;
        return msg.data.length;
    }

    function pingGlobal() external {
        ++count;
    }

    function pingNamed() external {
        ++count;
    }

    function executionManifest() external pure returns (ExecutionManifest memory manifest) {
        manifest.executionFunctions = new ManifestExecutionFunction[](3);
        manifest.executionFunctions[0] = ManifestExecutionFunction(this.ping.selector, true, false);
        manifest.executionFunctions[1] = ManifestExecutionFunction(this.pingGlobal.selector, false, true);
        manifest.executionFunctions[2] = ManifestExecutionFunction(this.pingNamed.selector, false, false);
        manifest.executionHooks = new ManifestExecutionHook[](1);
        manifest.executionHooks[0] = ManifestExecutionHook(this.ping.selector, 7, true, true);
        manifest.interfaceIds = new bytes4[](1);
        manifest.interfaceIds[0] = INTERFACE_ID;
    }
}
