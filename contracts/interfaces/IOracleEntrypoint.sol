// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A value that a provider signed for one requester. The fields are `storeData`'s arguments.
/// @param value Starts with the time of its observation: 6 bytes, in Unix milliseconds.
struct SignedData {
    address provider;
    address requester;
    uint256 nonce;
    bytes32 dataKey;
    bytes32 value;
    bytes32 r;
    bytes32 s;
    uint8 v;
}

/// @notice Sells signed values to contracts. Anyone may be a provider, and anyone may relay what a provider signed.
/// @dev A "price" here is the fee for one read, in wei. A requester trusts the providers that it names for the truth
/// of their values. No digest names this contract, so a signature holds at every oracle of this format on its chain.
interface IOracleEntrypoint {
    event Deposited(address indexed target, uint256 amount);
    event Withdrawn(address indexed owner, uint256 amount);
    event ProviderBurned(address indexed provider);
    event PriceSet(address indexed provider, bytes32 indexed dataKey, uint256 price);
    event DataStored(address indexed provider, address indexed requester, bytes32 indexed dataKey, bytes32 value);
    event DataConsumed(address provider, address requester, bytes32 dataKey);

    error DepositForZeroAddress();
    error InsufficientDeposit(address owner, uint256 deposit, uint256 needed);
    error BurnedProvider(address provider);
    error WrongProviderNonce(address provider, uint256 signedFor, uint256 current);
    error InvalidProviderSignature(address provider);
    error NoData(address provider, address requester, bytes32 dataKey);
    error StaleData(uint256 timestampMs, uint256 maxAge);
    error FutureData(uint256 timestampMs, uint256 blockTime);
    error DataNotNewer(uint256 timestampMs, uint256 storedTimestampMs);
    error DataFeeTooHigh(uint256 fee, uint256 maxFee);

    /// @notice Adds to the deposit of `target`, which alone can spend or withdraw it.
    function deposit(address target) external payable;

    /// @notice Pays the caller from its own deposit.
    function withdraw(uint256 amount) external;

    /// @notice Retires the caller as a provider for good, with every value that it has signed.
    function setProviderIsBurned() external;

    /// @notice Sets the fee for one read of a key. `nonce` must be `nonces(provider)`.
    /// @dev Also takes the older layout, which names no chain and so can be replayed on any other at the same nonce.
    function setPrice(address provider, uint256 nonce, bytes32 dataKey, uint256 price, bytes32 r, bytes32 s, uint8 v)
        external;

    /// @notice Stores a value that is fresh and newer than the stored one.
    /// @dev Time stops replay, so that values signed at once need not land in order. Any nonce is taken, and only the
    /// current one advances `nonces`.
    function storeData(
        address provider,
        address requester,
        uint256 nonce,
        bytes32 dataKey,
        bytes32 value,
        bytes32 r,
        bytes32 s,
        uint8 v
    ) external;

    /// @notice As `storeData` for each value, but skips one that is not newer, so that nobody loses a race.
    function offerData(SignedData[] calldata values) external;

    /// @notice Returns the fresh value stored for the caller, and pays the provider's fee from the caller's deposit,
    /// which `msg.value` tops up first. The value stays, and each read is paid for.
    /// @dev A fee that the provider does not accept with 2,300 gas goes to the provider's own deposit.
    function consumeData(address provider, bytes32 dataKey) external payable returns (bytes32);

    /// @notice As `consumeData`, for a caller that will not let the provider name any fee.
    function consumeDataWithMaxFee(address provider, bytes32 dataKey, uint256 maxFee) external payable returns (bytes32);

    function deposits(address owner) external view returns (uint256);

    function nonces(address provider) external view returns (uint256);

    function prices(address provider, bytes32 dataKey) external view returns (uint256);

    function providerIsBurned(address provider) external view returns (bool);

    /// @return The stored value's time in Unix milliseconds, or zero. The value itself is for sale only.
    function dataTimestamp(address provider, address requester, bytes32 dataKey) external view returns (uint256);

    /// @notice Checks the signature alone: neither the value's age nor whether the provider is burned.
    function _checkProviderSignature(
        address provider,
        address requester,
        uint256 nonce,
        bytes32 dataKey,
        bytes32 value,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external view returns (bool);
}
