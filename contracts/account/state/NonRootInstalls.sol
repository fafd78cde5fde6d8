// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";

/// @notice Notes that something other than a root has asked, in this transaction, to install an executor.
/// @dev Calldata does not show whether an executor is a recovery module, and one that was asked early could change its
/// answer later. The note only ever takes a right away, so it lends nothing to the next operation of a bundle.
library NonRootInstalls {
    using TransientSlot for bytes32;
    using TransientSlot for TransientSlot.BooleanSlot;

    bytes32 private constant SLOT = keccak256("mortise.account.non-root-install");

    function note() internal {
        SLOT.asBoolean().tstore(true);
    }

    function isNoted() internal view returns (bool) {
        return SLOT.asBoolean().tload();
    }
}
