// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

/// @notice The least that an ERC-7579 peer needs to check an owner: one storage read and one `ecrecover`.
/// @dev It keeps a validator's features out of the peers' figures. Install data is the owner's 20 bytes.
contract MinimalValidator {
    mapping(address account => address) private _owners;

    function onInstall(bytes calldata data) external {
        _owners[msg.sender] = address(bytes20(data));
    }

    function onUninstall(bytes calldata) external {
        delete _owners[msg.sender];
    }

    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external view returns (uint256) {
        address signer = ECDSA.recoverCalldata(ECDSA.toEthSignedMessageHash(userOpHash), userOp.signature);
        return signer == _owners[msg.sender] ? 0 : 1;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 1;
    }
}
