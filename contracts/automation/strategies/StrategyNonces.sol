// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AutomationModule} from "../AutomationModule.sol";

/// @notice Makes each signed strategy good for one run, on one account.
/// @dev A nonce is `account(20) ‖ epoch(4) ‖ deadline(4) ‖ salt(4)`. No other signed field names the account, and some
/// validators sign a bare hash. Nonces with a deadline run in any order. A deadline of zero marks the sequential nonces,
/// which never expire and whose salt is a counter.
abstract contract StrategyNonces is AutomationModule {
    mapping(uint256 nonce => bool) private _spent;
    mapping(address account => uint32) private _sequence;

    event StrategyCancelled(address indexed account, uint256 indexed nonce);

    error NonceOfAnotherAccount(uint256 nonce, address account);
    /// @notice Since the signing, the account has cancelled everything, or has installed or removed the module.
    error NonceOfAnotherEpoch(uint32 signedEpoch, uint32 currentEpoch);
    /// @notice The strategy has run, or was cancelled.
    error NonceSpent(uint256 nonce);
    error NonceNotNext(uint256 nonce, uint256 next);
    error StrategyExpired(uint32 deadline);

    /// @notice Ends one of the caller's signed strategies, also one that was signed for an epoch yet to come.
    function cancelStrategy(uint256 nonce) external {
        _requireUnspent(msg.sender, nonce);
        _spend(nonce);
        emit StrategyCancelled(msg.sender, nonce);
    }

    /// @notice Ends everything that the caller has signed. Its settings stay.
    function cancelAllStrategies() external {
        _startEpoch();
    }

    /// @return The account's next sequential nonce.
    function getNonce(address account) public view returns (uint256) {
        return uint256(uint160(account)) << 96 | uint256(epochOf[account]) << 64 | _sequence[account];
    }

    /// @return Whether the nonce has run or was cancelled by itself. Its epoch and its deadline are not looked at.
    function isNonceSpent(uint256 nonce) public view returns (bool) {
        return _deadlineOf(nonce) == 0 ? uint32(nonce) < _sequence[_accountOf(nonce)] : _spent[nonce];
    }

    function _spend(uint256 nonce) internal {
        if (_deadlineOf(nonce) == 0) ++_sequence[_accountOf(nonce)];
        else _spent[nonce] = true;
    }

    /// @dev `signatures` is `nonce(32) ‖ signature`, or only a signature over the next sequential nonce. The two cannot
    /// be confused: a nonce starts with the account's address, and no account is its own validator.
    function _openNonce(address account, bytes calldata signatures)
        internal
        view
        returns (uint256 nonce, bytes calldata signature)
    {
        if (signatures.length < 32 || address(bytes20(signatures)) != account) {
            return (getNonce(account), signatures);
        }
        (nonce, signature) = (uint256(bytes32(signatures)), signatures[32:]);
        _requireUnspent(account, nonce);
        uint32 epoch = uint32(nonce >> 64);
        if (epoch != epochOf[account]) revert NonceOfAnotherEpoch(epoch, epochOf[account]);
        uint32 deadline = _deadlineOf(nonce);
        if (deadline != 0 && block.timestamp > deadline) revert StrategyExpired(deadline);
    }

    function _requireUnspent(address account, uint256 nonce) private view {
        if (_accountOf(nonce) != account) revert NonceOfAnotherAccount(nonce, account);
        if (isNonceSpent(nonce)) revert NonceSpent(nonce);
        if (_deadlineOf(nonce) == 0 && uint32(nonce) != _sequence[account]) {
            revert NonceNotNext(nonce, getNonce(account));
        }
    }

    function _accountOf(uint256 nonce) private pure returns (address) {
        return address(uint160(nonce >> 96));
    }

    function _deadlineOf(uint256 nonce) private pure returns (uint32) {
        return uint32(nonce >> 32);
    }
}
