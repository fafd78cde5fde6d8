// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {NewOwner, NewOwnerLib} from "../../../contracts/recovery/NewOwner.sol";
import {OwnerChange} from "../../../contracts/recovery/OwnerChange.sol";
import {GuardianSetLib as Guardians} from "../../../contracts/recovery/social/GuardianSet.sol";
import {ISocialRecovery as Social} from "../../../contracts/recovery/social/ISocialRecovery.sol";
import {SocialRecoveryModule} from "../../../contracts/recovery/social/SocialRecoveryModule.sol";
import {OwnableValidator} from "../../../contracts/validators/OwnableValidator.sol";
import {Passkey} from "../../../contracts/validators/PasskeySet.sol";
import {PasskeyValidator} from "../../../contracts/validators/PasskeyValidator.sol";
import {Encode} from "../../utils/Encode.sol";
import {ITestSafe, SafeTest} from "../../utils/SafeTest.sol";
import {Authenticator} from "../../validators/Authenticator.sol";
import {SocialRecoveryTest} from "./SocialRecoveryTest.sol";

/// @notice The guardians' side: confirming, executing and finalizing.
abstract contract ApprovalCases is SocialRecoveryTest, SafeTest {
    function test_recoveryChangesTheOwnerAndMovesNoFunds() public {
        entryPoint.depositTo{value: 1 ether}(wallet);
        NewOwner memory newOwner = NewOwnerLib.ofAddress(other);
        bytes32 hash = _hash(other);
        vm.expectEmit(address(module));
        emit Social.RecoveryConfirmed(wallet, people[2], hash, newOwner);
        _do(people[2], _confirmation(other, false));
        _do(people[0], _confirmation(other, false));
        assertTrue(module.hasGuardianApproved(wallet, people[2], _only(other), 1));
        assertFalse(module.hasGuardianApproved(wallet, people[1], _only(other), 1));
        assertFalse(module.hasGuardianApproved(wallet, other, _only(other), 1));

        skip(1 days);
        uint64 executeAfter = uint64(block.timestamp + GRACE);
        vm.expectEmit(address(module));
        emit Social.RecoveryExecuted(wallet, newOwner, _pick(ALICE | CAROL), executeAfter);
        module.executeRecovery(wallet, _only(other), 1);
        Social.RecoveryRequest memory expected = Social.RecoveryRequest(2, 1, executeAfter, _only(other));
        assertEq(abi.encode(module.getRecoveryRequest(wallet)), abi.encode(expected));

        skip(GRACE);
        vm.expectEmit(address(module));
        emit Social.RecoveryFinalized(wallet, newOwner);
        module.finalizeRecovery(wallet);
        assertEq(wallet.balance, 100 ether);
        assertEq(entryPoint.balanceOf(wallet), 1 ether);
        assertEq(module.getGuardians(wallet), _pick(ALICE | BOB | CAROL));
        _refused(other, _finalization(), _error(Social.NoPendingRecovery.selector, wallet));
        _assertWrongSignature(_ownerOp(_store(1)));
        _send(_signed(_op(address(0), 0, _store(1)), OTHER_KEY));
    }

    function testFuzz_finalizesOnlyAfterTheGracePeriod(uint256 period, uint256 wait) public {
        period = bound(period, 0, 365 days);
        wait = wait % 2 == 0 ? bound(wait, 0, 800 days) : bound(wait, period == 0 ? 0 : period - 1, period);
        _do(wallet, abi.encodeCall(module.setGracePeriod, (period)));
        _do(other, _submission(ALICE | BOB, other, true));
        uint256 executeAfter = block.timestamp + period;
        assertEq(account.owner(), owner);

        skip(wait);
        if (wait < period) {
            return _refused(other, _finalization(), _error(Social.GracePeriodNotOver.selector, executeAfter));
        }
        _do(other, _finalization());
        assertEq(account.owner(), other);
    }

    function testFuzz_eachGuardianCountsOnce(uint8 callers, uint8 signers) public {
        (callers, signers) = (callers % 8, signers % 7 + 1);
        address[] memory calling = _pick(callers);
        for (uint256 i; i < calling.length * 2; ++i) {
            _do(calling[i / 2], _confirmation(other, false));
        }
        _do(other, _submission(signers, other, false));
        _do(other, _submission(signers, other, false));
        assertEq(module.getApprovers(wallet, NewOwnerLib.ofAddress(other)), _pick(callers | signers));

        uint256 count = _count(callers | signers);
        bytes memory execution = abi.encodeCall(module.executeRecovery, (wallet, _only(other), 1));
        if (count < 2) return _refused(other, execution, _error(Social.NotEnoughApprovals.selector, count, 2));
        _do(other, execution);
        assertEq(module.getRecoveryRequest(wallet).guardiansApprovalCount, count);
    }

    function test_onlyGuardiansApprove() public {
        bytes memory notAGuardian = _error(Guardians.NotAGuardian.selector, people[3]);
        _refused(people[3], _confirmation(other, false), notAGuardian);
        _refused(other, _submission(ALICE | STRANGER, other, true), notAGuardian);
        _refused(other, _submission(0, other, false), abi.encodePacked(Social.NoGuardianSignatures.selector));
        _refused(people[0], _confirmation(other, true), _error(Social.NotEnoughApprovals.selector, 1, 2));
    }

    function test_collectedSignaturesMustAscendAndBeGenuine() public {
        Social.SignatureData[] memory list = _signatures(ALICE | BOB, _hash(other));
        (Social.SignatureData memory first, Social.SignatureData memory second) = (list[0], list[1]);
        (list[0], list[1]) = (second, first);
        _refused(other, _collected(list), _error(Social.GuardiansNotAscending.selector, people[0]));
        (list[0], list[1]) = (first, first);
        _refused(other, _collected(list), _error(Social.GuardiansNotAscending.selector, people[0]));

        bytes memory invalid = _error(Social.InvalidGuardianSignature.selector, people[1]);
        list[1] = Social.SignatureData(people[1], first.signature);
        _refused(other, _collected(list), invalid);
        list[1].signature = "";
        _refused(people[0], _collected(list), invalid);
        _do(people[1], _collected(list));
        assertEq(_executeAfter(), block.timestamp + GRACE);
    }

    function test_approvalBindsChainModuleAccountNonceAndNewOwner() public {
        uint256 nonce = module.nonce(wallet);
        bytes memory validators = abi.encode(deployed.singleSignerValidation, deployed.passkeyValidator);
        SocialRecoveryModule twin = SocialRecoveryModule(_deploy("SocialRecoveryModule", validators));
        bytes32[6] memory others = [
            twin.getRecoveryHash(wallet, _only(other), 1, nonce),
            module.getRecoveryHash(owner, _only(other), 1, nonce),
            module.getRecoveryHash(wallet, _only(owner), 1, nonce),
            module.getRecoveryHash(wallet, _only(other), 2, nonce),
            module.getRecoveryHash(wallet, _only(other), 1, nonce + 1),
            module.getRelayedHash(wallet, _transfer(other), nonce, block.timestamp)
        ];
        bytes memory invalid = _error(Social.InvalidGuardianSignature.selector, people[0]);
        for (uint256 i; i < others.length; ++i) {
            _refused(other, _collected(_signatures(ALICE | BOB, others[i])), invalid);
        }
        bytes memory onThisChain = _submission(ALICE | BOB, other, true);
        vm.chainId(block.chainid + 1);
        _refused(other, onThisChain, invalid);
    }

    function test_mortiseAccountsAreGuardiansByCallAndBySignature() public {
        address caller = factory.createAccount(owner, 1);
        address signer = factory.createAccount(other, 1);
        _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (caller, 2)));
        _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (signer, 2)));
        _use(caller);
        _send(_ownerOp(Encode.call(address(module), 0, _confirmation(other, false))));

        Social.SignatureData[] memory list = new Social.SignatureData[](1);
        bytes32 digest = _messageDigest(signer, _hash(other));
        list[0] = Social.SignatureData(signer, abi.encodePacked(address(0), _sign(OWNER_KEY, digest)));
        _refused(other, _collected(list), _error(Social.InvalidGuardianSignature.selector, signer));
        list[0].signature = abi.encodePacked(address(0), _sign(OTHER_KEY, digest));
        _do(other, _collected(list));
        assertEq(_executeAfter(), block.timestamp + GRACE);
    }

    function test_ownerCancelsUntilTheLastMoment() public {
        _do(other, _submission(ALICE | BOB, other, true));
        skip(GRACE + 1);
        _refused(owner, abi.encodeCall(module.cancelRecovery, ()), _error(Social.NoGuardians.selector, owner));
        assertGt(_executeAfter(), 0);

        vm.expectEmit(address(module));
        emit Social.RecoveryCanceled(wallet);
        _call(owner, Encode.call(address(module), 0, abi.encodeCall(module.cancelRecovery, ())));
        _refused(other, _finalization(), _error(Social.NoPendingRecovery.selector, wallet));
    }

    function test_executingAndFinalizingVoidApprovals() public {
        bytes memory invalid = _error(Social.InvalidGuardianSignature.selector, people[0]);
        bytes memory rival = _submission(ALICE | BOB | CAROL, people[4], true);
        _do(other, _submission(ALICE | BOB, other, true));
        _refused(other, rival, invalid);

        rival = _submission(ALICE | BOB | CAROL, people[4], true);
        skip(GRACE);
        module.finalizeRecovery(wallet);
        _refused(other, rival, invalid);
    }

    function test_guardianBelowTheThresholdDisturbsNothing() public {
        _do(people[0], _confirmation(other, false));
        _do(people[2], _confirmation(people[2], false));
        _do(people[1], _confirmation(other, true));
        uint256 executeAfter = _executeAfter();

        skip(GRACE + 7 days);
        bytes memory tooFew = _error(Social.NotEnoughApprovals.selector, 1, 2);
        _refused(people[2], _confirmation(people[2], true), tooFew);
        _refused(people[2], _confirmation(other, true), tooFew);
        _refused(people[2], _relayed(CAROL, people[2], 1, block.timestamp), tooFew);
        assertEq(_executeAfter(), executeAfter);
        module.finalizeRecovery(wallet);
        assertEq(account.owner(), other);
    }

    function test_pendingRequestYieldsToMoreApprovalsOrAfterAWeek() public {
        _do(other, _submission(ALICE | BOB, other, true));
        bytes memory pending = _error(Social.RecoveryAlreadyPending.selector, 2, block.timestamp + GRACE + 7 days);
        _refused(other, _submission(BOB | CAROL, people[4], true), pending);
        skip(1 days);
        _do(other, _submission(ALICE | BOB | CAROL, people[4], true));
        assertEq(module.getRecoveryRequest(wallet).newOwners, _only(people[4]));
        assertEq(_executeAfter(), block.timestamp + GRACE);

        skip(GRACE + 7 days - 1);
        pending = _error(Social.RecoveryAlreadyPending.selector, 3, block.timestamp + 1);
        _refused(other, _submission(ALICE | BOB, other, true), pending);
        skip(1);
        _do(other, _submission(ALICE | BOB, other, true));
        assertEq(module.getRecoveryRequest(wallet).newOwners, _only(other));
        assertEq(_executeAfter(), block.timestamp + GRACE);
    }

    function test_unusableNewOwnerIsRefusedBeforeAnyoneWaits() public {
        bytes memory invalid = _error(OwnerChange.InvalidNewOwner.selector, wallet);
        _refused(people[0], _confirmation(wallet, false), invalid);
        _refused(other, _submission(ALICE | BOB, wallet, false), invalid);
        _refused(other, abi.encodeCall(module.executeRecovery, (wallet, _only(wallet), 1)), invalid);
        _refused(other, _relayed(ALICE | BOB, wallet, 1, block.timestamp), invalid);

        bytes memory notAKey = abi.encodePacked(OwnerChange.InvalidNewPasskey.selector);
        _refused(other, _passkeySubmission(Passkey(0, 0, true), false), notAKey);
        _refused(other, _passkeySubmission(Passkey("x", "y", true), false), notAKey);
    }

    function test_newOwnersMustBeFewDistinctAndAbleToMeetTheirThreshold() public {
        _refusesOwners(new address[](33), 1, _error(OwnerChange.TooManyNewOwners.selector, 32));
        _refusesOwners(_only(other), 0, _error(OwnerChange.InvalidNewThreshold.selector, 0, 1));
        _refusesOwners(_only(other), 2, _error(OwnerChange.InvalidNewThreshold.selector, 2, 1));
        _refusesOwners(_only(address(entryPoint)), 1, _error(OwnerChange.InvalidNewOwner.selector, address(entryPoint)));
        address[] memory repeated = _pick(ALICE | BOB | CAROL);
        repeated[2] = repeated[0];
        _refusesOwners(repeated, 3, _error(OwnerChange.DuplicateNewOwner.selector, people[0]));
    }

    function test_recoversToSeveralOwners() public {
        address[] memory owners = _pick(CAROL | STRANGER | 16);
        bytes32 hash = module.getRecoveryHash(wallet, owners, 2, module.nonce(wallet));
        module.multiConfirmRecovery(wallet, owners, 2, _signatures(ALICE | BOB, hash), true);
        skip(GRACE);
        module.finalizeRecovery(wallet);
        assertEq(account.owner(), address(0));
        assertEq(OwnableValidator(deployed.ownableValidator).getOwners(wallet), owners);
        assertEq(OwnableValidator(deployed.ownableValidator).threshold(wallet), 2);
    }

    function test_recoversToAPasskeyAndLaterToAnAddress() public {
        Passkey memory key = Authenticator.passkey(0x9a55, true);
        _do(other, _passkeySubmission(key, false));
        bytes memory weaker = abi.encodeCall(module.executePasskeyRecovery, (wallet, Passkey(key.x, key.y, false)));
        _refused(other, weaker, _error(Social.NotEnoughApprovals.selector, 0, 2));
        module.executePasskeyRecovery(wallet, key);
        (NewOwner memory pending,,) = module.getPendingRecovery(wallet);
        assertEq(abi.encode(pending.passkey), abi.encode(key));

        skip(GRACE);
        module.finalizeRecovery(wallet);
        (, Passkey[] memory keys) = PasskeyValidator(deployed.passkeyValidator).getPasskeys(wallet, 0);
        assertEq(abi.encode(keys[0]), abi.encode(key));
        assertEq(account.owner(), address(0));

        _do(other, _submission(ALICE | BOB, other, true));
        skip(GRACE);
        module.finalizeRecovery(wallet);
        assertEq(account.owner(), other);
    }

    function test_recoversASafe() public {
        ITestSafe safe = _deploySafe(_pick(ALICE | STRANGER), 2);
        wallet = address(safe);
        _enableSafeModule(safe, address(module));
        _do(wallet, abi.encodeCall(module.onInstall, (abi.encode(_pick(ALICE | BOB), 2, 1 hours))));
        bytes memory toPasskey = _passkeySubmission(Authenticator.passkey(0x9a55, true), true);
        _refused(other, toPasskey, _error(OwnerChange.PasskeyNeedsMortise.selector, wallet));

        _do(other, _submission(ALICE | BOB, other, true));
        skip(1 hours);
        module.finalizeRecovery(wallet);
        assertEq(safe.getOwners(), _only(other));
        assertEq(safe.getThreshold(), 1);
    }

    function test_recoveredSafeTakesTheNewThreshold() public {
        ITestSafe safe = _deploySafe(_pick(STRANGER), 1);
        wallet = address(safe);
        _enableSafeModule(safe, address(module));
        _do(wallet, abi.encodeCall(module.onInstall, (abi.encode(_pick(ALICE), 1, 0))));
        _do(people[0], abi.encodeCall(module.confirmRecovery, (wallet, _pick(BOB | CAROL), 2, true)));
        module.finalizeRecovery(wallet);
        assertEq(safe.getOwners().length, 2);
        assertTrue(safe.isOwner(people[1]) && safe.isOwner(people[2]));
        assertEq(safe.getThreshold(), 2);
    }

    function test_reinstallingRevivesNoSignature() public {
        bytes memory signedBefore = _submission(ALICE | BOB, other, true);
        _call(owner, abi.encodeCall(account.uninstallModule, (MODULE_TYPE_EXECUTOR, address(module), "")));
        _install(MODULE_TYPE_EXECUTOR, address(module), abi.encode(_pick(ALICE | BOB | CAROL), 2, GRACE));
        _refused(other, signedBefore, _error(Social.InvalidGuardianSignature.selector, people[0]));
    }

    function _refusesOwners(address[] memory owners, uint256 threshold, bytes memory reason) private {
        _refused(people[0], abi.encodeCall(module.confirmRecovery, (wallet, owners, threshold, false)), reason);
    }

    function _confirmation(address newOwner, bool executeNow) private view returns (bytes memory) {
        return abi.encodeCall(module.confirmRecovery, (wallet, _only(newOwner), 1, executeNow));
    }

    function _collected(Social.SignatureData[] memory list) private view returns (bytes memory) {
        return abi.encodeCall(module.multiConfirmRecovery, (wallet, _only(other), 1, list, true));
    }

    function _passkeySubmission(Passkey memory key, bool executeNow) private view returns (bytes memory) {
        bytes32 hash = module.getPasskeyRecoveryHash(wallet, key, module.nonce(wallet));
        return
            abi.encodeCall(
                module.multiConfirmPasskeyRecovery, (wallet, key, _signatures(ALICE | BOB, hash), executeNow)
            );
    }

    function _finalization() private view returns (bytes memory) {
        return abi.encodeCall(module.finalizeRecovery, (wallet));
    }
}
