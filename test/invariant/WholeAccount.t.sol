// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {Property, WholeAccountHandler as Handler} from "./WholeAccountHandler.sol";
import {Key} from "./WholeAccountSetup.sol";

/// forge-config: default.invariant.runs = 5
/// forge-config: default.invariant.depth = 64
contract WholeAccountInvariantTest is Test {
    uint256 private constant KEYS = uint256(type(Key).max) + 1;
    uint256 private constant FORMS = 8;
    uint256 private constant ADD_PASSKEY = 9;
    uint256 private constant CLEAR_ALLOWLIST = 14;

    Handler private handler;

    function setUp() public {
        handler = Handler(deployCode("WholeAccountHandler.sol:WholeAccountHandler"));
        handler.setUp();
        bytes4[] memory actions = new bytes4[](1);
        actions[0] = Handler.act.selector;
        targetContract(address(handler));
        targetSelector(FuzzSelector(address(handler), actions));
    }

    function invariant_noConfinedKeyOrPaymentReachesRecoveryOrASetting() public view {
        _assertHolds(Property.Confinement);
    }

    function invariant_noKeySessionGrantOrStrategyOutlivesARecovery() public view {
        _assertHolds(Property.LostKeys);
    }

    function invariant_noUpgradeOrRecoveryLeavesAnEarlierOwner() public view {
        _assertHolds(Property.Ownership);
    }

    function invariant_hooksOfBothDialectsWrapEveryModulesRoute() public view {
        _assertHolds(Property.Hooks);
    }

    /// @dev The handler itself asserts that each of these has its effect.
    function test_everyKeyAndPaymentLandsInsideBothHooks() public {
        for (uint256 i; i < KEYS * FORMS; ++i) {
            handler.work(Key(i / FORMS), i);
        }
        for (uint256 way; way < 3; ++way) {
            handler.pay(way);
            handler.upgrade(way);
        }
        _assertHolds(Property.Hooks);
    }

    /// @dev Guards the first invariant against an order that would fail whoever gave it.
    function test_everyOrderLandsForARootAndForNoConfinedKey() public {
        for (uint256 order; order < handler.orderCount(); ++order) {
            uint256 snapshot = vm.snapshotState();
            for (uint256 key = uint256(Key.Ownable); key < KEYS; ++key) {
                handler.overstep(Key(key), order, order + key);
            }
            for (uint256 role; role < 3; ++role) {
                handler.aimPaymentAt(order, role);
            }
            _assertHolds(Property.Confinement);
            assertTrue(handler.give(Key.Passkey, order, order), vm.toString(order));
            vm.revertToState(snapshot);
        }
    }

    function test_everyKindOfRecoveryEndsEveryKey_alsoAfterAnUpgradeAndAReinstall() public {
        for (uint256 kind; kind < 4; ++kind) {
            handler.recover(kind < 2, kind % 2 == 0);
            handler.upgrade(0);
            handler.pay(kind % 2);
            _useLostKeys(kind);
            handler.work(Key.Session, kind);
            _useLostKeys(kind);
        }
        _assertHolds(Property.Ownership);
        _assertHolds(Property.LostKeys);
        assertEq(handler.era(), 4);
    }

    /// @dev With this many validations, what is left after the account's answer runs out of gas could finish the rest.
    function test_noGasLimitHidesAModuleFromASession() public {
        handler.addValidations(100);
        for (uint256 gas = 300_000; gas < 2_000_000; gas += 25_000) {
            assertFalse(handler.giveShortOfGas(CLEAR_ALLOWLIST, gas), vm.toString(gas));
        }
    }

    /// @dev A known limit, which docs/account.md states: ERC-7579's recovery executors change keys by the same call.
    function test_globalKeyCanAddAKeyToARootValidator() public {
        assertTrue(handler.give(Key.Signer, ADD_PASSKEY, 0));
    }

    function _useLostKeys(uint256 era) private {
        for (uint256 i; i < 2 * KEYS; ++i) {
            handler.useLostKey(Key(i / 2), era, i % 2 * 4);
        }
    }

    function _assertHolds(Property property) private view {
        assertEq(handler.breach(property), "");
    }
}
