// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SignedData} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {Vm} from "forge-std/Vm.sol";

/// @dev Saves a test the compilation of the feed's source.
interface IUpdatablePriceFeed {
    function updatePrice(SignedData calldata data) external payable;
    function priceTimestamp(address provider, bytes32 dataKey) external view returns (uint256);
}

/// @notice Plays an oracle provider, whose address is `vm.addr(providerKey)`.
library PriceTest {
    Vm private constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
    uint256 internal constant UNORDERED_NONCE = type(uint256).max;

    /// @notice Makes `price` the feed's latest, for a provider that charges no fee. It works again in the same second.
    function publish(address feed, uint256 providerKey, bytes32 dataKey, uint256 price) internal {
        uint256 held = IUpdatablePriceFeed(feed).priceTimestamp(VM.addr(providerKey), dataKey);
        uint256 nowMs = VM.getBlockTimestamp() * 1000;
        bytes32 value = encode(price, nowMs > held ? nowMs : held + 1);
        IUpdatablePriceFeed(feed).updatePrice(sign(providerKey, feed, UNORDERED_NONCE, dataKey, value));
    }

    function sign(uint256 providerKey, address requester, uint256 nonce, bytes32 dataKey, bytes32 value)
        internal
        view
        returns (SignedData memory data)
    {
        data = SignedData(VM.addr(providerKey), requester, nonce, dataKey, value, 0, 0, 0);
        bytes memory fields = abi.encodePacked(block.chainid, data.provider, nonce, requester, dataKey, value);
        (data.v, data.r, data.s) =
            VM.sign(providerKey, keccak256(bytes.concat("\x19Oracle Signed Data Op:\n168", fields)));
    }

    function encode(uint256 price, uint256 timestampMs) internal pure returns (bytes32) {
        return bytes32(abi.encodePacked(uint48(timestampMs), uint8(18), uint200(price)));
    }
}
