// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {DkimEvidence} from "../../contracts/recovery/email/dkim/DkimVerifier.sol";

/// @notice Signs mail headers as a provider would, with real RSA. A signature with a 2048-bit key costs 8 million gas.
/// @dev The keys are for tests only. Their primes lie just under a power of two and are given here, so anyone can sign.
/// Signing calls precompiles, so do it before `vm.prank` or `vm.expectRevert`.
library MailSigner {
    struct Key {
        bytes modulus;
        bytes privateExponent;
    }

    /// @dev What PKCS #1 puts before a SHA-256 digest.
    bytes private constant DIGEST_INFO = hex"3031300d060960864801650304020105000420";

    /// @dev 2048 bits, from the primes 2^1024 - 105 and 2^1024 - 179.
    function key() internal pure returns (Key memory) {
        return
            Key(
                _number(2048, 0xffffffff_fffffee4_00000000_0000496b),
                _number(2048, 0xd3292cd6_d3292bea_eb2914d6_eb295251)
            );
    }

    /// @dev 2048 bits, from the primes 2^1024 - 1397 and 2^1024 - 3177.
    function secondKey() internal pure returns (Key memory) {
        return
            Key(
                _number(2048, 0xffffffff_ffffee22_00000000_0043b8fd),
                _number(2048, 0xd2ec2d13_d2ec1e59_95466ab9_957e45ad)
            );
    }

    /// @dev 1024 bits, from the primes 2^512 - 569 and 2^512 - 629.
    function weakKey() internal pure returns (Key memory) {
        return
            Key(
                _number(1024, 0xffffffff_fffffb52_00000000_0005760d),
                _number(1024, 0x55f3aa0c_55f3a879_6fc69039_6fc86731)
            );
    }

    /// @dev 4096 bits, from the primes 2^2048 - 1557 and 2^2048 - 2543.
    function longKey() internal pure returns (Key memory) {
        return
            Key(
                _number(4096, 0xffffffff_ffffeffc_00000000_003c6a9b),
                _number(4096, 0x0672f98d_0672f925_b0284fd7_b029d5e1)
            );
    }

    function keyHash(Key memory signer) internal pure returns (bytes32) {
        return keccak256(signer.modulus);
    }

    /// @return What `verifyEmail` takes, for a message that `key()` signed.
    function evidence(string memory from, string memory subject, string memory domain)
        internal
        view
        returns (bytes memory)
    {
        return evidence(key(), header(from, subject, domain, ""));
    }

    function evidence(Key memory signer, bytes memory signedHeader) internal view returns (bytes memory) {
        return abi.encode(DkimEvidence(signedHeader, sign(signer, signedHeader), signer.modulus));
    }

    /// @param extraFields Each ends in CRLF. A message-id here makes a second mail with the same subject.
    /// @return The bytes that DKIM hashes, under relaxed canonicalisation.
    function header(string memory from, string memory subject, string memory domain, string memory extraFields)
        internal
        pure
        returns (bytes memory)
    {
        string memory fields = string.concat("from:", from, "\r\nsubject:", subject, "\r\n", extraFields);
        return abi.encodePacked(
            fields,
            "dkim-signature:v=1; a=rsa-sha256; c=relaxed/relaxed; d=",
            domain,
            "; s=test; h=from:subject; bh=47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=; b="
        );
    }

    function sign(Key memory signer, bytes memory signedHeader) internal view returns (bytes memory) {
        bytes memory digest = bytes.concat(hex"00", DIGEST_INFO, sha256(signedHeader));
        bytes memory padding = LibBytes.repeat(hex"ff", signer.modulus.length - 2 - digest.length);
        return Math.modExp(bytes.concat(hex"0001", padding, digest), signer.privateExponent, signer.modulus);
    }

    /// @dev With such primes, each half of the modulus and of the exponent repeats four bytes up to its last four.
    /// @param pattern The repeated bytes and the last bytes of the upper half, then those of the lower half.
    function _number(uint256 bits, bytes16 pattern) private pure returns (bytes memory) {
        uint256 repeats = bits / 64 - 1;
        return bytes.concat(
            LibBytes.repeat(bytes.concat(bytes4(pattern)), repeats),
            bytes4(pattern << 32),
            LibBytes.repeat(bytes.concat(bytes4(pattern << 64)), repeats),
            bytes4(pattern << 96)
        );
    }
}
