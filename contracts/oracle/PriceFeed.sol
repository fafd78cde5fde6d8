// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DataRequirement} from "../interfaces/IDataDependent.sol";
import {IOracleEntrypoint, SignedData} from "../interfaces/IOracleEntrypoint.sol";
import {IPriceFeed, PriceSource} from "../interfaces/IPriceFeed.sol";
import {DataConsumer} from "./DataConsumer.sol";
import {OracleValues} from "./OracleValues.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

/// @notice Buys prices from the oracle at the expense of whoever brings them, and shows them to everyone.
/// @dev It keeps no ether and never draws on a deposit, so there is nothing to drain.
contract PriceFeed is IPriceFeed, DataConsumer {
    /// @dev The widths are those of an oracle value.
    struct Observation {
        uint200 price;
        uint48 timestampMs;
    }

    mapping(address provider => mapping(bytes32 dataKey => Observation)) private _latest;

    event PriceUpdated(address indexed provider, bytes32 indexed dataKey, uint256 price, uint256 timestampMs);

    error SignedForAnotherRequester(address requester);
    error DataFeeNotCovered(uint256 fee, uint256 sent);

    constructor(IOracleEntrypoint oracle) DataConsumer(oracle) {}

    /// @notice Takes a price that was signed with this feed as its requester.
    /// @dev `msg.value` is the most that the caller will pay, and what the fee leaves is sent back. If the feed
    /// already has a price as new, nothing is bought and all of it is sent back.
    function updatePrice(SignedData calldata data) external payable {
        if (data.requester != address(this)) revert SignedForAnotherRequester(data.requester);
        SignedData[] memory offer = new SignedData[](1);
        offer[0] = data;
        ORACLE.offerData(offer);

        uint256 change = msg.value;
        if (OracleValues.timestampMs(data.value) > priceTimestamp(data.provider, data.dataKey)) {
            change -= _buyLatest(data.provider, data.dataKey);
        }
        if (change != 0) SafeTransferLib.safeTransferETH(msg.sender, change);
    }

    function getPrice(PriceSource calldata source) external view returns (uint256) {
        if (ORACLE.providerIsBurned(source.provider)) revert IOracleEntrypoint.BurnedProvider(source.provider);
        Observation memory latest = _latest[source.provider][source.dataKey];
        if (latest.price == 0) revert IOracleEntrypoint.NoData(source.provider, address(this), source.dataKey);
        OracleValues.requireFresh(latest.timestampMs, source.maxAge);
        return latest.price;
    }

    /// @dev `updatePrice` carries its own data.
    function requirements(bytes4) external pure override returns (DataRequirement[] memory) {
        return new DataRequirement[](0);
    }

    /// @return When the provider observed the price that the feed holds, in Unix milliseconds, or zero.
    function priceTimestamp(address provider, bytes32 dataKey) public view returns (uint256) {
        return _latest[provider][dataKey].timestampMs;
    }

    /// @dev Buys what the oracle holds, which may be newer than what the caller brought.
    function _buyLatest(address provider, bytes32 dataKey) private returns (uint256 fee) {
        fee = ORACLE.prices(provider, dataKey);
        if (msg.value < fee) revert DataFeeNotCovered(fee, msg.value);
        // Each reader sets its own limit on age. Here only the oracle's applies.
        (uint256 price, uint256 timestampMs) = _buyPrice(PriceSource(provider, dataKey, type(uint32).max), fee, fee);
        _latest[provider][dataKey] = Observation(uint200(price), uint48(timestampMs));
        emit PriceUpdated(provider, dataKey, price, timestampMs);
    }
}
