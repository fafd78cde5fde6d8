// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {PermissionHook} from "./PermissionHook.sol";

/// @notice Makes a validation's operations use one paymaster.
/// @dev Install data is `abi.encode(uint32 entityId, address paymaster)`. It does not look at the calls, so a validation
/// that may reconfigure the account or call its modules can lift the guard.
contract PaymasterGuard is PermissionHook {
    mapping(uint32 entityId => mapping(address account => address)) private _paymasters;

    error PaymasterRequired();
    /// @param used Zero if the operation has none.
    error WrongPaymaster(address used, address required);

    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata userOp, bytes32)
        external
        view
        returns (uint256)
    {
        address required = _paymasterOf(entityId);
        address used = address(bytes20(userOp.paymasterAndData));
        if (used != required) revert WrongPaymaster(used, required);
        return SIG_VALIDATION_SUCCESS;
    }

    /// @dev The sender pays for a runtime call, so there is nothing to guard.
    function preRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata, bytes calldata) external view {
        _paymasterOf(entityId);
    }

    /// @return Zero for an entity with no settings.
    function getPaymaster(address account, uint32 entityId) external view returns (address) {
        return _paymasters[entityId][account];
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.paymaster-guard.1.0.0";
    }

    function _configure(uint32 entityId, bytes calldata data) internal override {
        (, address paymaster) = abi.decode(data, (uint32, address));
        if (paymaster == address(0)) revert PaymasterRequired();
        _paymasters[entityId][msg.sender] = paymaster;
    }

    function _clear(uint32 entityId) internal override {
        delete _paymasters[entityId][msg.sender];
    }

    function _paymasterOf(uint32 entityId) private view returns (address paymaster) {
        paymaster = _paymasters[entityId][msg.sender];
        if (paymaster == address(0)) revert NotConfigured(entityId);
    }
}
