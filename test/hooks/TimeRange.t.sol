// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {TimeRange} from "../../contracts/hooks/TimeRange.sol";
import {PermissionTest} from "./PermissionTest.sol";

contract TimeRangeTest is PermissionTest {
    uint48 private constant START = 1_800_000_100;
    uint48 private constant END = START + 100;

    function setUp() public override {
        super.setUp();
        _confineAtValidation(deployed.timeRange, abi.encode(ENTITY, START, END));
    }

    function test_allowsEveryPathFromItsFirstSecondToItsLast() public {
        for (uint256 i; i < 2 * PATHS; ++i) {
            vm.warp(i < PATHS ? START : END);
            _allow(_path(i), _store(i + 1));
            assertEq(bytes4(_call(other, _checkSignature())), VALID);
        }
    }

    function test_refusesEveryPathOutsideTheRange() public {
        bytes memory reason = abi.encodeWithSelector(TimeRange.OutsideTimeRange.selector, START, END);
        for (uint256 i; i < 2; ++i) {
            vm.warp(i == 0 ? START - 1 : END + 1);
            _assertFails(_confinedOp(_store(1)), "AA22 expired or not due");
            _refuse(Path.Runtime, _store(1), reason);
            _refuse(Path.Direct, _store(1), reason);
            _assertCallReverts(other, _checkSignature(), reason);
        }
    }

    function testFuzz_zeroMeansNoEnd(uint32 wait, uint8 path) public {
        _reconfigure(abi.encode(ENTITY, START, 0));
        vm.warp(uint256(START) + wait);
        _allow(_path(path), _store(1));
    }

    function test_refusesAnEmptyRange() public {
        uint48[2][3] memory ranges = [[END, START], [START, START], [uint48(0), 0]];
        for (uint256 i; i < ranges.length; ++i) {
            bytes memory reason = abi.encodeWithSelector(TimeRange.EmptyTimeRange.selector, ranges[i]);
            _assertBadInstall(abi.encode(ENTITY, ranges[i]), reason);
        }
        assertEq(TimeRange(hook).getTimeRange(address(account), ENTITY).validUntil, END);
    }

    function test_entityWithNoSettingsRefuses() public {
        _assertClearedEntityRefuses();
    }
}
