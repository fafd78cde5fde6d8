// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

/// @notice An ERC-7579 validator.
/// @dev OpenZeppelin's version takes its own copy of `PackedUserOperation`. Ours takes the EntryPoint's, as the rest of
/// the project does; the ABI is the same.
interface IERC7579Validator is IERC7579Module {
    /// @return validationData ERC-4337 validation data. A wrong signature gives 1 and does not revert.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash)
        external
        returns (uint256 validationData);

    /// @param sender Who asked the account, which is the caller here.
    /// @param hash The hash as the account received it. Binding it to the account is the validator's job.
    function isValidSignatureWithSender(address sender, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4);
}
