// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ValidationConfig} from "../interfaces/IERC6900Account.sol";
import {AbiSlice} from "./AbiSlice.sol";
import {AccountDomain} from "./AccountDomain.sol";

/// @dev The arguments of `installValidation`, and the last second at which they may be used. Zero means no deadline.
struct DeferredInstall {
    ValidationConfig config;
    bytes4[] selectors;
    bytes installData;
    bytes[] hooks;
    uint48 deadline;
}

/// @notice The form in which an operation carries a signed install, and the digest that is signed.
/// @dev The install ends the operation's calldata, which the new validation's key signs, so a bundler can neither strip
/// nor swap it: `calls ‖ payload ‖ payloadLength(4) ‖ marker(8)`. The payload is
/// `abi.encode(config, selectors, installData, hooks, deadline, rootSignature)`.
library DeferredInstallLib {
    bytes8 private constant MARKER = bytes8(keccak256("mortise.deferred-install"));
    uint256 private constant TRAILER_LENGTH = 12;
    bytes32 private constant TYPEHASH = keccak256(
        "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)"
    );

    function isCarriedBy(bytes calldata callData) internal pure returns (bool) {
        return callData.length >= TRAILER_LENGTH && bytes8(callData[callData.length - 8:]) == MARKER;
    }

    function payloadOf(bytes calldata callData) internal pure returns (bytes calldata) {
        uint256 end = callData.length - TRAILER_LENGTH;
        uint256 length = uint32(bytes4(callData[end:]));
        if (length > end) revert AbiSlice.MalformedCalldata();
        return callData[end - length:end];
    }

    function read(bytes calldata payload)
        internal
        pure
        returns (DeferredInstall memory install, bytes calldata signature)
    {
        (install.config, install.selectors, install.installData, install.hooks, install.deadline) =
            abi.decode(payload, (ValidationConfig, bytes4[], bytes, bytes[], uint48));
        signature = AbiSlice.bytesAt(payload, 5);
    }

    function digest(DeferredInstall memory install, address account, uint32 nonce) internal view returns (bytes32) {
        bytes32[] memory hookHashes = new bytes32[](install.hooks.length);
        for (uint256 i; i < hookHashes.length; ++i) {
            hookHashes[i] = keccak256(install.hooks[i]);
        }
        bytes memory encoded = abi.encode(
            TYPEHASH,
            install.config,
            keccak256(abi.encodePacked(install.selectors)),
            keccak256(install.installData),
            keccak256(abi.encodePacked(hookHashes)),
            nonce,
            install.deadline
        );
        return AccountDomain.digestOf(account, keccak256(encoded));
    }
}
