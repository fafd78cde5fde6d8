// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DataRequirement, IDataDependent} from "../interfaces/IDataDependent.sol";
import {IOracleEntrypoint} from "../interfaces/IOracleEntrypoint.sol";
import {PriceSource} from "../interfaces/IPriceFeed.sol";
import {Prices} from "../libraries/Prices.sol";
import {OracleValues} from "./OracleValues.sol";

/// @notice The base of a contract that buys prices from the oracle.
abstract contract DataConsumer is IDataDependent {
    using OracleValues for bytes32;

    IOracleEntrypoint public immutable ORACLE;

    error ZeroOraclePrice();
    error WrongPriceDecimals(uint8 decimals);

    constructor(IOracleEntrypoint oracle) {
        ORACLE = oracle;
    }

    function requirements(bytes4 selector) external view virtual returns (DataRequirement[] memory);

    /// @notice Buys the price that was stored for this contract.
    /// @dev Every call costs a fee. A function that anyone may call should pass the fee on as `payment`, or its
    /// callers can spend the whole deposit.
    /// @param payment Wei sent along. The deposit makes up a shortfall, and keeps an excess.
    /// @return price Never zero, with 18 decimals.
    /// @return timestampMs When the provider observed it.
    function _buyPrice(PriceSource memory source, uint256 maxFee, uint256 payment)
        internal
        returns (uint256 price, uint256 timestampMs)
    {
        bytes32 value = ORACLE.consumeDataWithMaxFee{value: payment}(source.provider, source.dataKey, maxFee);
        timestampMs = value.timestampMs();
        OracleValues.requireFresh(timestampMs, source.maxAge);
        if (value.decimals() != Prices.DECIMALS) revert WrongPriceDecimals(value.decimals());
        price = value.price();
        if (price == 0) revert ZeroOraclePrice();
    }
}
