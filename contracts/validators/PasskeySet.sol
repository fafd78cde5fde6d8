// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";
import {LibBit} from "solady/src/utils/LibBit.sol";

import {WebAuthnAssertion} from "./WebAuthnAssertion.sol";

uint8 constant MAX_PASSKEYS = 16;

/// @param requiresUserVerification Whether the authenticator must check a PIN or biometric, and not only presence.
struct Passkey {
    bytes32 x;
    bytes32 y;
    bool requiresUserVerification;
}

struct PublicKey {
    bytes32 x;
    bytes32 y;
}

/// @dev Bit `i` of each mask describes `keys[i]`. A free place holds zeros, which are not on the curve, so a signature
/// is checked without reading `occupied`. A fixed array keeps every slot within ERC-7562's reach of the account's key.
struct PasskeySet {
    uint16 occupied;
    uint16 requiringVerification;
    PublicKey[MAX_PASSKEYS] keys;
}

using PasskeySetLib for PasskeySet global;

/// @notice Up to 16 passkeys, any one of which may sign. A key keeps its index for as long as it is in the set.
library PasskeySetLib {
    error KeyNotOnCurve(bytes32 x, bytes32 y);
    /// @notice The set already has this key, at `index`.
    error DuplicatePasskey(uint8 index);
    error TooManyPasskeys(uint256 limit);
    error NoSuchPasskey(uint8 index);

    /// @return index The lowest that was free.
    function add(PasskeySet storage self, Passkey memory key) internal returns (uint8 index) {
        if (!P256.isValidPublicKey(key.x, key.y)) revert KeyNotOnCurve(key.x, key.y);
        uint256 occupied = self.occupied;
        for (uint8 i; occupied >> i != 0; ++i) {
            if (self.keys[i].x == key.x && self.keys[i].y == key.y) revert DuplicatePasskey(i);
        }
        index = uint8(LibBit.ffs(~occupied));
        if (index == MAX_PASSKEYS) revert TooManyPasskeys(MAX_PASSKEYS);

        self.keys[index] = PublicKey(key.x, key.y);
        self.occupied |= _bit(index);
        if (key.requiresUserVerification) self.requiringVerification |= _bit(index);
    }

    function remove(PasskeySet storage self, uint8 index) internal {
        if (!self.has(index)) revert NoSuchPasskey(index);
        delete self.keys[index];
        self.occupied &= ~_bit(index);
        self.requiringVerification &= ~_bit(index);
    }

    /// @param signature `keyIndex(1) ‖ assertion`, in `WebAuthnAssertion`'s layout.
    function signed(PasskeySet storage self, bytes32 challenge, bytes calldata signature) internal view returns (bool) {
        if (signature.length == 0) return false;
        uint8 index = uint8(signature[0]);
        if (index >= MAX_PASSKEYS) return false;

        PublicKey storage key = self.keys[index];
        (bool valid, bool userVerified) = WebAuthnAssertion.verify(signature[1:], challenge, key.x, key.y);
        // A verified user meets either rule, which saves a slot. A stub goes on, and so pays for that slot.
        if (valid && userVerified) return true;
        return self.requiringVerification & _bit(index) == 0 && valid;
    }

    function isEmpty(PasskeySet storage self) internal view returns (bool) {
        return self.occupied == 0;
    }

    function has(PasskeySet storage self, uint8 index) internal view returns (bool) {
        return self.occupied & _bit(index) != 0;
    }

    function get(PasskeySet storage self, uint8 index) internal view returns (Passkey memory) {
        return Passkey(self.keys[index].x, self.keys[index].y, self.requiringVerification & _bit(index) != 0);
    }

    /// @return list The indexes in use, in ascending order.
    function indexes(PasskeySet storage self) internal view returns (uint8[] memory list) {
        uint256 remaining = self.occupied;
        list = new uint8[](LibBit.popCount(remaining));
        for (uint256 i; i < list.length; ++i) {
            list[i] = uint8(LibBit.ffs(remaining));
            remaining &= remaining - 1;
        }
    }

    /// @dev Zero for an index beyond the set.
    function _bit(uint8 index) private pure returns (uint16) {
        return uint16(1) << index;
    }
}
