// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {ERC721} from "solady/src/tokens/ERC721.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

import {Bls} from "./bls/Bls.sol";

/// @notice What a provider sells.
/// @param price For one period, in wei.
/// @param period In seconds.
/// @param quota The price requests that one period adds.
struct SubscriptionTerms {
    uint128 price;
    uint32 period;
    uint64 quota;
}

/// @notice Subscriptions to a provider's server, as ERC-721 tokens. The owner is the provider.
/// @dev The chain sees no requests, so it only records what was bought. The server keeps one count for each token,
/// never resets it, and answers a request that the enrolled key signed while `now < expiresAt && count < quota`.
abstract contract Subscriptions is ERC721, Ownable2Step {
    /// @param quota All requests ever bought for the token, used or not.
    struct Subscription {
        uint48 expiresAt;
        uint80 quota;
        bytes publicKey;
    }

    SubscriptionTerms public terms;
    /// @notice Token ids run from 1 to this.
    uint256 public subscriptionCount;
    mapping(uint256 tokenId => Subscription) private _subscriptions;

    event TermsSet(SubscriptionTerms terms);
    /// @notice A purchase or a renewal. `expiresAt` and `quota` are the new totals.
    event SubscriptionPaid(
        uint256 indexed tokenId, address indexed payer, uint256 paid, uint48 expiresAt, uint80 quota
    );
    /// @notice `publicKey` is empty if the key was removed, or cleared by a transfer.
    event KeyEnrolled(uint256 indexed tokenId, bytes publicKey);
    event FeesWithdrawn(address indexed to, uint256 amount);

    /// @notice The period or the quota is zero.
    error InvalidSubscriptionTerms(SubscriptionTerms terms);
    /// @notice The terms that the buyer accepted are not the current ones.
    error SubscriptionTermsChanged(SubscriptionTerms current);
    error NoPeriods();
    error UnknownSubscription(uint256 tokenId);
    error WrongSubscriptionPayment(uint256 paid, uint256 cost);
    error NotSubscriptionHolder(uint256 tokenId, address caller);
    error FeesToZeroAddress();
    /// @notice Without an owner, fees would be stranded and a leaked key could not be replaced.
    error OwnerRequired();

    constructor(SubscriptionTerms memory initialTerms) {
        _setTerms(initialTerms);
    }

    /// @notice Mints a subscription to the caller, who pays exactly `periods * accepted.price`.
    /// @param publicKey Enrolled at once, unless it is empty.
    function subscribe(uint32 periods, SubscriptionTerms calldata accepted, bytes calldata publicKey)
        external
        payable
        returns (uint256 tokenId)
    {
        tokenId = ++subscriptionCount;
        _extend(tokenId, periods, accepted);
        if (publicKey.length != 0) _enrol(tokenId, publicKey);
        _safeMint(msg.sender, tokenId);
    }

    /// @notice Adds time, from the expiry or from now if that is later, and adds requests. Anyone may pay.
    function renew(uint256 tokenId, uint32 periods, SubscriptionTerms calldata accepted) external payable {
        if (!_exists(tokenId)) revert UnknownSubscription(tokenId);
        _extend(tokenId, periods, accepted);
    }

    /// @notice Replaces the key that signs the holder's requests.
    /// @param publicKey 48 bytes, compressed. Empty removes the key.
    function enrolKey(uint256 tokenId, bytes calldata publicKey) external {
        if (msg.sender != _ownerOf(tokenId)) revert NotSubscriptionHolder(tokenId, msg.sender);
        _enrol(tokenId, publicKey);
    }

    /// @notice Applies to later payments. What has been bought stays as it is.
    function setTerms(SubscriptionTerms calldata newTerms) external onlyOwner {
        _setTerms(newTerms);
    }

    function withdrawFees(address to) external onlyOwner {
        if (to == address(0)) revert FeesToZeroAddress();
        emit FeesWithdrawn(to, address(this).balance);
        SafeTransferLib.safeTransferAllETH(to);
    }

    /// @notice All that a server needs to judge a request. Everything is zero for a token that does not exist.
    function getSubscription(uint256 tokenId)
        external
        view
        returns (address holder, uint48 expiresAt, uint80 quota, bytes memory publicKey)
    {
        Subscription storage subscription = _subscriptions[tokenId];
        return (_ownerOf(tokenId), subscription.expiresAt, subscription.quota, subscription.publicKey);
    }

    function name() public pure override returns (string memory) {
        return "Price subscription";
    }

    function symbol() public pure override returns (string memory) {
        return "PRICES";
    }

    /// @notice Subscriptions have no metadata beyond `getSubscription`.
    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        if (!_exists(tokenId)) revert UnknownSubscription(tokenId);
        return "";
    }

    function renounceOwnership() public pure override {
        revert OwnerRequired();
    }

    /// @dev A seller's key must not go on spending the buyer's quota.
    function _afterTokenTransfer(address from, address, uint256 tokenId) internal override {
        if (from != address(0) && _subscriptions[tokenId].publicKey.length != 0) _enrol(tokenId, "");
    }

    function _extend(uint256 tokenId, uint256 periods, SubscriptionTerms calldata accepted) private {
        SubscriptionTerms memory current = terms;
        if (keccak256(abi.encode(accepted)) != keccak256(abi.encode(current))) {
            revert SubscriptionTermsChanged(current);
        }
        if (periods == 0) revert NoPeriods();
        uint256 cost = periods * current.price;
        if (msg.value != cost) revert WrongSubscriptionPayment(msg.value, cost);

        Subscription storage subscription = _subscriptions[tokenId];
        uint256 start = subscription.expiresAt > block.timestamp ? subscription.expiresAt : block.timestamp;
        subscription.expiresAt = SafeCastLib.toUint48(start + periods * current.period);
        subscription.quota = SafeCastLib.toUint80(subscription.quota + periods * current.quota);
        emit SubscriptionPaid(tokenId, msg.sender, cost, subscription.expiresAt, subscription.quota);
    }

    function _enrol(uint256 tokenId, bytes memory publicKey) private {
        if (publicKey.length != 0) Bls.toPublicKey(publicKey);
        _subscriptions[tokenId].publicKey = publicKey;
        emit KeyEnrolled(tokenId, publicKey);
    }

    function _setTerms(SubscriptionTerms memory newTerms) private {
        if (newTerms.period == 0 || newTerms.quota == 0) revert InvalidSubscriptionTerms(newTerms);
        terms = newTerms;
        emit TermsSet(newTerms);
    }
}
