// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {IOracleEntrypoint, SignedData} from "../../contracts/interfaces/IOracleEntrypoint.sol";
import {PriceTest} from "../utils/PriceTest.sol";

/// @notice The oracle that ships, with one provider.
abstract contract OracleTest is Test {
    uint256 internal constant PROVIDER_KEY = 0x0dac1e;
    uint256 internal constant UNORDERED = PriceTest.UNORDERED_NONCE;
    bytes32 internal constant KEY = keccak256("ETH/USD");
    uint256 internal constant NOW = 1_800_000_000;
    uint256 internal constant NOW_MS = NOW * 1000;
    /// @dev `PUSH0 PUSH0 REVERT`.
    bytes internal constant REFUSES_ETHER = hex"5f5ffd";

    IOracleEntrypoint internal oracle;
    address internal provider = vm.addr(PROVIDER_KEY);
    address internal alice = address(0xa11ce);
    address internal bob = address(0xb0b);

    function setUp() public virtual {
        vm.warp(NOW);
        oracle = IOracleEntrypoint(deployCode("OracleEntrypoint.sol:OracleEntrypoint"));
        vm.deal(alice, 1 ether);
        vm.deal(bob, 1 ether);
    }

    function _setFee(uint256 fee) internal {
        uint256 nonce = oracle.nonces(provider);
        (uint8 v, bytes32 r, bytes32 s) = _signFee(_feePreamble(), nonce, fee);
        oracle.setPrice(provider, nonce, KEY, fee, r, s, v);
    }

    function _store(SignedData memory d) internal {
        oracle.storeData(d.provider, d.requester, d.nonce, d.dataKey, d.value, d.r, d.s, d.v);
    }

    function _offer(SignedData memory data) internal {
        SignedData[] memory values = new SignedData[](1);
        values[0] = data;
        oracle.offerData(values);
    }

    function _burn() internal {
        vm.prank(provider);
        oracle.setProviderIsBurned();
    }

    function _expect(bytes4 selector, bytes memory arguments) internal {
        vm.expectRevert(bytes.concat(selector, arguments));
    }

    function _price(address requester, uint256 price, uint256 timestampMs) internal view returns (SignedData memory) {
        return PriceTest.sign(PROVIDER_KEY, requester, UNORDERED, KEY, PriceTest.encode(price, timestampMs));
    }

    function _feePreamble() internal view returns (bytes memory) {
        return abi.encodePacked("\x19Oracle Signed Price Change:\n148", block.chainid);
    }

    function _signFee(bytes memory preamble, uint256 nonce, uint256 fee)
        internal
        view
        returns (uint8, bytes32, bytes32)
    {
        return vm.sign(PROVIDER_KEY, keccak256(abi.encodePacked(preamble, provider, nonce, KEY, fee)));
    }
}
