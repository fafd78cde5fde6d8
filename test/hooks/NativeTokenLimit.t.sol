// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {NativeTokenLimit} from "../../contracts/hooks/NativeTokenLimit.sol";
import {Call} from "../../contracts/interfaces/IERC6900Account.sol";
import {AccountCalls} from "../../contracts/libraries/AccountCalls.sol";
import {Target} from "../mocks/Counterparts.sol";
import {DELEGATE, Encode} from "../utils/Encode.sol";
import {PermissionTest} from "./PermissionTest.sol";

contract NativeTokenLimitTest is PermissionTest {
    uint256 private constant LIMIT = 1 ether;
    uint256 private constant GAS = 4_000_000 * 1 gwei;
    address private constant PAYEE = address(0xfee);

    address private sponsor;

    function setUp() public override {
        super.setUp();
        sponsor = _paymaster();
        _confineAtValidation(deployed.nativeTokenLimit, _settings(sponsor));
    }

    function testFuzz_valueAndGasShareOneLimit(uint8 pathSeed, uint8 form, uint256 first) public {
        Path path = _path(pathSeed);
        uint256 room = path < Path.Runtime ? LIMIT - GAS : LIMIT;
        first = bound(first, 0, room);
        bytes memory over = _batch(form, Call(PAYEE, first, ""), Call(PAYEE, room - first + 1, ""));
        if (path < Path.Runtime) _assertWrongSignature(_confinedOp(over));
        else _refuse(path, over, _exceeded(LIMIT + 1, LIMIT));

        _allow(path, _batch(form, Call(PAYEE, first, ""), Call(PAYEE, room - first, "")));
        assertEq(PAYEE.balance, room);
        assertEq(_left(), 0);
    }

    function test_valuesCannotWrapRound() public {
        bytes memory data = _batch(1, Call(PAYEE, type(uint256).max, ""), Call(PAYEE, 2 ether, ""));
        _assertWrongSignature(_confinedOp(data));
        _refuse(Path.Direct, data, _exceeded(type(uint256).max, LIMIT));
    }

    function test_addsUpAcrossABundle() public {
        PackedUserOperation[] memory ops = _bundle(Encode.call(PAYEE, LIMIT / 2, ""));
        vm.expectRevert(abi.encodeWithSelector(IEntryPoint.FailedOp.selector, 1, "AA24 signature error"));
        entryPoint.handleOps(ops, bundler);
    }

    function test_countsEveryGasLimitUnlessASponsorPays() public {
        _send(_paidBy(_confinedOp(Encode.call(PAYEE, 5, "")), sponsor));
        assertEq(_left(), LIMIT - 5);

        PackedUserOperation memory op = _paidBy(_confinedOp(_store(1)), _paymaster());
        op.preVerificationGas = 7;
        _send(op);
        assertEq(_left(), LIMIT - 5 - GAS - 150_007 gwei);
    }

    function test_reinstallDropsSponsorsAndUsage() public {
        _allow(Path.Direct, Encode.call(PAYEE, 5, ""));
        _reconfigure(_settings(other));
        _send(_paidBy(_confinedOp(_store(1)), sponsor));
        assertEq(_left(), LIMIT - GAS - 150_000 gwei);
    }

    function test_cannotBeEscaped() public {
        _assertNoWayRound(Target.store.selector);
        _assertRefusesSignatures();

        // The account refuses delegate mode first, so the hook is asked alone.
        vm.expectRevert(abi.encodeWithSelector(AccountCalls.UnsupportedMode.selector, DELEGATE));
        vm.prank(address(account));
        NativeTokenLimit(hook).preRuntimeValidationHook(ENTITY, other, 0, Encode.execute(DELEGATE, ""), "");
    }

    function test_refusesTheZeroSponsor() public {
        _assertBadInstall(_settings(address(0)), abi.encodePacked(NativeTokenLimit.ZeroSponsor.selector));
    }

    function test_entityWithNoSettingsRefuses() public {
        _assertClearedEntityRefuses();
    }

    function _left() private view returns (uint256) {
        return NativeTokenLimit(hook).getRemaining(address(account), ENTITY);
    }

    function _settings(address paymaster) private pure returns (bytes memory) {
        address[] memory sponsors = new address[](1);
        sponsors[0] = paymaster;
        return abi.encode(ENTITY, LIMIT, sponsors);
    }

    function _exceeded(uint256 amount, uint256 left) private pure returns (bytes memory) {
        return abi.encodeWithSelector(NativeTokenLimit.NativeLimitExceeded.selector, amount, left);
    }
}
