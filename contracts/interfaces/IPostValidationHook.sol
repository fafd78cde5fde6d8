// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IERC6900Module} from "./IERC6900Modules.sol";

/// @notice A hook that runs after every validation of a Mortise account. Neither module standard has one.
/// @dev It can narrow or refuse a result, and never turn a failure into a success. The last two revert to refuse.
interface IPostValidationHook is IERC6900Module {
    /// @param validationData The result so far.
    /// @return ERC-4337 validation data, whose authorizer must be 0 or 1.
    function postUserOpValidationHook(
        uint32 entityId,
        PackedUserOperation calldata userOp,
        bytes32 userOpHash,
        uint256 validationData
    ) external returns (uint256);

    function postRuntimeValidationHook(uint32 entityId, address sender, uint256 value, bytes calldata data) external;

    function postSignatureValidationHook(uint32 entityId, address sender, bytes32 hash, bytes4 result) external view;
}
