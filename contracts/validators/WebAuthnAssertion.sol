// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";
import {Base64} from "solady/src/utils/Base64.sol";
import {EfficientHashLib} from "solady/src/utils/EfficientHashLib.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

/// @notice Verifies a WebAuthn assertion by a P-256 key. It never reverts on a wrong or malformed one.
/// @dev The layout is `r(32) ‖ s(32) ‖ typeIndex(2) ‖ challengeIndex(2) ‖ authenticatorDataLength(2) ‖
/// authenticatorData ‖ clientDataJSON`, with a low `s`. Each index is that of its field's opening quote, so the client
/// data may have any other fields, in any order.
///
/// The origin, the relying party's hash and the counter are signed but not checked: the authenticator and the client
/// keep a key to its relying party, and the challenge stops replays.
///
/// OpenZeppelin's and Solady's verifiers skip the curve when the challenge differs. A stub for gas estimation always
/// has the wrong challenge, so here no check is skipped because another failed.
library WebAuthnAssertion {
    uint256 private constant TYPE_INDEX_AT = 64;
    uint256 private constant CHALLENGE_INDEX_AT = 66;
    uint256 private constant AUTHENTICATOR_DATA_LENGTH_AT = 68;
    uint256 private constant HEADER_LENGTH = 70;

    // Authenticator data starts with `rpIdHash(32) ‖ flags(1) ‖ counter(4)`.
    uint256 private constant FLAGS_AT = 32;
    uint256 private constant MIN_AUTHENTICATOR_DATA_LENGTH = 37;
    bytes1 private constant USER_PRESENT = 0x01;
    bytes1 private constant USER_VERIFIED = 0x04;
    bytes1 private constant BACKUP_ELIGIBLE = 0x08;
    bytes1 private constant BACKED_UP = 0x10;

    /// @return valid Whether the key `(x, y)` signed `challenge` with the user present.
    /// @return userVerified Whether the authenticator also verified the user. It means nothing unless `valid`.
    function verify(bytes calldata assertion, bytes32 challenge, bytes32 x, bytes32 y)
        internal
        view
        returns (bool valid, bool userVerified)
    {
        uint256 clientDataAt = HEADER_LENGTH + _uint16At(assertion, AUTHENTICATOR_DATA_LENGTH_AT);
        if (clientDataAt > assertion.length) return (false, false);

        bytes1 flags = _flagsOf(assertion[HEADER_LENGTH:clientDataAt]);
        bool asked = _asksFor(assertion, clientDataAt, challenge);
        bool signed = _isSigned(assertion, clientDataAt, x, y);
        return (_areAcceptable(flags) && asked && signed, flags & USER_VERIFIED != 0);
    }

    function _isSigned(bytes calldata assertion, uint256 clientDataAt, bytes32 x, bytes32 y)
        private
        view
        returns (bool)
    {
        bytes32 digest = EfficientHashLib.sha2Calldata(assertion[clientDataAt:]);
        digest = EfficientHashLib.sha2(bytes.concat(assertion[HEADER_LENGTH:clientDataAt], digest));
        return P256.verify(digest, LibBytes.loadCalldata(assertion, 0), LibBytes.loadCalldata(assertion, 32), x, y);
    }

    /// @dev The closing quotes are compared too, so a longer type or challenge does not pass.
    function _asksFor(bytes calldata assertion, uint256 clientDataAt, bytes32 challenge) private pure returns (bool) {
        bytes memory challengeField =
            abi.encodePacked("\"challenge\":\"", Base64.encode(bytes.concat(challenge), true, true), "\"");
        bool isGet = bytes21(_field(assertion, clientDataAt, TYPE_INDEX_AT, 21)) == "\"type\":\"webauthn.get\"";
        bytes calldata found = _field(assertion, clientDataAt, CHALLENGE_INDEX_AT, challengeField.length);
        return EfficientHashLib.hashCalldata(found) == keccak256(challengeField) && isGet;
    }

    /// @dev Data that is too short has no flags, and so no user present.
    function _flagsOf(bytes calldata authenticatorData) private pure returns (bytes1) {
        return authenticatorData.length < MIN_AUTHENTICATOR_DATA_LENGTH ? bytes1(0) : authenticatorData[FLAGS_AT];
    }

    /// @dev WebAuthn forbids a key that is backed up but not eligible for it.
    function _areAcceptable(bytes1 flags) private pure returns (bool) {
        return flags & USER_PRESENT != 0 && flags & (BACKUP_ELIGIBLE | BACKED_UP) != BACKED_UP;
    }

    /// @dev The slice stops at the end of the assertion, so nothing unsigned beyond it can complete a match.
    function _field(bytes calldata assertion, uint256 clientDataAt, uint256 indexAt, uint256 length)
        private
        pure
        returns (bytes calldata)
    {
        // No term is above 17 bits.
        unchecked {
            uint256 start = clientDataAt + _uint16At(assertion, indexAt);
            return LibBytes.sliceCalldata(assertion, start, start + length);
        }
    }

    /// @dev Unchecked. What it reads past the end cannot matter, since `verify` refuses anything shorter than a header.
    function _uint16At(bytes calldata data, uint256 offset) private pure returns (uint256) {
        return uint16(bytes2(LibBytes.loadCalldata(data, offset)));
    }
}
