// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {AccountKinds} from "../../../contracts/recovery/AccountKinds.sol";
import {GuardianSetLib as Guardians} from "../../../contracts/recovery/social/GuardianSet.sol";
import {ISocialRecovery as Social} from "../../../contracts/recovery/social/ISocialRecovery.sol";
import {ITestSafe, SafeTest} from "../../utils/SafeTest.sol";
import {SocialRecoveryTest} from "./SocialRecoveryTest.sol";

/// @notice The account's side: guardians, threshold, grace period, installing and removing.
abstract contract SettingsCases is SocialRecoveryTest, SafeTest {
    function test_guardiansKeepTheirOrder() public {
        _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (people[3], 4)));
        assertEq(module.threshold(wallet), 4);
        _do(wallet, abi.encodeCall(module.revokeGuardianWithThreshold, (people[0], people[1], 3)));
        assertEq(module.getGuardians(wallet), _pick(ALICE | CAROL | STRANGER));
        _do(wallet, abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), people[0], 1)));
        assertEq(module.getGuardians(wallet), _pick(CAROL | STRANGER));
        assertEq(module.guardiansCount(wallet), 2);
        assertFalse(module.isGuardian(wallet, people[0]));
        assertTrue(module.isGuardian(wallet, people[3]));
    }

    function test_refusesBadGuardians() public {
        address[3] memory invalid = [address(0), address(1), wallet];
        for (uint256 i; i < invalid.length; ++i) {
            bytes memory add = abi.encodeCall(module.addGuardianWithThreshold, (invalid[i], 1));
            _refused(wallet, add, _error(Guardians.InvalidGuardian.selector, invalid[i]));
        }
        bytes memory again = abi.encodeCall(module.addGuardianWithThreshold, (people[1], 1));
        _refused(wallet, again, _error(Guardians.AlreadyGuardian.selector, people[1]));
        bytes memory revoke = abi.encodeCall(module.revokeGuardianWithThreshold, (people[2], people[3], 1));
        _refused(wallet, revoke, _error(Guardians.NotAGuardian.selector, people[3]));
        revoke = abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), people[1], 1));
        _refused(wallet, revoke, _error(Guardians.WrongPreviousGuardian.selector, people[0]));
    }

    function testFuzz_thresholdStaysWithinTheGuardians(uint8 path, uint256 threshold) public {
        if (threshold % 8 != 7) threshold %= 8;
        bytes[4] memory changes = [
            abi.encodeCall(module.onInstall, (abi.encode(_pick(ALICE), threshold, GRACE))),
            abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), people[0], threshold)),
            abi.encodeCall(module.changeThreshold, (threshold)),
            abi.encodeCall(module.addGuardianWithThreshold, (people[3], threshold))
        ];
        uint256 count = path % 4 + 1;
        if (threshold == 0 || threshold > count) {
            return
                _refused(
                    wallet, changes[count - 1], _error(Guardians.InvalidGuardianThreshold.selector, threshold, count)
                );
        }
        _do(wallet, changes[count - 1]);
        assertEq(module.threshold(wallet), threshold);
    }

    function test_accountWithoutGuardiansCannotBeRecovered() public {
        _do(wallet, abi.encodeCall(module.onInstall, (abi.encode(_pick(ALICE), 1, 0))));
        bytes memory keepThreshold = abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), people[0], 1));
        _refused(wallet, keepThreshold, _error(Guardians.InvalidGuardianThreshold.selector, 1, 0));
        _do(wallet, abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), people[0], 0)));

        bytes memory noGuardians = _error(Social.NoGuardians.selector, wallet);
        _refused(other, abi.encodeCall(module.executeRecovery, (wallet, _only(other), 1)), noGuardians);
        _refused(other, _relayed(0, other, 1, block.timestamp), noGuardians);
    }

    function test_gracePeriodIsThreeDaysUntilChosen() public {
        _do(wallet, abi.encodeCall(module.setGracePeriod, (0)));
        assertEq(module.gracePeriod(wallet), 0);
        _do(wallet, abi.encodeCall(module.onInstall, ("")));
        assertEq(module.gracePeriod(wallet), 3 days);
        bytes memory tooLong = abi.encodeCall(module.setGracePeriod, (365 days + 1));
        _refused(wallet, tooLong, _error(Social.GracePeriodTooLong.selector, 365 days + 1, 365 days));
    }

    function test_fullAccountIsWipedWithinTheGasOfAForcedRemoval() public {
        for (uint160 i = 3; i < 32; ++i) {
            _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (address(0x1000 + i), 2)));
        }
        bytes memory oneMore = abi.encodeCall(module.addGuardianWithThreshold, (other, 2));
        _refused(wallet, oneMore, _error(Guardians.TooManyGuardians.selector, 32));
        _do(wallet, abi.encodeCall(module.setGracePeriod, (1)));
        address[] memory newOwners = module.getGuardians(wallet);
        _do(people[0], abi.encodeCall(module.confirmRecovery, (wallet, newOwners, 32, false)));
        _do(newOwners[31], abi.encodeCall(module.confirmRecovery, (wallet, newOwners, 32, true)));
        uint256 nonce = module.nonce(wallet);

        vm.cool(address(module));
        _call(owner, abi.encodeCall(account.forceUninstallModule, (MODULE_TYPE_EXECUTOR, address(module), "")));
        assertFalse(module.isInitialized(wallet));
        assertEq(module.getGuardians(wallet).length, 0);
        assertEq(module.threshold(wallet), 0);
        assertEq(module.gracePeriod(wallet), 3 days);
        assertEq(abi.encode(module.getRecoveryRequest(wallet)), abi.encode(Social.RecoveryRequest(0, 0, 0, _pick(0))));
        assertGt(module.nonce(wallet), nonce);
    }

    function test_nothingCanBeSetBeforeTheModuleIsEnabled() public {
        address[2] memory accounts = [factory.createAccount(owner, 1), address(_deploySafe(_only(owner), 1))];
        bytes[4] memory changes = [
            abi.encodeCall(module.addGuardianWithThreshold, (other, 1)),
            abi.encodeCall(module.revokeGuardianWithThreshold, (address(1), other, 0)),
            abi.encodeCall(module.changeThreshold, (0)),
            abi.encodeCall(module.setGracePeriod, (0))
        ];
        for (uint256 i; i < 8; ++i) {
            _refused(accounts[i / 4], changes[i % 4], _notEnabled(accounts[i / 4]));
        }

        bytes memory plant = abi.encodeCall(module.onInstall, (abi.encode(_only(other), 1, 0)));
        _refused(accounts[1], plant, _notEnabled(accounts[1]));
        _do(accounts[0], plant);
        _use(accounts[0]);
        _call(owner, abi.encodeCall(account.enableModule, (address(module))));
        assertEq(module.guardiansCount(accounts[0]), 0);
        assertEq(module.gracePeriod(accounts[0]), 3 days);
    }

    function test_onlyAWellFormedThresholdMarksASafe() public {
        bytes[3] memory answers = [abi.encode(0), abi.encode(1, 1), abi.encode(1)];
        for (uint256 i; i < answers.length; ++i) {
            _use(factory.createAccount(owner, i + 1));
            bytes memory question = abi.encodeWithSignature("getThreshold()");
            if (i < 2) vm.mockCall(address(account), question, answers[i]);
            else vm.mockCallRevert(address(account), question, answers[i]);
            _install(MODULE_TYPE_EXECUTOR, address(module), abi.encode(_pick(ALICE), 1, GRACE));
            assertEq(module.getGuardians(address(account)), _pick(ALICE));
        }
    }

    function test_safeThatDisabledTheModuleCannotBeRecovered() public {
        ITestSafe safe = _deploySafe(_only(owner), 1);
        wallet = address(safe);
        _enableSafeModule(safe, address(module));
        _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (people[0], 1)));
        _do(other, _submission(ALICE, other, true));
        vm.prank(wallet);
        safe.disableModule(address(1), address(module));
        skip(30 days);

        _refused(other, abi.encodeCall(module.finalizeRecovery, (wallet)), _notEnabled(wallet));
        _refused(other, _submission(ALICE, other, false), _notEnabled(wallet));
        _refused(other, _relayed(ALICE, other, 1, block.timestamp), _notEnabled(wallet));
        _do(wallet, abi.encodeCall(module.cancelRecovery, ()));
        assertEq(_executeAfter(), 0);
    }

    function testFuzz_everyChangeVoidsApprovalsAndThePendingRequest(uint8 change, bool pending) public {
        if (pending) _do(other, _submission(ALICE | BOB, people[4], true));
        bytes memory signedBefore = _submission(ALICE | BOB | CAROL, other, false);
        bytes memory relayedBefore = _relayed(ALICE | BOB | CAROL, other, _boundNonce(7), block.timestamp);
        _do(other, signedBefore);
        uint256 nonce = module.nonce(wallet);

        bytes[6] memory changes = [
            abi.encodeCall(module.cancelRecovery, ()),
            abi.encodeCall(module.addGuardianWithThreshold, (people[3], 2)),
            abi.encodeCall(module.revokeGuardianWithThreshold, (people[1], people[2], 2)),
            abi.encodeCall(module.changeThreshold, (2)),
            abi.encodeCall(module.setGracePeriod, (GRACE)),
            abi.encodeCall(module.onInstall, (abi.encode(_pick(ALICE | BOB | CAROL), 2, GRACE)))
        ];
        _do(wallet, changes[change % 6]);

        assertEq(_executeAfter(), 0);
        assertEq(module.getRecoveryApprovals(wallet, _only(other), 1), 0);
        _refused(other, signedBefore, _error(Social.InvalidGuardianSignature.selector, people[0]));
        _refused(other, relayedBefore, abi.encodeWithSignature("StaleRelayNonce(uint256,uint256)", nonce, nonce + 1));
    }

    function _notEnabled(address who) private pure returns (bytes memory) {
        return _error(AccountKinds.RecoveryModuleNotEnabled.selector, who);
    }
}
