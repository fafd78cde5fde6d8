// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {AccountCalls, CallList} from "../libraries/AccountCalls.sol";
import {GasCost} from "../libraries/GasCost.sol";
import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";
import {PermissionHook} from "./PermissionHook.sol";

/// @notice Holds the value that a validation sends, and the gas that its operations may cost, to one total in wei.
/// @dev Install data is `abi.encode(uint32 entityId, uint128 limit, address[] sponsors)`. Everything is charged at
/// validation, so it adds up across a bundle and needs no execution hook. Nothing is given back for unused gas or a
/// failed operation.
contract NativeTokenLimit is PermissionHook {
    struct Budget {
        uint128 left;
        uint64 generation;
        bool configured;
    }

    mapping(uint32 entityId => mapping(address account => Budget)) private _budgets;
    mapping(bytes32 sponsorKey => mapping(address account => bool)) private _sponsors;

    error NativeLimitExceeded(uint256 amount, uint256 left);
    /// @notice Zero stands for no paymaster, so as a sponsor it would make the account's own gas free.
    error ZeroSponsor();

    /// @dev Over the limit it fails without reverting, and writes as it otherwise would, because bundlers estimate with
    /// huge gas limits. On chain the EntryPoint then reverts, and the write with it.
    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata userOp, bytes32)
        external
        returns (uint256)
    {
        Budget storage budget = _budgetOf(entityId);
        uint256 amount = _valueOf(userOp.callData);
        address paymaster = address(bytes20(userOp.paymasterAndData));
        // Any other paymaster may take its price from the account in tokens.
        if (paymaster == address(0) || !isSponsor(msg.sender, entityId, paymaster)) {
            amount = Math.saturatingAdd(amount, GasCost.maximum(userOp));
        }
        uint256 left = budget.left;
        budget.left = uint128(Math.saturatingSub(left, amount));
        return amount > left ? SIG_VALIDATION_FAILED : SIG_VALIDATION_SUCCESS;
    }

    function preRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata data, bytes calldata) external {
        Budget storage budget = _budgetOf(entityId);
        uint256 amount = _valueOf(data);
        if (amount > budget.left) revert NativeLimitExceeded(amount, budget.left);
        budget.left -= uint128(amount);
    }

    /// @return The wei that the entity may still spend.
    function getRemaining(address account, uint32 entityId) external view returns (uint256) {
        return _budgets[entityId][account].left;
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.native-token-limit.1.0.0";
    }

    /// @notice Whether gas that this paymaster pays is left uncounted.
    function isSponsor(address account, uint32 entityId, address paymaster) public view returns (bool) {
        return _sponsors[_sponsorKey(entityId, _budgets[entityId][account].generation, paymaster)][account];
    }

    function _configure(uint32 entityId, bytes calldata data) internal override {
        (, uint128 limit, address[] memory sponsors) = abi.decode(data, (uint32, uint128, address[]));
        Budget storage budget = _budgets[entityId][msg.sender];
        (budget.left, budget.configured) = (limit, true);
        for (uint256 i; i < sponsors.length; ++i) {
            if (sponsors[i] == address(0)) revert ZeroSponsor();
            _sponsors[_sponsorKey(entityId, budget.generation, sponsors[i])][msg.sender] = true;
        }
    }

    function _clear(uint32 entityId) internal override {
        _budgets[entityId][msg.sender] = Budget(0, _budgets[entityId][msg.sender].generation + 1, false);
    }

    function _budgetOf(uint32 entityId) private view returns (Budget storage budget) {
        budget = _budgets[entityId][msg.sender];
        if (!budget.configured) revert NotConfigured(entityId);
    }

    /// @dev Refuses every call that could move ETH unseen, or lift the limit.
    function _valueOf(bytes calldata data) private view returns (uint256 total) {
        CallList calls = AccountCalls.decode(data);
        for (uint256 i; i < calls.count(); ++i) {
            (address target, uint256 value,) = calls.callAt(i);
            ProtectedTargets.requireOrdinary(msg.sender, target);
            ProtectedTargets.requireNoModule(msg.sender, target);
            total = Math.saturatingAdd(total, value);
        }
    }

    function _sponsorKey(uint32 entityId, uint64 generation, address paymaster) private pure returns (bytes32) {
        return bytes32(abi.encodePacked(entityId, generation, paymaster));
    }
}
