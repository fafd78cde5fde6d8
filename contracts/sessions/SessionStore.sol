// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {AccountProbe} from "../libraries/AccountProbe.sol";
import {Limit, LimitLib, Usage} from "../libraries/Limit.sol";

/// @notice Which sessions each account has granted, and what they have spent.
/// @dev Every function that writes acts on the caller's sessions. The account is the innermost key, for ERC-7562.
abstract contract SessionStore {
    /// @dev One slot, which each operation reads and writes once.
    struct Session {
        address key;
        bool revoked;
        uint88 gasSpent;
    }

    /// @dev A struct, so that its slot is worked out once for a read and a write.
    struct Counter {
        Usage usage;
    }

    /// @notice The asset under which native value is counted.
    address public constant NATIVE = address(0);
    /// @notice The asset under which gas is counted for a period. Its total is in the session's record.
    address public constant GAS = address(1);

    /// @notice Rises when an account revokes all its sessions. A grant names the epoch that it is for.
    mapping(address account => uint256) public epochOf;
    mapping(bytes32 storageKey => mapping(address account => Session)) internal _sessions;
    mapping(bytes32 storageKey => mapping(uint256 counter => mapping(address account => Counter))) internal _usage;

    event SessionEnabled(address indexed account, bytes32 indexed sessionId, address key, uint256 epoch);
    event SessionKeyChanged(address indexed account, bytes32 indexed sessionId, address key);
    event SessionRevoked(address indexed account, bytes32 indexed sessionId);
    event AllSessionsRevoked(address indexed account, uint256 newEpoch);

    /// @notice The session was never granted, or not in this epoch, or its terms or a proof are not the granted ones.
    error UnknownSession(bytes32 sessionId);
    error SessionIsRevoked(bytes32 sessionId);
    error SessionExists(bytes32 sessionId);
    /// @notice The grant was signed for another epoch, so it has been revoked or is not due.
    error WrongEpoch(uint256 granted, uint256 current);
    error ValidatorNotInstalled();
    error InvalidSessionKey(address key);

    /// @notice Grants a session on chain.
    /// @dev Only once installed: before that, nothing tells a confined key that this is a module which it may not call.
    function enableSession(bytes32 sessionId, address key) external {
        if (!AccountProbe.usesAsErc7579Validator(msg.sender)) revert ValidatorNotInstalled();
        _enable(sessionId, key, epochOf[msg.sender]);
    }

    /// @notice Hands a session to another key. What it has spent stays spent.
    function changeSessionKey(bytes32 sessionId, address key) external {
        Session storage session = _sessions[_storageKey(msg.sender, sessionId)][msg.sender];
        if (session.key == address(0)) revert UnknownSession(sessionId);
        if (key == address(0)) revert InvalidSessionKey(key);
        session.key = key;
        emit SessionKeyChanged(msg.sender, sessionId, key);
    }

    /// @notice Ends a session of this epoch, also one that is signed but not yet used. The validator need not be installed.
    function revokeSession(bytes32 sessionId) external {
        _sessions[_storageKey(msg.sender, sessionId)][msg.sender].revoked = true;
        emit SessionRevoked(msg.sender, sessionId);
    }

    /// @notice Ends every session, and every grant signed so far.
    function revokeAllSessions() public {
        emit AllSessionsRevoked(msg.sender, ++epochOf[msg.sender]);
    }

    /// @return Its key is zero if the session has not been used or enabled in this epoch.
    function getSession(address account, bytes32 sessionId) external view returns (Session memory) {
        return _sessions[_storageKey(account, sessionId)][account];
    }

    /// @return How much of `asset` the session has left under `limit` in period `periodIndex`.
    function getAmountLeft(address account, bytes32 sessionId, address asset, Limit limit, uint256 periodIndex)
        external
        view
        returns (uint256)
    {
        bytes32 storageKey = _storageKey(account, sessionId);
        uint256 left = limit.left(_usage[storageKey][_counter(asset, limit)][account].usage, periodIndex);
        return asset == GAS ? Math.min(left, _totalGasLeft(_sessions[storageKey][account].gasSpent, limit)) : left;
    }

    function _enable(bytes32 sessionId, address key, uint256 epoch) internal {
        if (epoch != epochOf[msg.sender]) revert WrongEpoch(epoch, epochOf[msg.sender]);
        if (key == address(0)) revert InvalidSessionKey(key);
        Session storage session = _sessions[Hashes.efficientKeccak256(sessionId, bytes32(epoch))][msg.sender];
        if (session.revoked) revert SessionIsRevoked(sessionId);
        if (session.key != address(0)) revert SessionExists(sessionId);
        session.key = key;
        emit SessionEnabled(msg.sender, sessionId, key, epoch);
    }

    /// @return left What was left before. If `cost` is more, it spends just that, so that a bundler's estimate, made with
    /// huge gas limits, still takes the real path. The caller must then fail the operation, which undoes it.
    function _spendGas(Session storage session, bytes32 storageKey, Limit limit, uint256 periodIndex, uint256 cost)
        internal
        returns (uint256 left)
    {
        left = _totalGasLeft(session.gasSpent, limit);
        if (limit.period() != 0) {
            Counter storage counter = _usage[storageKey][_counter(GAS, limit)][msg.sender];
            left = Math.min(left, limit.left(counter.usage, periodIndex));
            counter.usage = LimitLib.spend(counter.usage, Math.min(cost, left), periodIndex);
        }
        // `left` keeps the sum inside its field.
        unchecked {
            session.gasSpent += uint88(cost < left ? cost : left);
        }
    }

    /// @dev Leaves for one asset share a counter if their periods are equal. Otherwise the shorter would reset the longer.
    function _counter(address asset, Limit limit) internal pure returns (uint256) {
        return uint256(uint32(Limit.unwrap(limit))) << 160 | uint160(asset);
    }

    function _storageKey(address account, bytes32 sessionId) internal view returns (bytes32) {
        return Hashes.efficientKeccak256(sessionId, bytes32(epochOf[account]));
    }

    function _totalGasLeft(uint256 spent, Limit limit) private pure returns (uint256) {
        uint256 total = limit.total();
        // The record holds 88 bits, which is over 300 million ether.
        if (total > type(uint88).max) total = type(uint88).max;
        unchecked {
            return total > spent ? total - spent : 0;
        }
    }
}
