// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Notes, until the transaction ends, what the account has agreed to do for something other than a root.
/// @dev A bundle is validated as a whole before any of it runs, so a call that was approved as harmless can reach a module
/// that an earlier operation has just installed. Installs read these notes, which give nobody a right.
library NonRootRequests {
    /// @dev An address completes the slot.
    uint256 private constant CALLS = uint256(keccak256("mortise.account.non-root")) >> 160 << 160;
    uint256 private constant INSTALL = uint256(keccak256("mortise.account.non-root-install"));

    function noteCall(address target) internal {
        uint256 slot = CALLS | uint160(target);
        assembly ("memory-safe") {
            tstore(slot, 1)
        }
    }

    function noteInstall() internal {
        uint256 slot = INSTALL;
        assembly ("memory-safe") {
            tstore(slot, 1)
        }
    }

    function hasCall(address target) internal view returns (bool) {
        return _isSet(CALLS | uint160(target));
    }

    function hasInstall() internal view returns (bool) {
        return _isSet(INSTALL);
    }

    function _isSet(uint256 slot) private view returns (bool set) {
        assembly ("memory-safe") {
            set := tload(slot)
        }
    }
}
