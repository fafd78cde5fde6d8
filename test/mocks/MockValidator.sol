// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {MockModule} from "./MockModule.sol";

/// @notice Approves everything, so that any refusal is the account's own.
contract MockValidator is MockModule {
    mapping(address account => uint256) public validationData;

    function setValidationData(address account, uint256 data) external {
        validationData[account] = data;
    }

    function validateUserOp(PackedUserOperation calldata, bytes32) external virtual returns (uint256) {
        return validationData[msg.sender];
    }

    /// @dev Valid when the signature spells out what the account passed on.
    function isValidSignatureWithSender(address sender, bytes32 hash, bytes calldata signature)
        external
        pure
        returns (bytes4)
    {
        return keccak256(signature) == keccak256(abi.encode(sender, hash)) ? bytes4(0x1626ba7e) : bytes4(0xffffffff);
    }

    function isModuleType(uint256 moduleTypeId) external pure virtual returns (bool) {
        return moduleTypeId == 1;
    }
}
