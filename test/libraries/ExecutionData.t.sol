// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {Test} from "forge-std/Test.sol";

import {ExecutionData} from "../../contracts/libraries/ExecutionData.sol";

contract Decoders {
    /// @dev `neighbour` follows `data` in calldata, where a decoder that left its slice would find it.
    function ours(bytes calldata data, bytes calldata neighbour) external pure returns (Execution[] memory calls) {
        neighbour;
        (uint256 count, bytes calldata encoded) = ExecutionData.batch(data);
        calls = new Execution[](count);
        for (uint256 i; i < count; ++i) {
            (calls[i].target, calls[i].value, calls[i].callData) = ExecutionData.callAt(encoded, i);
        }
    }

    function soliditys(bytes memory data) external pure returns (Execution[] memory) {
        return abi.decode(data, (Execution[]));
    }
}

contract ExecutionDataTest is Test {
    Decoders private decoders = new Decoders();

    function testFuzz_decodesWhatSolidityEncodes(Execution[] memory calls) public view {
        assertEq(abi.encode(decoders.ours(abi.encode(calls), "")), abi.encode(calls));
    }

    /// forge-config: default.fuzz.runs = 2000
    function testFuzz_agreesWithSolidityOnDamagedData(uint8 word, uint16 value, bool highBit, uint8 cut) public view {
        Execution[] memory calls = new Execution[](2);
        calls[0] = Execution(address(0x60), 0x20, abi.encode(0x40, 0));
        calls[1] = Execution(address(0x20), 0, hex"1234");
        bytes memory whole = abi.encode(calls);
        bytes32 damage = bytes32(uint256(value % 600) | (highBit ? 1 << 255 : 0));

        bytes memory data = new bytes(whole.length - cut % 70);
        uint256 damaged = word % (whole.length / 32);
        for (uint256 i; i < data.length; ++i) {
            data[i] = i / 32 == damaged ? damage[i % 32] : whole[i];
        }

        (bool weAccept, bytes memory ours) =
            address(decoders).staticcall(abi.encodeCall(Decoders.ours, (data, new bytes(999))));
        (bool itAccepts, bytes memory its) = address(decoders).staticcall(abi.encodeCall(Decoders.soliditys, (data)));
        assertEq(weAccept, itAccepts);
        if (weAccept) assertEq(ours, its);
    }
}
