// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";

import {Prices} from "../../libraries/Prices.sol";

/// @notice One price of a provider's message. Times are Unix seconds.
/// @param version 1 or 2. Version 1 has only `createdAt`, given as `oracleTimestamp`; the fields after it are empty.
/// @param price For one whole unit, with 18 decimals. Never zero.
/// @param oracleTimestamp When the provider signed.
/// @param dataTimestamp When the price was observed.
/// @param marketStatusTimestamp When `marketStatus` was observed.
struct PriceMessage {
    uint8 version;
    string marketId;
    uint256 price;
    uint64 nonce;
    uint64 oracleTimestamp;
    uint64 dataTimestamp;
    uint64 marketStatusTimestamp;
    string marketStatus;
}

/// @notice Parses prices, joined by commas, in either layout:
/// `marketId-price-nonce-createdAt`
/// `v2-marketId-price-nonce-dataTimestamp-oracleTimestamp-marketStatusTimestamp-marketStatus`
library PriceMessages {
    /// @notice It is in neither layout, or its market or status is empty.
    error MalformedPriceMessage(string entry);
    /// @notice Not a 64-bit number in plain digits without a leading zero.
    error MalformedNumber(string field);
    /// @notice Not a plain decimal above zero and below 2^128 with at most 18 decimals. Nothing is rounded.
    error MalformedPrice(string field);

    function parse(bytes calldata message) internal pure returns (PriceMessage[] memory prices) {
        bytes[] memory entries = _split(message, ",");
        prices = new PriceMessage[](entries.length);
        for (uint256 i; i < entries.length; ++i) {
            prices[i] = _parseEntry(entries[i]);
        }
    }

    function _parseEntry(bytes memory entry) private pure returns (PriceMessage memory parsed) {
        bytes[] memory fields = _split(entry, "-");
        if (fields.length == 4 && fields[0].length != 0) {
            parsed.version = 1;
            parsed.marketId = string(fields[0]);
            parsed.price = _parsePrice(fields[1]);
            parsed.nonce = _parseUint64(fields[2]);
            parsed.oracleTimestamp = _parseUint64(fields[3]);
        } else if (fields.length == 8 && LibBytes.eq(fields[0], "v2") && fields[1].length != 0 && fields[7].length != 0)
        {
            parsed.version = 2;
            parsed.marketId = string(fields[1]);
            parsed.price = _parsePrice(fields[2]);
            parsed.nonce = _parseUint64(fields[3]);
            parsed.dataTimestamp = _parseUint64(fields[4]);
            parsed.oracleTimestamp = _parseUint64(fields[5]);
            parsed.marketStatusTimestamp = _parseUint64(fields[6]);
            parsed.marketStatus = string(fields[7]);
        } else {
            revert MalformedPriceMessage(string(entry));
        }
    }

    function _parsePrice(bytes memory field) private pure returns (uint256 price) {
        bytes[] memory parts = _split(field, ".");
        (bool valid, uint256 whole) = _tryWholeNumber(parts[0], type(uint128).max);
        if (!valid || parts.length > 2) revert MalformedPrice(string(field));
        price = whole * 10 ** Prices.DECIMALS;

        if (parts.length == 2) {
            uint256 fraction;
            (valid, fraction) = _tryDigits(parts[1]);
            if (!valid || parts[1].length > Prices.DECIMALS) revert MalformedPrice(string(field));
            price += fraction * 10 ** (Prices.DECIMALS - parts[1].length);
        }
        if (price == 0) revert MalformedPrice(string(field));
    }

    function _parseUint64(bytes memory field) private pure returns (uint64) {
        (bool valid, uint256 value) = _tryWholeNumber(field, type(uint64).max);
        if (!valid) revert MalformedNumber(string(field));
        return uint64(value);
    }

    /// @dev Given text shorter than the separator, Solady's `split` overwrites Solidity's zero slot.
    function _split(bytes memory text, bytes memory separator) private pure returns (bytes[] memory) {
        return text.length == 0 ? new bytes[](1) : LibBytes.split(text, separator);
    }

    function _tryWholeNumber(bytes memory text, uint256 max) private pure returns (bool valid, uint256 value) {
        (valid, value) = _tryDigits(text);
        valid = valid && value <= max && (text.length == 1 || text[0] != "0");
    }

    function _tryDigits(bytes memory text) private pure returns (bool valid, uint256 value) {
        // 77 digits cannot overflow.
        if (text.length == 0 || text.length > 77) return (false, 0);
        unchecked {
            for (uint256 i; i < text.length; ++i) {
                uint256 digit = uint256(uint8(text[i])) - 0x30;
                if (digit > 9) return (false, 0);
                value = value * 10 + digit;
            }
        }
        return (true, value);
    }
}
