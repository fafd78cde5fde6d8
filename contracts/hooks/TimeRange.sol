// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {ValidationData} from "../libraries/ValidationData.sol";
import {PermissionHook} from "./PermissionHook.sol";

/// @notice Lets a validation act only between two times.
/// @dev Install data is `abi.encode(uint32 entityId, uint48 validAfter, uint48 validUntil)`. It does not look at the
/// calls, so a validation that may reconfigure the account or call its modules can lift the range while it is open.
contract TimeRange is PermissionHook {
    /// @dev A `validUntil` of zero means no end.
    struct Range {
        uint48 validAfter;
        uint48 validUntil;
    }

    mapping(uint32 entityId => mapping(address account => Range)) private _ranges;

    /// @notice The range does not end after it starts, or has neither a start nor an end.
    error EmptyTimeRange(uint48 validAfter, uint48 validUntil);
    error OutsideTimeRange(uint48 validAfter, uint48 validUntil);

    /// @dev ERC-7562 forbids the clock here, so the EntryPoint checks the range.
    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata, bytes32)
        external
        view
        returns (uint256)
    {
        Range memory range = _rangeOf(entityId);
        return ValidationData.between(range.validAfter, range.validUntil);
    }

    function preRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata, bytes calldata) external view {
        _requireOpen(entityId);
    }

    function preSignatureValidationHook(uint32 entityId, address, bytes32, bytes calldata) external view override {
        _requireOpen(entityId);
    }

    /// @return Zeros for an entity with no settings.
    function getTimeRange(address account, uint32 entityId) external view returns (Range memory) {
        return _ranges[entityId][account];
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.time-range.1.0.0";
    }

    function _configure(uint32 entityId, bytes calldata data) internal override {
        (, uint48 validAfter, uint48 validUntil) = abi.decode(data, (uint32, uint48, uint48));
        if (validUntil == 0 ? validAfter == 0 : validUntil <= validAfter) {
            revert EmptyTimeRange(validAfter, validUntil);
        }
        _ranges[entityId][msg.sender] = Range(validAfter, validUntil);
    }

    function _clear(uint32 entityId) internal override {
        delete _ranges[entityId][msg.sender];
    }

    function _requireOpen(uint32 entityId) private view {
        Range memory range = _rangeOf(entityId);
        if (block.timestamp < range.validAfter || (range.validUntil != 0 && block.timestamp > range.validUntil)) {
            revert OutsideTimeRange(range.validAfter, range.validUntil);
        }
    }

    function _rangeOf(uint32 entityId) private view returns (Range memory range) {
        range = _ranges[entityId][msg.sender];
        if (range.validAfter == 0 && range.validUntil == 0) revert NotConfigured(entityId);
    }
}
