// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IOracleEntrypoint, SignedData} from "../interfaces/IOracleEntrypoint.sol";
import {OracleValues} from "./OracleValues.sol";
import {ProviderSignatures} from "./ProviderSignatures.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

/// @notice Holds providers' signed values and requesters' deposits. It has no owner.
contract OracleEntrypoint is IOracleEntrypoint {
    using OracleValues for bytes32;

    /// @notice The age, in seconds, past which a value is neither stored nor sold. Consumers set tighter limits.
    uint256 public constant MAX_DATA_AGE = 5 minutes;
    /// @notice How far, in seconds, a value may be ahead of the block. Bundlers simulate on a block that is already past.
    uint256 public constant MAX_CLOCK_SKEW = 30;

    mapping(address owner => uint256) public deposits;
    mapping(address provider => uint256) public nonces;
    mapping(address provider => mapping(bytes32 dataKey => uint256)) public prices;
    mapping(address provider => bool) public providerIsBurned;
    mapping(address provider => mapping(address requester => mapping(bytes32 dataKey => bytes32))) private _values;

    function deposit(address target) external payable {
        if (target == address(0)) revert DepositForZeroAddress();
        _credit(target, msg.value);
    }

    function withdraw(uint256 amount) external {
        _debit(msg.sender, amount);
        emit Withdrawn(msg.sender, amount);
        SafeTransferLib.safeTransferETH(msg.sender, amount);
    }

    function setProviderIsBurned() external {
        providerIsBurned[msg.sender] = true;
        emit ProviderBurned(msg.sender);
    }

    function setPrice(address provider, uint256 nonce, bytes32 dataKey, uint256 price, bytes32 r, bytes32 s, uint8 v)
        external
    {
        _requireNotBurned(provider);
        if (nonce != nonces[provider]) revert WrongProviderNonce(provider, nonce, nonces[provider]);
        if (!ProviderSignatures.isValidFee(provider, nonce, dataKey, price, ProviderSignatures.Signature(r, s, v))) {
            revert InvalidProviderSignature(provider);
        }
        nonces[provider] = nonce + 1;
        prices[provider][dataKey] = price;
        emit PriceSet(provider, dataKey, price);
    }

    function storeData(
        address provider,
        address requester,
        uint256 nonce,
        bytes32 dataKey,
        bytes32 value,
        bytes32 r,
        bytes32 s,
        uint8 v
    ) external {
        if (_offer(SignedData(provider, requester, nonce, dataKey, value, r, s, v))) return;
        revert DataNotNewer(value.timestampMs(), dataTimestamp(provider, requester, dataKey));
    }

    function offerData(SignedData[] calldata values) external {
        for (uint256 i; i < values.length; ++i) {
            _offer(values[i]);
        }
    }

    function consumeData(address provider, bytes32 dataKey) external payable returns (bytes32) {
        return consumeDataWithMaxFee(provider, dataKey, type(uint256).max);
    }

    function _checkProviderSignature(
        address provider,
        address requester,
        uint256 nonce,
        bytes32 dataKey,
        bytes32 value,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external view returns (bool) {
        return ProviderSignatures.isValid(SignedData(provider, requester, nonce, dataKey, value, r, s, v));
    }

    function consumeDataWithMaxFee(address provider, bytes32 dataKey, uint256 maxFee)
        public
        payable
        returns (bytes32 value)
    {
        _requireNotBurned(provider);
        value = _values[provider][msg.sender][dataKey];
        if (value == 0) revert NoData(provider, msg.sender, dataKey);
        OracleValues.requireFresh(value.timestampMs(), MAX_DATA_AGE);
        uint256 fee = prices[provider][dataKey];
        if (fee > maxFee) revert DataFeeTooHigh(fee, maxFee);

        // An exact payment leaves the deposit as it was, without writing it twice.
        if (msg.value != fee) {
            _credit(msg.sender, msg.value);
            _debit(msg.sender, fee);
        }
        emit DataConsumed(provider, msg.sender, dataKey);
        // The provider gets only the transfer's own stipend, with which it can write no storage.
        if (fee != 0 && !SafeTransferLib.trySafeTransferETH(provider, fee, 0)) _credit(provider, fee);
    }

    function dataTimestamp(address provider, address requester, bytes32 dataKey) public view returns (uint256) {
        return _values[provider][requester][dataKey].timestampMs();
    }

    function _offer(SignedData memory data) private returns (bool stored) {
        address provider = data.provider;
        _requireNotBurned(provider);
        if (!ProviderSignatures.isValid(data)) revert InvalidProviderSignature(provider);
        // A skipped value spends its nonce too, or a provider that counts would be stuck behind it.
        if (data.nonce == nonces[provider]) nonces[provider] = data.nonce + 1;

        uint256 signedAt = data.value.timestampMs();
        uint256 storedAt = dataTimestamp(provider, data.requester, data.dataKey);
        if (storedAt != 0 && signedAt <= storedAt) return false;
        OracleValues.requireFresh(signedAt, MAX_DATA_AGE);
        if (signedAt > (block.timestamp + MAX_CLOCK_SKEW) * 1000) revert FutureData(signedAt, block.timestamp);

        _values[provider][data.requester][data.dataKey] = data.value;
        emit DataStored(provider, data.requester, data.dataKey, data.value);
        return true;
    }

    function _credit(address owner, uint256 amount) private {
        if (amount == 0) return;
        deposits[owner] += amount;
        emit Deposited(owner, amount);
    }

    function _debit(address owner, uint256 amount) private {
        uint256 held = deposits[owner];
        if (held < amount) revert InsufficientDeposit(owner, held, amount);
        deposits[owner] = held - amount;
    }

    function _requireNotBurned(address provider) private view {
        if (providerIsBurned[provider]) revert BurnedProvider(provider);
    }
}
