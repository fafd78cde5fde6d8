// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IMortiseAccount} from "../interfaces/IMortiseAccount.sol";
import {AccountCalls, CallList} from "../libraries/AccountCalls.sol";
import {CallRules, Rule, RuleKind} from "./CallRules.sol";

/// @param signer An EOA or a contract.
struct CoOwner {
    address signer;
    Rule[] rules;
}

/// @notice Keeps each account's co-owners and what they may call. Every function that changes them acts on the caller's.
/// @dev The account is the innermost key of each mapping, as ERC-7562 asks.
abstract contract CoOwners {
    uint256 public constant MAX_CO_OWNERS = 16;

    /// @dev Entries past `count` are stale.
    struct Roster {
        uint8 count;
        address[MAX_CO_OWNERS] signers;
    }

    /// @dev It counts only while the roster has its signer at `position`, and joining the roster rewrites it. So emptying
    /// a roster is one write, and no old rule can come back.
    struct Seat {
        uint8 position;
        CallRules rules;
    }

    mapping(uint32 entityId => mapping(address account => Roster)) private _rosters;
    mapping(uint32 entityId => mapping(address signer => mapping(address account => Seat))) private _seats;

    event CoOwnerAdded(address indexed account, uint32 indexed entityId, address indexed signer);
    event CoOwnerRemoved(address indexed account, uint32 indexed entityId, address indexed signer);
    event CoOwnersCleared(address indexed account, uint32 indexed entityId);
    event RulesSet(address indexed account, uint32 indexed entityId, address indexed signer, Rule[] rules);

    error AlreadyCoOwner(address signer);
    error NotACoOwner(address signer);
    error TooManyCoOwners(uint256 limit);
    /// @notice The account, address zero, this module and the EntryPoint can be neither co-owners nor targets.
    error ReservedAddress(address reserved);
    /// @notice An empty batch passes every rule, yet would spend the account's gas.
    error NoCalls();
    /// @notice None of the co-owner's rules allows this call.
    error CallNotAllowed(address signer, address target, uint256 value, bytes4 selector);

    function addCoOwner(uint32 entityId, address signer, Rule[] calldata rules) external {
        _add(entityId, signer, rules);
    }

    /// @dev The last co-owner takes the place of the removed one.
    function removeCoOwner(uint32 entityId, address signer) external {
        uint8 position = _seatOf(msg.sender, entityId, signer).position;
        Roster storage roster = _rosters[entityId][msg.sender];
        address last = roster.signers[--roster.count];
        roster.signers[position] = last;
        _seats[entityId][last][msg.sender].position = position;
        emit CoOwnerRemoved(msg.sender, entityId, signer);
    }

    /// @notice Replaces all of a co-owner's rules.
    function setRules(uint32 entityId, address signer, Rule[] calldata rules) external {
        _setRules(entityId, signer, rules);
    }

    function getCoOwners(address account, uint32 entityId) external view returns (address[] memory signers) {
        Roster storage roster = _rosters[entityId][account];
        signers = new address[](roster.count);
        for (uint256 i; i < signers.length; ++i) {
            signers[i] = roster.signers[i];
        }
    }

    /// @return rules Empty for one who is no co-owner.
    function getRules(address account, uint32 entityId, address signer) external view returns (Rule[] memory rules) {
        if (isCoOwner(account, entityId, signer)) rules = _seats[entityId][signer][account].rules.list();
    }

    function isCoOwner(address account, uint32 entityId, address signer) public view returns (bool) {
        Roster storage roster = _rosters[entityId][account];
        uint8 position = _seats[entityId][signer][account].position;
        return position < roster.count && roster.signers[position] == signer;
    }

    function _add(uint32 entityId, address signer, Rule[] memory rules) internal {
        _requireUnreserved(signer, msg.sender, _entryPointOf(msg.sender));
        if (isCoOwner(msg.sender, entityId, signer)) revert AlreadyCoOwner(signer);
        Roster storage roster = _rosters[entityId][msg.sender];
        if (roster.count == MAX_CO_OWNERS) revert TooManyCoOwners(MAX_CO_OWNERS);

        _seats[entityId][signer][msg.sender].position = roster.count;
        roster.signers[roster.count++] = signer;
        emit CoOwnerAdded(msg.sender, entityId, signer);
        _setRules(entityId, signer, rules);
    }

    function _clear(uint32 entityId) internal {
        _rosters[entityId][msg.sender].count = 0;
        emit CoOwnersCleared(msg.sender, entityId);
    }

    function _hasCoOwners(address account, uint32 entityId) internal view returns (bool) {
        return _rosters[entityId][account].count != 0;
    }

    /// @notice Reverts unless `signer` is a co-owner who may make every call in `data`.
    function _requireAllowed(address account, uint32 entityId, address signer, bytes calldata data) internal view {
        CallRules storage rules = _seatOf(account, entityId, signer).rules;
        CallList calls = AccountCalls.decode(data);
        if (calls.count() == 0) revert NoCalls();
        // Asked each time, since an upgrade can move the account to an EntryPoint that an older rule names.
        address entryPoint = _entryPointOf(account);
        for (uint256 i; i < calls.count(); ++i) {
            _requireUnreserved(_allowedTarget(rules, signer, calls, i), account, entryPoint);
        }
    }

    function _setRules(uint32 entityId, address signer, Rule[] memory rules) private {
        _seatOf(msg.sender, entityId, signer).rules.replace(rules);
        address entryPoint = _entryPointOf(msg.sender);
        for (uint256 i; i < rules.length; ++i) {
            if (rules[i].kind != RuleKind.PlainTransfer) _requireUnreserved(rules[i].target, msg.sender, entryPoint);
        }
        emit RulesSet(msg.sender, entityId, signer, rules);
    }

    function _allowedTarget(CallRules storage rules, address signer, CallList calls, uint256 index)
        private
        view
        returns (address)
    {
        (address target, uint256 value, bytes calldata data) = calls.callAt(index);
        if (!rules.allow(target, value, data)) revert CallNotAllowed(signer, target, value, bytes4(data));
        return target;
    }

    function _seatOf(address account, uint32 entityId, address signer) private view returns (Seat storage) {
        if (!isCoOwner(account, entityId, signer)) revert NotACoOwner(signer);
        return _seats[entityId][signer][account];
    }

    /// @dev Zero is the account in a batch, this module holds the rules, and the EntryPoint holds the account's deposit.
    function _requireUnreserved(address candidate, address account, address entryPoint) private view {
        if (candidate == account || candidate == address(0) || candidate == address(this) || candidate == entryPoint) {
            revert ReservedAddress(candidate);
        }
    }

    function _entryPointOf(address account) private view returns (address) {
        return IMortiseAccount(account).entryPoint();
    }
}
