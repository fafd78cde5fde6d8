// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Hashes} from "@openzeppelin/contracts/utils/cryptography/Hashes.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";

import {AccountProbe} from "../libraries/AccountProbe.sol";
import {Limit, Usage} from "../libraries/Limit.sol";
import {
    SESSION_ENABLED,
    SESSION_KEY_STORED,
    SESSION_REVOKED,
    SessionRecord,
    SessionRecordLib
} from "./SessionRecord.sol";

/// @notice Which sessions each account has granted, and what they have spent.
/// @dev Every function that writes acts on the caller's sessions. The account is the innermost key, for ERC-7562.
/// A session's id is `keccak256(abi.encode(policyHash, key))`, so a signed grant need not store its key.
abstract contract SessionStore {
    /// @param key Zero while the key that the id names applies.
    /// @param enabled False if the session has not been used or enabled in this epoch.
    struct Session {
        address key;
        bool enabled;
        bool revoked;
        uint88 gasSpent;
    }

    struct StoredSession {
        SessionRecord record;
        address key;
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
    mapping(bytes32 storageKey => mapping(address account => StoredSession)) internal _sessions;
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

    /// @notice Grants a session on chain, to `key` whatever key its id names.
    /// @dev Only once installed: before that, nothing tells a confined key that this is a module which it may not call.
    function enableSession(bytes32 sessionId, address key) external {
        if (!AccountProbe.usesAsErc7579Validator(msg.sender)) revert ValidatorNotInstalled();
        _storeKey(_enable(sessionId, key, epochOf[msg.sender]), key);
    }

    /// @notice Hands a session to another key. What it has spent stays spent.
    function changeSessionKey(bytes32 sessionId, address key) external {
        StoredSession storage session = _sessions[_storageKey(msg.sender, sessionId)][msg.sender];
        if (!session.record.has(SESSION_ENABLED)) revert UnknownSession(sessionId);
        if (key == address(0)) revert InvalidSessionKey(key);
        _storeKey(session, key);
        emit SessionKeyChanged(msg.sender, sessionId, key);
    }

    /// @notice Ends a session of this epoch, also one that is signed but not yet used. The validator need not be installed.
    function revokeSession(bytes32 sessionId) external {
        StoredSession storage session = _sessions[_storageKey(msg.sender, sessionId)][msg.sender];
        session.record = session.record.withFlag(SESSION_REVOKED);
        emit SessionRevoked(msg.sender, sessionId);
    }

    /// @notice Ends every session, and every grant signed so far.
    function revokeAllSessions() public {
        emit AllSessionsRevoked(msg.sender, ++epochOf[msg.sender]);
    }

    function getSession(address account, bytes32 sessionId) external view returns (Session memory) {
        StoredSession storage session = _sessions[_storageKey(account, sessionId)][account];
        SessionRecord record = session.record;
        return Session(session.key, record.has(SESSION_ENABLED), record.has(SESSION_REVOKED), record.gasSpent());
    }

    /// @return How much of `asset` the session has left under `limit` in period `periodIndex`.
    function getAmountLeft(address account, bytes32 sessionId, address asset, Limit limit, uint256 periodIndex)
        external
        view
        returns (uint256)
    {
        bytes32 storageKey = _storageKey(account, sessionId);
        SessionRecord record = _sessions[storageKey][account].record;
        uint256 left = limit.left(_usage[storageKey][_counter(asset, limit)][account].usage, periodIndex);
        if (asset == GAS) return Math.min(left, record.gasLeft(limit));
        return record.counts(SessionRecordLib.tagOf(storageKey, asset), limit) ? record.assetLeft(limit) : left;
    }

    function _enable(bytes32 sessionId, address key, uint256 epoch) internal returns (StoredSession storage session) {
        if (epoch != epochOf[msg.sender]) revert WrongEpoch(epoch, epochOf[msg.sender]);
        if (key == address(0)) revert InvalidSessionKey(key);
        session = _sessions[Hashes.efficientKeccak256(sessionId, bytes32(epoch))][msg.sender];
        SessionRecord record = session.record;
        if (record.has(SESSION_REVOKED)) revert SessionIsRevoked(sessionId);
        if (record.has(SESSION_ENABLED)) revert SessionExists(sessionId);
        session.record = SessionRecord.wrap(SESSION_ENABLED);
        emit SessionEnabled(msg.sender, sessionId, key, epoch);
    }

    function _idOf(bytes32 policyHash, address key) internal pure returns (bytes32 id) {
        id = Hashes.efficientKeccak256(policyHash, bytes32(uint256(uint160(key))));
    }

    /// @dev Leaves for one asset share a counter if their periods are equal. Otherwise the shorter would reset the longer.
    function _counter(address asset, Limit limit) internal pure returns (uint256) {
        return uint256(uint32(Limit.unwrap(limit))) << 160 | uint160(asset);
    }

    function _storageKey(address account, bytes32 sessionId) internal view returns (bytes32) {
        return Hashes.efficientKeccak256(sessionId, bytes32(epochOf[account]));
    }

    function _storeKey(StoredSession storage session, address key) private {
        session.record = session.record.withFlag(SESSION_KEY_STORED);
        session.key = key;
    }
}
