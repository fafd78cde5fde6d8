// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBit} from "solady/src/utils/LibBit.sol";

uint256 constant MAX_GUARDIANS = 32;

/// @dev Entries past `count` are stale, so emptying the set costs one write.
struct GuardianSet {
    uint8 count;
    uint8 threshold;
    address[MAX_GUARDIANS] members;
}

using GuardianSetLib for GuardianSet global;

/// @notice An account's guardians, in the order that they joined.
/// @dev Whoever adds or removes one must call `setThreshold` afterwards.
library GuardianSetLib {
    address private constant SENTINEL = address(1);

    /// @notice Zero, one and the account itself cannot be guardians.
    error InvalidGuardian(address guardian);
    error AlreadyGuardian(address guardian);
    error NotAGuardian(address guardian);
    error TooManyGuardians(uint256 limit);
    /// @notice `prev` must be the entry before the guardian in `getGuardians`, or `address(1)` for the first.
    error WrongPreviousGuardian(address expected);
    /// @notice The threshold must be from 1 to the number of guardians, or zero when there are none.
    error InvalidGuardianThreshold(uint256 threshold, uint256 guardianCount);

    function add(GuardianSet storage self, address account, address guardian) internal {
        if (guardian <= SENTINEL || guardian == account) revert InvalidGuardian(guardian);
        if (contains(self, guardian)) revert AlreadyGuardian(guardian);
        if (self.count == MAX_GUARDIANS) revert TooManyGuardians(MAX_GUARDIANS);
        self.members[self.count++] = guardian;
    }

    /// @dev The others keep their order, so a client may compute `prev` for several removals from one listing.
    function remove(GuardianSet storage self, address prev, address guardian) internal {
        uint256 index = _indexOf(self, guardian);
        if (index == self.count) revert NotAGuardian(guardian);
        address expected = index == 0 ? SENTINEL : self.members[index - 1];
        if (prev != expected) revert WrongPreviousGuardian(expected);

        for (uint256 count = --self.count; index < count; ++index) {
            self.members[index] = self.members[index + 1];
        }
    }

    function setThreshold(GuardianSet storage self, uint256 threshold) internal {
        uint256 count = self.count;
        if (threshold > count || (threshold == 0 && count != 0)) revert InvalidGuardianThreshold(threshold, count);
        self.threshold = uint8(threshold);
    }

    function clear(GuardianSet storage self) internal {
        (self.count, self.threshold) = (0, 0);
    }

    function contains(GuardianSet storage self, address guardian) internal view returns (bool) {
        return _indexOf(self, guardian) < self.count;
    }

    /// @notice Reverts for anyone but a guardian.
    /// @return The guardian's bit in a mask. It holds only until the set changes.
    function bitOf(GuardianSet storage self, address guardian) internal view returns (uint256) {
        uint256 index = _indexOf(self, guardian);
        if (index == self.count) revert NotAGuardian(guardian);
        return 1 << index;
    }

    /// @return guardians Those whose bit is set in `mask`.
    function select(GuardianSet storage self, uint256 mask) internal view returns (address[] memory guardians) {
        uint256 count = self.count;
        guardians = new address[](LibBit.popCount(mask & ((1 << count) - 1)));
        uint256 found;
        for (uint256 i; i < count; ++i) {
            if (mask & (1 << i) != 0) guardians[found++] = self.members[i];
        }
    }

    function list(GuardianSet storage self) internal view returns (address[] memory) {
        return select(self, type(uint256).max);
    }

    /// @return index The count of guardians if `guardian` is not among them.
    function _indexOf(GuardianSet storage self, address guardian) private view returns (uint256 index) {
        uint256 count = self.count;
        while (index < count && self.members[index] != guardian) ++index;
    }
}
