// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Vm} from "forge-std/Vm.sol";

import {Passkey} from "../../contracts/validators/PasskeySet.sol";

uint256 constant P256_ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551;

/// @notice A browser and its authenticator, written without the validator's own libraries.
library Authenticator {
    Vm private constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
    uint256 private constant USUAL_START_LENGTH = 91;

    function passkey(uint256 key, bool requiresUserVerification) internal pure returns (Passkey memory) {
        (uint256 x, uint256 y) = VM.publicKeyP256(key);
        return Passkey(bytes32(x), bytes32(y), requiresUserVerification);
    }

    /// @return keys Those of the private keys from `first` on.
    function passkeys(uint256 first, uint256 count) internal pure returns (Passkey[] memory keys) {
        keys = new Passkey[](count);
        for (uint256 i; i < count; ++i) {
            keys[i] = passkey(first + i, false);
        }
    }

    function data(bytes1 flags) internal pure returns (bytes memory) {
        return abi.encodePacked(sha256("example.org"), flags, uint32(0));
    }

    function base64Url(bytes memory challenge) internal pure returns (string memory) {
        return VM.replace(VM.toBase64URL(challenge), "=", "");
    }

    /// @dev Templates write JSON's quotes as `'`, and the challenge as `$`.
    function fill(string memory template, bytes32 challenge) internal pure returns (string memory) {
        return VM.replace(VM.replace(template, "'", "\""), "$", base64Url(bytes.concat(challenge)));
    }

    function clientData(bytes32 challenge) internal pure returns (string memory) {
        return
            fill(
                "{'type':'webauthn.get','challenge':'$','origin':'https://example.org','crossOrigin':false}", challenge
            );
    }

    /// @dev In the short layout, as the SDK sends a browser's answer.
    function sign(uint256 key, uint8 index, bytes32 challenge) internal pure returns (bytes memory) {
        return signShort(key, index, data(0x05), clientData(challenge));
    }

    /// @dev Leaves out as many bytes of `json` as the usual start has, whatever they are.
    function signShort(uint256 key, uint8 index, bytes memory authenticatorData, string memory json)
        internal
        pure
        returns (bytes memory)
    {
        bytes memory rs = _signLowS(key, sha256(bytes.concat(authenticatorData, sha256(bytes(json)))));
        bytes memory rest = new bytes(bytes(json).length - USUAL_START_LENGTH);
        for (uint256 i; i < rest.length; ++i) {
            rest[i] = bytes(json)[USUAL_START_LENGTH + i];
        }
        return abi.encodePacked(index, rs, uint32(0), uint16(authenticatorData.length), authenticatorData, rest);
    }

    /// @dev In the general layout.
    function sign(uint256 key, uint8 index, bytes memory authenticatorData, string memory json)
        internal
        pure
        returns (bytes memory)
    {
        bytes memory rs = _signLowS(key, sha256(bytes.concat(authenticatorData, sha256(bytes(json)))));
        bytes memory indexes =
            abi.encodePacked(uint16(VM.indexOf(json, "\"type\"")), uint16(VM.indexOf(json, "\"challenge\"")));
        return abi.encodePacked(index, rs, indexes, uint16(authenticatorData.length), authenticatorData, json);
    }

    function _signLowS(uint256 key, bytes32 digest) private pure returns (bytes memory) {
        (bytes32 r, bytes32 s) = VM.signP256(key, digest);
        return abi.encode(r, uint256(s) > P256_ORDER / 2 ? P256_ORDER - uint256(s) : uint256(s));
    }
}
