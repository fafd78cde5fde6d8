// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {Limit, LimitLib, Usage} from "../libraries/Limit.sol";
import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";
import {PermissionHook} from "./PermissionHook.sol";

/// @param selectors None means any calldata, or none at all.
struct AllowedTarget {
    address target;
    bytes4[] selectors;
}

/// @param period In seconds. With zero, only `total` applies and `perPeriod` must be zero.
/// @param start When the first period begins. Spending before then counts towards the first period.
/// @param spenders Who may be approved.
struct TokenLimit {
    address token;
    uint112 total;
    uint112 perPeriod;
    uint32 period;
    uint48 start;
    address[] spenders;
}

/// @notice Keeps each entity's allowlist, and what it has spent of its tokens.
/// @dev Every key holds the entity's generation, so moving that on drops a list of any length.
abstract contract AllowlistStore is PermissionHook {
    uint256 internal constant MAX_TOKENS = 16;

    enum Entry {
        AnyFunction,
        Function,
        AnyTarget,
        Token,
        Spender
    }

    /// @dev The array is of fixed size so that it stays in the slots that ERC-7562 associates with the account.
    struct List {
        uint64 generation;
        uint8 tokenCount;
        bool configured;
        address[MAX_TOKENS] tokens;
    }

    struct Meter {
        bool exists;
        uint48 start;
        Limit limit;
        Usage usage;
    }

    mapping(uint32 entityId => mapping(address account => List)) internal _lists;
    mapping(bytes32 key => mapping(address account => bool)) private _entries;
    mapping(bytes32 key => mapping(address account => Meter)) private _meters;

    error TooManyTokens(uint256 count, uint256 maximum);
    error DuplicateToken(address token);
    /// @notice A limit has an amount per period without a period, or a period without an amount.
    error IncompletePeriod(address token);
    error TokenLimitExceeded(address token, uint256 amount, uint256 left);

    /// @return tokens Those that have a limit.
    function getLimitedTokens(address account, uint32 entityId) public view returns (address[] memory tokens) {
        List storage list = _lists[entityId][account];
        tokens = new address[](list.tokenCount);
        for (uint256 i; i < tokens.length; ++i) {
            tokens[i] = list.tokens[i];
        }
    }

    /// @return How much of a limited token the entity may spend now. Zero for any other token.
    function getRemaining(address account, uint32 entityId, address token) external view returns (uint256) {
        Meter storage meter = _meterOf(account, entityId, token);
        return meter.limit.left(meter.usage, _periodIndex(meter));
    }

    function _configure(uint32 entityId, bytes calldata data) internal override {
        (, AllowedTarget[] memory targets, bytes4[] memory onAnyTarget, TokenLimit[] memory limits) =
            abi.decode(data, (uint32, AllowedTarget[], bytes4[], TokenLimit[]));
        if (limits.length > MAX_TOKENS) revert TooManyTokens(limits.length, MAX_TOKENS);
        List storage list = _lists[entityId][msg.sender];
        (list.configured, list.tokenCount) = (true, uint8(limits.length));

        for (uint256 i; i < targets.length; ++i) {
            _addTarget(entityId, targets[i]);
        }
        for (uint256 i; i < onAnyTarget.length; ++i) {
            _add(entityId, Entry.AnyTarget, address(0), onAnyTarget[i]);
        }
        for (uint256 i; i < limits.length; ++i) {
            list.tokens[i] = limits[i].token;
            _addLimit(entityId, limits[i]);
        }
    }

    function _clear(uint32 entityId) internal override {
        List storage list = _lists[entityId][msg.sender];
        (list.generation, list.tokenCount, list.configured) = (list.generation + 1, 0, false);
    }

    /// @dev Reads the clock, so it is not for validation.
    function _spend(uint32 entityId, address token, uint256 amount) internal {
        if (amount == 0) return;
        Meter storage meter = _meterOf(msg.sender, entityId, token);
        uint256 index = _periodIndex(meter);
        uint256 left = meter.limit.left(meter.usage, index);
        if (amount > left) revert TokenLimitExceeded(token, amount, left);
        meter.usage = LimitLib.spend(meter.usage, amount, index);
    }

    function _isLimited(uint32 entityId, address token) internal view returns (bool) {
        return _lists[entityId][msg.sender].tokenCount != 0 && _meterOf(msg.sender, entityId, token).exists;
    }

    /// @param detail A selector or a spender, left-aligned.
    function _has(uint32 entityId, Entry kind, address target, bytes20 detail) internal view returns (bool) {
        return _entries[_key(msg.sender, entityId, kind, target, detail)][msg.sender];
    }

    function _addTarget(uint32 entityId, AllowedTarget memory allowed) private {
        ProtectedTargets.requireOrdinary(msg.sender, allowed.target);
        if (allowed.selectors.length == 0) _add(entityId, Entry.AnyFunction, allowed.target, 0);
        for (uint256 i; i < allowed.selectors.length; ++i) {
            _add(entityId, Entry.Function, allowed.target, allowed.selectors[i]);
        }
    }

    function _addLimit(uint32 entityId, TokenLimit memory limit) private {
        ProtectedTargets.requireOrdinary(msg.sender, limit.token);
        if ((limit.period == 0) != (limit.perPeriod == 0)) revert IncompletePeriod(limit.token);
        Meter storage meter = _meterOf(msg.sender, entityId, limit.token);
        if (meter.exists) revert DuplicateToken(limit.token);
        (meter.exists, meter.start) = (true, limit.start);
        meter.limit = Limit.wrap(uint256(bytes32(abi.encodePacked(limit.total, limit.perPeriod, limit.period))));
        for (uint256 i; i < limit.spenders.length; ++i) {
            _add(entityId, Entry.Spender, limit.token, bytes20(limit.spenders[i]));
        }
    }

    function _add(uint32 entityId, Entry kind, address target, bytes20 detail) private {
        _entries[_key(msg.sender, entityId, kind, target, detail)][msg.sender] = true;
    }

    function _meterOf(address account, uint32 entityId, address token) private view returns (Meter storage) {
        return _meters[_key(account, entityId, Entry.Token, token, 0)][account];
    }

    /// @dev It stops at the last index that `Usage` can record, since a larger one would renew the allowance every time.
    function _periodIndex(Meter storage meter) private view returns (uint256) {
        uint256 period = meter.limit.period();
        if (period == 0) return 0;
        return Math.min(Math.saturatingSub(block.timestamp, meter.start) / period, type(uint32).max);
    }

    function _key(address account, uint32 entityId, Entry kind, address target, bytes20 detail)
        private
        view
        returns (bytes32)
    {
        return keccak256(abi.encode(entityId, _lists[entityId][account].generation, kind, target, detail));
    }
}
