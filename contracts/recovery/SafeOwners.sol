// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {LibSort} from "solady/src/utils/LibSort.sol";

import {ISafe} from "../interfaces/ISafe.sol";

/// @notice Changes a Safe's owners, from one of its modules. It only ever has the Safe call itself.
library SafeOwners {
    address private constant SENTINEL = address(1);
    uint8 private constant CALL = 0;

    error NotASafeOwner(address safe, address owner);

    /// @dev New owners join before old ones leave, since a Safe can never be without one.
    function replace(ISafe safe, address[] memory ascendingOwners, uint256 threshold) internal {
        for (uint256 i; i < ascendingOwners.length; ++i) {
            if (safe.isOwner(ascendingOwners[i])) continue;
            _manage(safe, abi.encodeCall(ISafe.addOwnerWithThreshold, (ascendingOwners[i], 1)));
        }
        address[] memory current = safe.getOwners();
        address previous = SENTINEL;
        for (uint256 i; i < current.length; ++i) {
            if (LibSort.inSorted(ascendingOwners, current[i])) previous = current[i];
            else _manage(safe, abi.encodeCall(ISafe.removeOwner, (previous, current[i], 1)));
        }
        if (safe.getThreshold() != threshold) _manage(safe, abi.encodeCall(ISafe.changeThreshold, (threshold)));
    }

    function swap(ISafe safe, address oldOwner, address newOwner) internal {
        address[] memory current = safe.getOwners();
        for (uint256 i; i < current.length; ++i) {
            if (current[i] != oldOwner) continue;
            address previous = i == 0 ? SENTINEL : current[i - 1];
            return _manage(safe, abi.encodeCall(ISafe.swapOwner, (previous, oldOwner, newOwner)));
        }
        revert NotASafeOwner(address(safe), oldOwner);
    }

    function _manage(ISafe safe, bytes memory call) private {
        (bool success, bytes memory reason) = safe.execTransactionFromModuleReturnData(address(safe), 0, call, CALL);
        if (!success) LowLevelCall.bubbleRevert(reason);
    }
}
