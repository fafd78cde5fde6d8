// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DataRequirement} from "../../contracts/interfaces/IDataDependent.sol";
import {IOracleEntrypoint} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {PriceSource} from "../../contracts/interfaces/IPriceFeed.sol";
import {DataConsumer} from "../../contracts/oracle/DataConsumer.sol";

/// @notice An application of `DataConsumer`: it notes the price that each caller saw.
contract PriceConsumer is DataConsumer {
    uint32 private constant MAX_AGE = 60;
    uint256 private constant MAX_FEE = 1000;

    address private immutable PROVIDER;
    bytes32 private immutable DATA_KEY;

    mapping(address caller => uint256) public seen;

    constructor(IOracleEntrypoint oracle, address provider, bytes32 dataKey) DataConsumer(oracle) {
        (PROVIDER, DATA_KEY) = (provider, dataKey);
    }

    function quote() external payable {
        (seen[msg.sender],) = _buyPrice(PriceSource(PROVIDER, DATA_KEY, MAX_AGE), MAX_FEE, msg.value);
    }

    function requirements(bytes4 selector) external view override returns (DataRequirement[] memory needs) {
        if (selector != this.quote.selector) return needs;
        needs = new DataRequirement[](1);
        needs[0] = DataRequirement(PROVIDER, address(this), DATA_KEY);
    }
}
