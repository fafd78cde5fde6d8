// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {OperatedPaymaster} from "./OperatedPaymaster.sol";
import {SignedOperation} from "./SignedOperation.sol";

/// @notice Pays for the operations that one of its signers approved. The operation's nonce spends the approval.
contract VerifyingPaymaster is OperatedPaymaster {
    using SignedOperation for PackedUserOperation;

    bytes32 private immutable TYPEHASH = keccak256(
        abi.encodePacked("Sponsorship(Operation operation,uint48 validAfter,uint48 validUntil)", SignedOperation.TYPE)
    );

    constructor(IEntryPoint entryPoint_, address owner_, address signer)
        OperatedPaymaster(entryPoint_, owner_, signer)
    {}

    function validatePaymasterUserOp(PackedUserOperation calldata userOp, bytes32, uint256)
        external
        view
        onlyEntryPoint
        returns (bytes memory context, uint256 validationData)
    {
        uint256 length = userOp.paymasterAndData.length;
        if (length != SignedOperation.TERMS_OFFSET) revert MalformedPaymasterData(length);
        bytes32 structHash = keccak256(abi.encode(TYPEHASH, userOp.hash(), userOp.validAfter(), userOp.validUntil()));
        return ("", _validationData(userOp, _isApproved(userOp, structHash)));
    }

    /// @dev The EntryPoint never calls it, because the context is empty.
    function postOp(PostOpMode, bytes calldata, uint256, uint256) external view onlyEntryPoint {}
}
