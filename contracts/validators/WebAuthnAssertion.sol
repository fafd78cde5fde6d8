// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {P256} from "@openzeppelin/contracts/utils/cryptography/P256.sol";
import {EfficientHashLib} from "solady/src/utils/EfficientHashLib.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {ChallengeText} from "./ChallengeText.sol";

/// @notice Verifies a WebAuthn assertion by a P-256 key. It never reverts on a wrong or malformed one.
/// @dev The layout is `r(32) ‖ s(32) ‖ typeIndex(2) ‖ challengeIndex(2) ‖ authenticatorDataLength(2) ‖
/// authenticatorData ‖ clientDataJSON`, with a low `s`. Each index is that of its field's opening quote, so the client
/// data may have any other fields, in any order.
///
/// Browsers start the client data with `{"type":"webauthn.get","challenge":"…","origin":"`. Where both indexes are zero,
/// that start is left out and rebuilt here, so the signature holds only if the authenticator signed exactly that text.
///
/// The origin, the relying party's hash and the counter are signed but not checked: the authenticator and the client
/// keep a key to its relying party, and the challenge stops replays.
///
/// OpenZeppelin's and Solady's verifiers skip the curve when the challenge differs. A stub for gas estimation always
/// has the wrong challenge, so here the curve is checked whatever the client data and the flags say.
library WebAuthnAssertion {
    uint256 private constant TYPE_INDEX_AT = 64;
    uint256 private constant CHALLENGE_INDEX_AT = 66;
    uint256 private constant AUTHENTICATOR_DATA_LENGTH_AT = 68;
    uint256 private constant HEADER_LENGTH = 70;
    /// @dev Two fields cannot start at the same place, so no whole client data has these indexes.
    bytes4 private constant NO_INDEXES = 0;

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
        uint256 clientDataAt;
        // The length has 16 bits.
        unchecked {
            clientDataAt = HEADER_LENGTH + _uint16At(assertion, AUTHENTICATOR_DATA_LENGTH_AT);
        }
        if (clientDataAt > assertion.length) return (false, false);

        (bytes32 digest, bool asked) = _readClientData(assertion, clientDataAt, challenge);
        bytes1 flags;
        (digest, flags) = _readAuthenticatorData(assertion[HEADER_LENGTH:clientDataAt], digest);
        valid = _isSigned(assertion, digest, x, y) && asked && _areAcceptable(flags);
        userVerified = flags & USER_VERIFIED != 0;
    }

    function _isSigned(bytes calldata assertion, bytes32 digest, bytes32 x, bytes32 y) private view returns (bool) {
        return P256.verify(digest, LibBytes.loadCalldata(assertion, 0), LibBytes.loadCalldata(assertion, 32), x, y);
    }

    /// @return hash That of the whole client data.
    /// @return asked Whether it has the type of an assertion, and `challenge`.
    function _readClientData(bytes calldata assertion, uint256 clientDataAt, bytes32 challenge)
        private
        view
        returns (bytes32 hash, bool asked)
    {
        bytes calldata given = assertion[clientDataAt:];
        if (bytes4(LibBytes.loadCalldata(assertion, TYPE_INDEX_AT)) == NO_INDEXES) {
            return (EfficientHashLib.sha2(_withUsualStart(given, challenge)), true);
        }
        hash = EfficientHashLib.sha2Calldata(given);
        // The closing quotes are compared too, so a longer type or challenge does not pass.
        bool isGet = _holds(given, _uint16At(assertion, TYPE_INDEX_AT), "\"type\":\"webauthn.get\"");
        asked = _holds(given, _uint16At(assertion, CHALLENGE_INDEX_AT), _challengeField(challenge)) && isGet;
    }

    /// @return digest What the key signs.
    /// @return flags None for data that is too short, which so has no user present.
    function _readAuthenticatorData(bytes calldata data, bytes32 clientDataHash)
        private
        view
        returns (bytes32 digest, bytes1 flags)
    {
        digest = EfficientHashLib.sha2(bytes.concat(data, clientDataHash));
        if (data.length >= MIN_AUTHENTICATOR_DATA_LENGTH) flags = bytes1(LibBytes.loadCalldata(data, FLAGS_AT));
    }

    function _withUsualStart(bytes calldata rest, bytes32 challenge) private pure returns (bytes memory) {
        (bytes32 head, bytes11 tail) = ChallengeText.encode(challenge);
        return abi.encodePacked("{\"type\":\"webauthn.get\",\"challenge\":\"", head, tail, "\",\"origin\":\"", rest);
    }

    function _challengeField(bytes32 challenge) private pure returns (bytes memory) {
        (bytes32 head, bytes11 tail) = ChallengeText.encode(challenge);
        return abi.encodePacked("\"challenge\":\"", head, tail, "\"");
    }

    /// @dev The slice stops at the end of the client data, so nothing unsigned beyond it can complete a match.
    function _holds(bytes calldata clientData, uint256 index, bytes memory field) private pure returns (bool) {
        bytes calldata found = LibBytes.sliceCalldata(clientData, index, index + field.length);
        return EfficientHashLib.hashCalldata(found) == keccak256(field);
    }

    /// @dev WebAuthn forbids a key that is backed up but not eligible for it.
    function _areAcceptable(bytes1 flags) private pure returns (bool) {
        return flags & USER_PRESENT != 0 && flags & (BACKUP_ELIGIBLE | BACKED_UP) != BACKED_UP;
    }

    /// @dev Unchecked. What it reads past the end cannot matter, since `verify` refuses anything shorter than a header.
    function _uint16At(bytes calldata data, uint256 offset) private pure returns (uint256) {
        return uint16(bytes2(LibBytes.loadCalldata(data, offset)));
    }
}
