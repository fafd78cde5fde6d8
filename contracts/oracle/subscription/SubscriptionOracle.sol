// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {LibBitmap} from "solady/src/utils/LibBitmap.sol";

import {PriceMessage, PriceMessages} from "./PriceMessages.sol";
import {SubscriptionTerms, Subscriptions} from "./Subscriptions.sol";
import {Bls} from "./bls/Bls.sol";
import {G1Point, Points} from "./bls/Points.sol";

/// @notice One provider's oracle: it sells subscriptions, and checks the prices that the provider's server signs.
/// @dev It judges neither a price's age nor its market. `SubscriptionConsumer` does.
contract SubscriptionOracle is Subscriptions {
    using LibBitmap for LibBitmap.Bitmap;

    G1Point private _providerKey;
    /// @dev Kept for each caller. With one set for all, anyone who saw a message could spend it ahead of its buyer.
    mapping(address consumer => LibBitmap.Bitmap) private _usedNonces;

    event ProviderKeySet(bytes publicKey);
    event PriceNonceUsed(address indexed consumer, uint64 indexed nonce);

    error PriceNonceAlreadyUsed(address consumer, uint64 nonce);
    /// @notice The message has several prices, which is for `checkPricesInput`.
    error NotOnePrice(uint256 count);

    constructor(address provider, bytes memory publicKey, SubscriptionTerms memory initialTerms)
        Ownable(provider)
        Subscriptions(initialTerms)
    {
        _setProviderKey(publicKey);
    }

    /// @notice Checks the provider's signature on one price, and spends its nonce for the caller.
    /// @param signature 96 bytes compressed, or, for less gas, 256 bytes as EIP-2537 encodes a point.
    function checkPriceInput(string calldata message, bytes calldata signature) external returns (PriceMessage memory) {
        PriceMessage[] memory prices = checkPricesInput(message, signature);
        if (prices.length != 1) revert NotOnePrice(prices.length);
        return prices[0];
    }

    /// @notice Replaces the key that signs prices. What the old key signed is refused from now on.
    function setProviderKey(bytes calldata publicKey) external onlyOwner {
        _setProviderKey(publicKey);
    }

    /// @return 48 bytes, compressed.
    function providerKey() external view returns (bytes memory) {
        return Points.compress(_providerKey);
    }

    function isNonceUsed(address consumer, uint64 nonce) external view returns (bool) {
        return _usedNonces[consumer].get(nonce);
    }

    /// @notice As `checkPriceInput`, for one or more prices joined by commas. Each has a nonce of its own.
    function checkPricesInput(string calldata message, bytes calldata signature)
        public
        returns (PriceMessage[] memory prices)
    {
        prices = parsePrices(message);
        for (uint256 i; i < prices.length; ++i) {
            uint64 nonce = prices[i].nonce;
            if (_usedNonces[msg.sender].get(nonce)) revert PriceNonceAlreadyUsed(msg.sender, nonce);
            _usedNonces[msg.sender].set(nonce);
            emit PriceNonceUsed(msg.sender, nonce);
        }
        checkSignature(bytes(message), signature);
    }

    /// @notice Reverts unless the provider's current key signed these bytes, whatever they say.
    function checkSignature(bytes calldata message, bytes calldata signature) public view {
        Bls.checkSignature(_providerKey, message, signature);
    }

    /// @notice What a message says, whoever wrote it.
    function parsePrices(string calldata message) public pure returns (PriceMessage[] memory) {
        return PriceMessages.parse(bytes(message));
    }

    function _setProviderKey(bytes memory publicKey) private {
        _providerKey = Bls.toPublicKey(publicKey);
        emit ProviderKeySet(publicKey);
    }
}
