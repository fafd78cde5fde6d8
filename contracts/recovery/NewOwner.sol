// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Passkey} from "../validators/PasskeySet.sol";

/// @notice Who gets a recovered account: `threshold` of `owners`, in any order, or else the passkey.
/// @dev The fields of the unused form are zero.
struct NewOwner {
    address[] owners;
    uint256 threshold;
    Passkey passkey;
}

using NewOwnerLib for NewOwner global;

library NewOwnerLib {
    function ofAddresses(address[] memory owners, uint256 threshold) internal pure returns (NewOwner memory newOwner) {
        (newOwner.owners, newOwner.threshold) = (owners, threshold);
    }

    function ofAddress(address owner) internal pure returns (NewOwner memory newOwner) {
        (newOwner.owners, newOwner.threshold) = (new address[](1), 1);
        newOwner.owners[0] = owner;
    }

    function ofPasskey(Passkey memory passkey) internal pure returns (NewOwner memory newOwner) {
        newOwner.passkey = passkey;
    }

    function isPasskey(NewOwner memory self) internal pure returns (bool) {
        return self.passkey.x != 0 || self.passkey.y != 0;
    }
}
