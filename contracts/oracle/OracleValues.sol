// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IOracleEntrypoint} from "../interfaces/IOracleEntrypoint.sol";

/// @notice Reads an oracle value. Every value starts with `timestamp in ms(6)`. A price goes on with
/// `decimals(1) ‖ price(25)`.
library OracleValues {
    function timestampMs(bytes32 value) internal pure returns (uint256) {
        return uint48(bytes6(value));
    }

    function decimals(bytes32 value) internal pure returns (uint8) {
        return uint8(value[6]);
    }

    function price(bytes32 value) internal pure returns (uint256) {
        return uint200(uint256(value));
    }

    /// @param maxAge In seconds. A value of exactly this age passes.
    function requireFresh(uint256 signedAtMs, uint256 maxAge) internal view {
        if (signedAtMs + maxAge * 1000 < block.timestamp * 1000) {
            revert IOracleEntrypoint.StaleData(signedAtMs, maxAge);
        }
    }
}
