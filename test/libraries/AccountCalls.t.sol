// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {Test} from "forge-std/Test.sol";

import {Call, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {AccountCalls, CallList} from "../../contracts/libraries/AccountCalls.sol";
import {PlainCall} from "../../contracts/libraries/PlainCall.sol";
import {BATCH, DELEGATE, Encode, SINGLE, TRY} from "../utils/Encode.sol";

contract CallReader {
    /// @dev The second argument follows the first in calldata, as an operation's signature follows its calls.
    function read(bytes calldata data, bytes calldata) external pure returns (Call[] memory calls, bool isTry) {
        CallList list = AccountCalls.decode(data);
        calls = new Call[](list.count());
        for (uint256 i; i < calls.length; ++i) {
            calls[i] = _call(list, i);
        }
        isTry = list.isTry();
    }

    function readAt(bytes calldata data, uint256 index) external pure returns (Call memory) {
        return _call(AccountCalls.decode(data), index);
    }

    function readPlain(bytes calldata data, bytes calldata) external pure returns (bool isPlain, Call memory call) {
        if (!PlainCall.isIn(data)) return (false, call);
        (address target, uint256 value, bytes calldata callData) = PlainCall.read(data);
        return (true, Call(target, value, callData));
    }

    function _call(CallList list, uint256 index) private pure returns (Call memory) {
        (address target, uint256 value, bytes calldata data) = list.callAt(index);
        return Call(target, value, data);
    }
}

contract AccountCallsTest is Test {
    bytes4 private constant PREFIX = IAccountExecute.executeUserOp.selector;

    CallReader private reader = new CallReader();

    function testFuzz_readsASingleCall(Call memory call, bytes memory trailing) public view {
        Call[] memory calls = new Call[](1);
        calls[0] = call;
        bytes memory packed = Encode.single(call.target, call.value, call.data);
        _assertReads(Encode.execute(SINGLE, packed), trailing, calls, false);
        _assertReads(Encode.execute(SINGLE | TRY, packed), trailing, calls, true);
        bytes memory data = abi.encodeCall(IERC6900Execution.execute, (call.target, call.value, call.data));
        _assertReads(data, trailing, calls, false);
    }

    function testFuzz_shortCutReadsAPlainCall(Call memory call, bytes memory trailing) public view {
        (bool isPlain, Call memory read) =
            reader.readPlain(bytes.concat(Encode.call(call.target, call.value, call.data), trailing), "");
        assertEq(abi.encode(isPlain, read), abi.encode(true, call));
    }

    function test_shortCutAcceptsOnlyWhatTheDecoderReadsAlike() public view {
        bytes memory plain = Encode.call(address(1), 2, abi.encode(3));
        for (uint256 i; i < plain.length; ++i) {
            bytes memory cut = bytes.concat(plain);
            assembly ("memory-safe") {
                mstore(cut, i)
            }
            _assertShortCutAgrees(cut);
            for (uint256 bit; bit < 8 && i < 100; ++bit) {
                bytes memory flipped = bytes.concat(plain);
                flipped[i] ^= bytes1(uint8(1 << bit));
                _assertShortCutAgrees(flipped);
            }
        }
    }

    function testFuzz_readsABatch(Call[4] memory pool, uint8 size, bytes memory trailing) public view {
        Call[] memory calls = new Call[](size % 5);
        for (uint256 i; i < calls.length; ++i) {
            calls[i] = pool[i];
        }
        _assertReads(Encode.execute(BATCH, abi.encode(calls)), trailing, calls, false);
        _assertReads(Encode.execute(BATCH | TRY, abi.encode(calls)), trailing, calls, true);
        _assertReads(abi.encodeCall(IERC6900Execution.executeBatch, (calls)), trailing, calls, false);
    }

    function test_refusesDelegateMode() public {
        _assertModeRefused(DELEGATE);
        _assertModeRefused(DELEGATE | TRY);
    }

    function test_refusesEveryOtherModeBit() public {
        for (uint256 bit; bit < 256; ++bit) {
            bytes32 mode = bytes32(1 << bit);
            if (mode != BATCH && mode != TRY) _assertModeRefused(mode);
        }
    }

    function testFuzz_refusesOtherSelectors(bytes4 selector) public {
        bytes[4] memory known = _layouts();
        for (uint256 i; i < known.length; ++i) {
            vm.assume(selector != bytes4(known[i]));
        }
        vm.expectRevert(abi.encodeWithSelector(AccountCalls.NotAnExecution.selector, selector));
        reader.read(abi.encodePacked(PREFIX, selector, new bytes(128)), "");
    }

    function test_stripsThePrefixOnlyOnce() public {
        vm.expectRevert(abi.encodeWithSelector(AccountCalls.NotAnExecution.selector, PREFIX));
        reader.read(abi.encodePacked(PREFIX, PREFIX, _layouts()[0]), "");
    }

    function test_refusesEveryTruncation() public {
        bytes[4] memory layouts = _layouts();
        for (uint256 i; i < layouts.length; ++i) {
            bytes memory data = layouts[i];
            // The packed layout ends in 12 bytes of padding, which nobody reads.
            for (uint256 length = data.length - (i == 0 ? 12 : 0); length != 0;) {
                --length;
                assembly ("memory-safe") {
                    mstore(data, length)
                }
                vm.expectRevert(AbiSlice.MalformedCalldata.selector);
                reader.read(data, new bytes(512));
            }
        }
    }

    function test_refusesAPackedCallWithoutItsValue() public {
        vm.expectRevert(AbiSlice.MalformedCalldata.selector);
        reader.read(Encode.execute(SINGLE, new bytes(51)), "");
    }

    function testFuzz_refusesAnOffsetPastTheData(uint256 offset) public {
        offset = bound(offset, 128, type(uint256).max);
        bytes[3] memory cases = [
            abi.encodeWithSelector(bytes4(_layouts()[0]), SINGLE, offset),
            abi.encodeWithSelector(IERC6900Execution.execute.selector, address(1), 0, offset),
            abi.encodeWithSelector(IERC6900Execution.executeBatch.selector, 32, 1, offset)
        ];
        for (uint256 i; i < cases.length; ++i) {
            vm.expectRevert(AbiSlice.MalformedCalldata.selector);
            reader.read(cases[i], new bytes(1024));
        }
    }

    function test_refusesAnIndexPastTheCount() public {
        bytes[4] memory layouts = _layouts();
        for (uint256 i; i < layouts.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(AccountCalls.NoSuchCall.selector, 1, 1));
            reader.readAt(layouts[i], 1);
        }
    }

    function _assertShortCutAgrees(bytes memory data) private view {
        (bool isPlain, Call memory call) = reader.readPlain(data, new bytes(256));
        if (!isPlain) return;
        (Call[] memory calls, bool isTry) = reader.read(data, "");
        assertEq(abi.encode(calls.length, calls[0], isTry), abi.encode(1, call, false));
    }

    function _assertModeRefused(bytes32 mode) private {
        vm.expectRevert(abi.encodeWithSelector(AccountCalls.UnsupportedMode.selector, mode));
        reader.read(Encode.execute(mode, new bytes(64)), "");
    }

    function _assertReads(bytes memory data, bytes memory trailing, Call[] memory calls, bool isTry) private view {
        bytes[3] memory forms = [data, bytes.concat(data, trailing), bytes.concat(PREFIX, data, trailing)];
        for (uint256 i; i < forms.length; ++i) {
            (Call[] memory read, bool readTry) = reader.read(forms[i], "");
            assertEq(abi.encode(read, readTry), abi.encode(calls, isTry));
        }
    }

    function _layouts() private pure returns (bytes[4] memory) {
        Call[] memory calls = new Call[](1);
        calls[0] = Call(address(1), 2, abi.encode(3));
        return [
            Encode.call(address(1), 2, abi.encode(3)),
            Encode.execute(BATCH, abi.encode(calls)),
            abi.encodeCall(IERC6900Execution.execute, (address(1), 2, abi.encode(3))),
            abi.encodeCall(IERC6900Execution.executeBatch, (calls))
        ];
    }
}
