// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {IMortiseAccount} from "../../contracts/interfaces/IMortiseAccount.sol";
import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {Collectible, Editions, Target} from "../mocks/Counterparts.sol";
import {MockExecutor} from "../mocks/MockExecutor.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {BATCH, DELEGATE, EXECUTOR, Encode, SINGLE, TRY} from "../utils/Encode.sol";

contract ExecuteTest is AccountTest {
    bytes private refuse = abi.encodeCall(Target.refuse, (9));
    bytes private refusal = abi.encodeWithSelector(Target.Refused.selector, 9);
    bytes private store = abi.encodeCall(Target.store, (7));

    function testFuzz_batchRunsInOrderWithValue(uint64[] calldata values) public {
        vm.deal(address(account), type(uint128).max);
        Execution[] memory calls = new Execution[](values.length);
        uint256 total;
        for (uint256 i; i < values.length; ++i) {
            calls[i] = Execution(address(target), values[i], abi.encodeCall(Target.store, (i + 1)));
            total += values[i];
        }
        _call(owner, Encode.execute(BATCH, abi.encode(calls)));
        assertEq(target.stored(), values.length);
        assertEq(address(target).balance, total);
    }

    function test_failureRevertsEverythingWithItsReason() public {
        _assertCallReverts(owner, Encode.call(address(target), 0, refuse), refusal);
        _assertCallReverts(owner, Encode.execute(DELEGATE, abi.encodePacked(target, refuse)), refusal);
        _assertReverts(
            _ownerOp(Encode.execute(BATCH, Encode.batch(address(target), store, address(target), refuse))), refusal
        );
        assertEq(target.stored(), 0);
    }

    function test_tryModeReportsEachOutcome() public {
        MockExecutor executor = MockExecutor(_install(EXECUTOR, _mock("MockExecutor"), ""));
        vm.expectEmit(address(account));
        emit IMortiseAccount.TryExecuteUnsuccessful(0, refusal);
        vm.recordLogs();
        bytes[] memory results = executor.execute(
            address(account), BATCH | TRY, Encode.batch(address(target), refuse, address(target), store)
        );
        assertEq(vm.getRecordedLogs().length, 1);
        assertEq(results, Encode.list(refusal, abi.encode(8)));
        assertEq(target.stored(), 7);
    }

    function test_tryModeReportsSingleAndDelegateFailures() public {
        vm.expectEmit(address(account));
        emit IMortiseAccount.TryExecuteUnsuccessful(0, refusal);
        _call(owner, Encode.execute(SINGLE | TRY, Encode.single(address(target), 0, refuse)));
        vm.expectEmit(address(account));
        emit IMortiseAccount.TryExecuteUnsuccessful(0, refusal);
        _call(owner, Encode.execute(DELEGATE | TRY, abi.encodePacked(target, refuse)));
    }

    function test_executorGetsTheReply() public {
        MockExecutor executor = MockExecutor(_install(EXECUTOR, _mock("MockExecutor"), ""));
        bytes[] memory results = executor.execute(address(account), SINGLE, Encode.single(address(target), 1, store));
        assertEq(results, Encode.list(abi.encode(8)));
        assertEq(target.lastCaller(), address(account));
    }

    function test_delegateModeRunsAsTheAccount() public {
        vm.expectEmit(address(account));
        emit Target.RanAs(address(account));
        _call(owner, Encode.execute(DELEGATE, abi.encodePacked(target, Target.announce.selector)));
        _assertCallReverts(
            owner,
            Encode.execute(DELEGATE, abi.encodePacked(other)),
            abi.encodeWithSelector(Errors.NoCodeAt.selector, other)
        );
    }

    function test_zeroTargetInABatchIsTheAccount() public {
        bytes memory transfer = abi.encodeCall(Config.transferOwnership, (other));
        _call(owner, Encode.call(address(0), 0, transfer));
        assertEq(account.owner(), owner);
        _call(owner, Encode.execute(BATCH, Encode.batch(address(0), transfer, address(target), store)));
        assertEq(account.owner(), other);
    }

    function testFuzz_onlySixModesAreSupported(bytes1 callType, bytes1 execType, uint8 strayBit, bool stray) public {
        bytes32 mode = bytes32(bytes.concat(callType, execType));
        if (stray) mode |= bytes32(uint256(1) << (strayBit % 240));
        bool expected = !stray && execType <= 0x01 && (callType <= 0x01 || callType == 0xff);
        assertEq(account.supportsExecutionMode(mode), expected);
        if (expected) return;
        _assertCallReverts(
            owner, Encode.execute(mode, ""), abi.encodeWithSelector(Errors.UnsupportedExecutionMode.selector, mode)
        );
    }

    function test_refusesTruncatedExecutionData() public {
        bytes memory malformed = abi.encodeWithSelector(AbiSlice.MalformedCalldata.selector);
        _assertCallReverts(owner, Encode.execute(SINGLE, new bytes(51)), malformed);
        _assertCallReverts(owner, Encode.execute(DELEGATE, new bytes(19)), malformed);
        _assertCallReverts(owner, Encode.execute(BATCH, abi.encode(32, 1)), malformed);
    }

    function test_createsContracts() public {
        bytes memory initCode = vm.getCode("Counterparts.sol:Target");
        vm.startPrank(owner);
        address expected = vm.computeCreateAddress(address(account), 1);
        assertEq(account.performCreate(1 ether, initCode), expected);
        assertEq(expected.balance, 1 ether);

        expected = vm.computeCreate2Address("salt", keccak256(initCode), address(account));
        assertEq(account.performCreate2(2 ether, initCode, "salt"), expected);
        assertEq(expected.balance, 2 ether);

        vm.expectRevert(Errors.CreationFailed.selector);
        account.performCreate(1000 ether, initCode);
        // PUSH1 7, PUSH0, MSTORE8, PUSH1 1, PUSH0, REVERT
        vm.expectRevert(bytes(hex"07"));
        account.performCreate2(0, hex"60075f5360015ffd", 0);
    }

    function test_receivesCoinAndTokens() public {
        Collectible collectible = Collectible(deployCode("Counterparts.sol:Collectible"));
        collectible.safeMint(address(account), 1);
        assertEq(collectible.ownerOf(1), address(account));

        Editions editions = Editions(deployCode("Counterparts.sol:Editions"));
        uint256[] memory ids = new uint256[](1);
        ids[0] = 5;
        editions.mintOneAndMany(address(account), ids);
        assertEq(editions.balanceOf(address(account), 5), 6);

        (bool received,) = address(account).call{value: 1 ether}("");
        assertTrue(received);
    }
}
