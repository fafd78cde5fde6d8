// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Names a price, and says how old it may be.
/// @param maxAge In seconds, counted from the time that the provider signed.
struct PriceSource {
    address provider;
    bytes32 dataKey;
    uint32 maxAge;
}

/// @notice The latest prices that anyone has bought from the oracle, for contracts that can only read.
interface IPriceFeed {
    /// @notice Reverts if there is no price, if it is older than `maxAge`, or if its provider has burned its key.
    /// @return What one whole unit of the base asset costs in the quote asset, with 18 decimals. Never zero.
    function getPrice(PriceSource calldata source) external view returns (uint256);
}
