// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {MockModule} from "./MockModule.sol";

/// @notice Approves everything, so that any refusal is the account's own. It mirrors `MockValidator`.
contract Mock6900Validation is MockModule {
    mapping(address account => uint256) public validationData;

    function setValidationData(address account, uint256 data) external {
        validationData[account] = data;
    }

    function validateUserOp(uint32, PackedUserOperation calldata, bytes32) external view returns (uint256) {
        return validationData[msg.sender];
    }

    function validateRuntime(address account, uint32, address, uint256, bytes calldata, bytes calldata) external view {
        if (validationData[account] == 1) revert Misbehaved();
    }

    function validateSignature(address, uint32, address sender, bytes32 hash, bytes calldata signature)
        external
        pure
        returns (bytes4)
    {
        return keccak256(signature) == keccak256(abi.encode(sender, hash)) ? bytes4(0x1626ba7e) : bytes4(0xffffffff);
    }

    function supportsInterface(bytes4 id) external pure returns (bool) {
        return id == 0x01ffc9a7 || id == 0x46c0c1b4 || id == 0xab3e34c1;
    }
}
