// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";

/// @notice Calls `onUninstall`, which both dialects spell alike, so that nothing the module does can undo its removal.
library ModuleCleanup {
    uint256 private constant CLEANUP_GAS = 300_000;
    // The call keeps back a 64th, and the rest covers its own cost.
    uint256 private constant GAS_BEFORE_CLEANUP = CLEANUP_GAS + CLEANUP_GAS / 63 + 5000;

    /// @dev A failure counts only if the module had all its gas. Otherwise a low gas limit could skip the cleanup.
    function attempt(address module, bytes calldata data) internal returns (bool cleaned) {
        bytes memory callback = abi.encodeCall(IERC7579Module.onUninstall, (data));
        bool funded = gasleft() >= GAS_BEFORE_CLEANUP;
        (cleaned,,) = LibCall.tryCall(module, 0, CLEANUP_GAS, 0, callback);
        if (!cleaned && !funded) revert Errors.NotEnoughGasForCleanup(GAS_BEFORE_CLEANUP);
    }
}
