// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {DkimKeyStatus} from "../../../contracts/interfaces/IDkimRegistry.sol";
import {
    EmailMode,
    GuardianConfig,
    IEmailRecoveryManager as IManager,
    KeyOverride,
    KeyTrust,
    RecoveryConfig,
    RecoveryRequest,
    RequestStatus
} from "../../../contracts/interfaces/IEmailRecoveryManager.sol";
import {AccountKinds} from "../../../contracts/recovery/AccountKinds.sol";
import {NewOwnerLib} from "../../../contracts/recovery/NewOwner.sol";
import {OwnerChange} from "../../../contracts/recovery/OwnerChange.sol";
import {SafeOwners} from "../../../contracts/recovery/SafeOwners.sol";
import {CommandTemplates} from "../../../contracts/recovery/email/CommandTemplates.sol";
import {EmailRecoveryModule} from "../../../contracts/recovery/email/EmailRecoveryModule.sol";
import {SafeEmailRecoveryModule} from "../../../contracts/recovery/email/SafeEmailRecoveryModule.sol";
import {AutomaticMail} from "../../../contracts/recovery/email/dkim/AutomaticMail.sol";
import {ZkEmailEvidence} from "../../../contracts/recovery/email/zk/EmailSignals.sol";
import {Groth16} from "../../../contracts/recovery/email/zk/Groth16.sol";
import {EXECUTOR, VALIDATOR} from "../../utils/Encode.sol";
import {MailSigner} from "../../utils/MailSigner.sol";
import {TrapdoorProver} from "../../utils/TrapdoorProver.sol";
import {Authenticator} from "../../validators/Authenticator.sol";
import {EmailRecoveryTest} from "./EmailRecoveryTest.sol";

contract EmailRecoveryManagerTest is EmailRecoveryTest {
    // Recovering

    function test_recoversAfterTheThresholdAndTheDelay() public everywhere {
        bytes memory data = _data(other);
        assertEq(manager.getRecoveryHash(wallet, data), _hash(data));
        _refusesCompletion(data, abi.encodeWithSelector(IManager.NoRecoveryRequest.selector, _hash(data)));
        _vote(0, data);
        _assertRequest(data, RequestStatus.Voting, 1, 0, block.timestamp + EXPIRY);
        skip(EXPIRY - 1);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.NotEnoughWeight.selector, 1, 2));

        _vote(1, data);
        uint256 metAt = block.timestamp;
        skip(DELAY - 1);
        _assertRequest(data, RequestStatus.Waiting, 2, metAt + DELAY, metAt + EXPIRY);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.DelayNotPassed.selector, metAt + DELAY));
        assertEq(_owner(), owner);

        skip(1);
        _assertRequest(data, RequestStatus.Ready, 2, metAt + DELAY, metAt + EXPIRY);
        manager.completeRecovery(wallet, data);
        assertEq(_owner(), other);
    }

    function test_eventsTellTheWholeRecovery() public everywhere {
        bytes memory data = _data(other);
        (bytes32 hash, uint48 now_) = (_hash(data), uint48(block.timestamp));
        uint256 nonce = manager.getRecoveryNonce(wallet);
        bytes memory mail = _acceptance(3);
        vm.expectEmit(address(manager));
        emit IManager.GuardianAccepted(wallet, _invitation(3), _sender(3));
        manager.handleAcceptance(wallet, mail);

        mail = _ballot(3, data);
        vm.expectEmit(address(manager));
        emit IManager.RecoveryRequestStarted(wallet, hash, nonce, now_ + EXPIRY, data);
        vm.expectEmit(address(manager));
        emit IManager.GuardianVoted(wallet, hash, _invitation(3), 2);
        vm.expectEmit(address(manager));
        emit IManager.RecoveryThresholdMet(wallet, hash, now_ + DELAY, now_ + EXPIRY);
        manager.handleRecovery(wallet, mail, data);

        skip(DELAY);
        vm.expectEmit(address(manager));
        emit IManager.RecoveryNonceMoved(wallet, nonce + 1);
        vm.expectEmit(address(manager));
        emit IManager.RecoveryCompleted(wallet, hash);
        manager.completeRecovery(wallet, data);
    }

    /// forge-config: default.fuzz.runs = 48
    function testFuzz_completesOnlyWithinItsWindow(uint8 where, uint32 delay, uint32 window, uint256 moment) public {
        _start(Setting(where % 3), EmailMode(where / 3 % 2));
        RecoveryConfig memory config = _config();
        config.delay = uint32(bound(delay, 0, 1000 days));
        config.expiry = uint32(bound(window, config.delay + 2 days, type(uint32).max));
        _manage(abi.encodeCall(IManager.updateRecoveryConfig, (config)));
        bytes memory data = _data(other);
        _approve(data);

        uint256[5] memory waits =
            [config.delay / 2, config.delay, config.expiry - 1, config.expiry, moment % (2 * uint256(config.expiry))];
        uint256 wait = waits[moment % 5];
        skip(wait);
        try manager.completeRecovery(wallet, data) {} catch {}
        assertEq(_owner(), wait >= config.delay && wait < config.expiry ? other : owner);
    }

    /// forge-config: default.fuzz.runs = 32
    function testFuzz_weightsDecide(uint32[4] memory drawn, uint256 threshold, uint8 voters) public {
        _start(Setting.Universal, EmailMode.Dkim);
        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(GUARDIANS);
        (uint256 total, uint256 voted) = (0, 0);
        for (uint256 i; i < GUARDIANS; ++i) {
            total += weights[i] = bound(drawn[i], 1, type(uint32).max);
        }
        threshold = bound(threshold, 1, total);
        _manage(_configureCall(abi.encode(guardians, weights, threshold, _config())));

        bytes memory data = _data(other);
        for (uint256 i; i < GUARDIANS; ++i) {
            if (voters >> i & 1 == 0) continue;
            _accept(i);
            _vote(i, data);
            voted += weights[i];
        }
        skip(DELAY);
        assertEq(_request(data).currentWeight, voted);
        try manager.completeRecovery(wallet, data) {} catch {}
        assertEq(_owner(), voted >= threshold ? other : owner);
    }

    function test_aRecoveredAccountCanBeRecoveredAgain() public everywhere {
        _recover(_data(other));
        _recover(_data(address(0xdad)));
        assertEq(_owner(), address(0xdad));
    }

    // Votes

    function test_aGuardianCountsOnce() public everywhere {
        bytes memory data = _data(other);
        _vote(0, data);
        bytes memory repeated = abi.encodeWithSelector(IManager.GuardianAlreadyVoted.selector, _invitation(0));
        _refusesVote(_ballot(0, data), data, repeated);
        _refusesVote(_mail(0, _recoveryCommand(data, _hash(data)), 0, 1), data, repeated);
        assertTrue(manager.hasGuardianVoted(wallet, _hash(data), _invitation(0)));
        assertFalse(manager.hasGuardianVoted(wallet, _hash(data), _invitation(1)));
    }

    function test_onlyAcceptedGuardiansVote() public everywhere {
        bytes memory data = _data(other);
        _refusesVote(_ballot(3, data), data, abi.encodeWithSelector(IManager.SenderNotGuardian.selector, _sender(3)));
        _manage(abi.encodeCall(IManager.removeGuardian, (_invitation(0))));
        _refusesVote(_ballot(0, data), data, abi.encodeWithSelector(IManager.SenderNotGuardian.selector, _sender(0)));

        // Guardian 3 has moved into the place of guardian 0, and keeps their own weight.
        _accept(3);
        _vote(3, data);
        assertEq(_request(data).currentWeight, 2);
    }

    function test_aZeroSaltIsNotTheGuardianWhoHasYetToAccept() public {
        _start(Setting.Universal, EmailMode.Zk);
        bytes memory data = _data(other);
        ZkEmailEvidence memory email = _statement(3, _recoveryCommand(data, _hash(data)), 0, 0);
        (email.accountSalt, email.nullifier) = (0, 0);
        _refusesVote(TrapdoorProver.prove(email), data, abi.encodeWithSelector(IManager.SenderNotGuardian.selector, 0));
    }

    function test_eachEmailWorksOnce() public everywhere {
        bytes memory acceptance = _acceptance(3);
        manager.handleAcceptance(wallet, acceptance);
        bytes memory data = _data(other);
        bytes memory ballot = _ballot(0, data);
        manager.handleRecovery(wallet, ballot, data);
        vm.expectPartialRevert(IManager.EmailAlreadyUsed.selector);
        manager.handleRecovery(wallet, ballot, data);

        // The same invitation is open again, but the old email does not answer it.
        _configure();
        vm.expectPartialRevert(IManager.EmailAlreadyUsed.selector);
        manager.handleAcceptance(wallet, acceptance);
    }

    function test_oneAccountCannotSpendAnothersEmail() public {
        _start(Setting.Universal, EmailMode.Zk);
        (address victim, bytes memory acceptance) = (wallet, _acceptance(3));
        bytes32 nullifier = abi.decode(acceptance, (ZkEmailEvidence)).nullifier;

        _use(wallet = factory.createAccount(owner, 1));
        _install(EXECUTOR, address(manager), _setup());
        _refusesAcceptance(
            acceptance, abi.encodeWithSelector(IManager.CommandForAnotherAccount.selector, victim, wallet)
        );
        manager.handleAcceptance(wallet, TrapdoorProver.prove(_statement(0, _acceptanceCommand(), _code(0), 0)));
        assertTrue(manager.isEmailUsed(wallet, nullifier));

        assertFalse(manager.isEmailUsed(victim, nullifier));
        manager.handleAcceptance(victim, acceptance);
    }

    function test_aVoteBindsChainModuleAccountNonceAndData() public everywhere {
        bytes memory data = _data(other);
        uint256[5] memory bound_ = [
            block.chainid,
            uint160(address(manager)),
            uint160(wallet),
            manager.getRecoveryNonce(wallet),
            uint256(keccak256(data))
        ];
        assertEq(keccak256(abi.encode(bound_)), manager.getRecoveryHash(wallet, data));
        for (uint256 i; i < bound_.length; ++i) {
            ++bound_[i];
            bytes32 named = keccak256(abi.encode(bound_));
            --bound_[i];
            bytes memory wrong = abi.encodeWithSelector(IManager.WrongRecoveryHash.selector, named, _hash(data));
            _refusesVote(_mail(0, _recoveryCommand(data, named), 0, 0), data, wrong);
        }
    }

    function test_aVoteMustNameItsAccount() public {
        _start(Setting.Universal, EmailMode.Dkim);
        bytes memory data = _data(other);
        string memory command = vm.replace(_recoveryCommand(data, _hash(data)), _name(), vm.toString(other));
        bytes memory wrong = abi.encodeWithSelector(IManager.CommandForAnotherAccount.selector, other, wallet);
        _refusesVote(_mail(0, command, 0, 0), data, wrong);
    }

    function test_completionTakesOnlyTheApprovedData() public everywhere {
        _approve(_data(other));
        skip(DELAY);
        bytes memory forged = _data(address(0xbad));
        _refusesCompletion(forged, abi.encodeWithSelector(IManager.NoRecoveryRequest.selector, _hash(forged)));
    }

    function test_aReplyOrAQuoteApprovesNothing() public everywhere {
        bytes memory data = _data(other);
        string memory command = _recoveryCommand(data, _hash(data));
        string[4] memory subjects = [
            string.concat("Re: ", command),
            string.concat("> ", command),
            string.concat(command, " NO"),
            _acceptanceCommand()
        ];
        for (uint256 i; i < subjects.length; ++i) {
            bytes memory unknown = abi.encodeWithSelector(CommandTemplates.UnknownCommand.selector, subjects[i]);
            _refusesVote(_mail(0, subjects[i], 0, 0), data, unknown);
        }
        command = string.concat("Re: ", _acceptanceCommand());
        _refusesAcceptance(
            _mail(3, command, _code(3), 0), abi.encodeWithSelector(CommandTemplates.UnknownCommand.selector, command)
        );
    }

    function test_anAutoReplyWithTheBareCommandApprovesNothing() public {
        _start(Setting.Universal, EmailMode.Dkim);
        bytes memory data = _data(other);
        bytes memory header = MailSigner.header(
            _mailbox(0), _recoveryCommand(data, _hash(data)), _domain(0), "auto-submitted:auto-replied\r\n"
        );
        bytes memory mail = MailSigner.evidence(_signer(0), header);
        vm.expectPartialRevert(AutomaticMail.ReplyOrAutomaticMail.selector);
        manager.handleRecovery(wallet, mail, data);
    }

    function test_aVoteMayCarryItsCodeOnlyInZkMode() public everywhere {
        bytes memory data = _data(other);
        bytes memory mail = _mail(0, _recoveryCommand(data, _hash(data)), _code(0), 0);
        if (mode == EmailMode.Dkim) vm.expectRevert(IManager.VoteCarriesInvitationCode.selector);
        manager.handleRecovery(wallet, mail, data);
        assertEq(_request(data).currentWeight, mode == EmailMode.Dkim ? 0 : 1);
    }

    function test_aProofCannotBeMovedToAnotherCommandOrGuardian() public {
        _start(Setting.Universal, EmailMode.Zk);
        (bytes memory data, bytes memory forged) = (_data(other), _data(address(0xbad)));
        bytes memory ballot = _ballot(0, data);
        ZkEmailEvidence memory email = abi.decode(ballot, (ZkEmailEvidence));
        email.command = _recoveryCommand(forged, _hash(forged));
        _refusesVote(abi.encode(email), forged, abi.encodeWithSelector(Groth16.InvalidProof.selector));

        email = abi.decode(ballot, (ZkEmailEvidence));
        email.accountSalt = _sender(1);
        _refusesVote(abi.encode(email), data, abi.encodeWithSelector(Groth16.InvalidProof.selector));
    }

    function test_theModeSelectsOneOfTwoFixedVerifiers() public everywhere {
        EmailRecoveryModule module = EmailRecoveryModule(address(manager));
        assertEq(address(module.verifier(EmailMode.Dkim)), deployed.dkimVerifier);
        assertEq(address(module.verifier(EmailMode.Zk)), deployed.zkEmailVerifier);
        assertEq(module.dkimRegistry(), deployed.dkimRegistry);
        vm.expectCall(mode == EmailMode.Zk ? deployed.zkEmailVerifier : deployed.dkimVerifier, "");
        _accept(3);
    }

    // Requests side by side, and their ends

    function test_aMinorityCanBlockReplaceOrRestartNothing() public everywhere {
        (bytes memory data, bytes memory rival) = (_data(other), _data(address(0xbad)));
        _vote(2, rival);
        skip(EXPIRY - DELAY / 2);
        _approve(data);
        uint256 metAt = block.timestamp;

        skip(DELAY / 2);
        manager.cancelExpiredRecovery(wallet, _hash(rival));
        _vote(2, _data(address(0xbad), 1));
        _vote(2, data);
        _assertRequest(data, RequestStatus.Waiting, 3, metAt + DELAY, metAt + EXPIRY);
        skip(DELAY / 2);
        manager.completeRecovery(wallet, data);
        assertEq(_owner(), other);
    }

    function test_aVoteShortOfTheThresholdDoesNotExtendARequest() public everywhere {
        _manage(abi.encodeCall(IManager.changeThreshold, (3)));
        bytes memory data = _data(other);
        _vote(0, data);
        skip(1 days);
        _vote(1, data);
        _assertRequest(data, RequestStatus.Voting, 2, 0, block.timestamp - 1 days + EXPIRY);
    }

    function test_anyoneClearsAnExpiredRequestWhoseHashThenStaysDead() public everywhere {
        bytes memory data = _data(other);
        (bytes32 hash, uint256 end) = (_hash(data), block.timestamp + EXPIRY);
        bytes memory clear = abi.encodeCall(IManager.cancelExpiredRecovery, (wallet, hash));
        bytes memory absent = abi.encodeWithSelector(IManager.NoRecoveryRequest.selector, hash);
        bytes memory expired = abi.encodeWithSelector(IManager.RecoveryRequestExpired.selector, end);
        _refuses(other, clear, absent);
        _approve(data);
        skip(EXPIRY - 1);
        _refuses(other, clear, abi.encodeWithSelector(IManager.RecoveryHasNotExpired.selector, end));

        skip(1);
        assertTrue(_request(data).status == RequestStatus.Expired);
        _refusesCompletion(data, expired);
        _refusesVote(_ballot(2, data), data, expired);
        vm.expectEmit(address(manager));
        emit IManager.ExpiredRecoveryCancelled(wallet, hash);
        manager.cancelExpiredRecovery(wallet, hash);

        _assertRequest(data, RequestStatus.Cleared, 0, 0, end);
        _refuses(other, clear, absent);
        _refusesVote(_ballot(0, data), data, expired);
        _refusesCompletion(data, expired);
        _recover(_data(other, 1));
        assertEq(_owner(), other);
    }

    function test_cancellingAndEveryChangeVoidEarlierVotesForGood() public everywhere {
        bytes memory data = _data(other);
        _approve(data);
        bytes memory unsent = _ballot(2, data);
        skip(DELAY);
        bytes[6] memory changes = _changes();
        for (uint256 i; i < changes.length; ++i) {
            uint256 snapshot = vm.snapshotState();
            bytes32 hash = _hash(data);
            _manage(changes[i]);
            _assertVoid(data, hash, unsent);
            vm.revertToState(snapshot);
        }
        manager.completeRecovery(wallet, data);
    }

    function test_completingVoidsEveryOtherRequest() public {
        _start(Setting.Universal, EmailMode.Dkim);
        (bytes memory data, bytes memory rival) = (_data(other), _data(address(0xbad)));
        _approve(rival);
        (bytes32 hash, bytes memory unsent) = (_hash(rival), _ballot(2, rival));
        _recover(data);
        _assertVoid(rival, hash, unsent);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.NoRecoveryRequest.selector, _hash(data)));
    }

    function test_onlyTheAccountCancels() public everywhere {
        bytes memory data = _data(other);
        _approve(data);
        bytes memory cancel = abi.encodeCall(IManager.cancelRecovery, ());
        _refuses(owner, cancel, abi.encodeWithSelector(IManager.RecoveryNotConfigured.selector, owner));
        assertTrue(_request(data).status == RequestStatus.Waiting);
        vm.expectEmit(address(manager));
        emit IManager.RecoveryCancelled(wallet);
        _manage(cancel);
    }

    // Guardians and settings

    function test_anAcceptanceBindsTheMailboxAndLeavesRequestsAlone() public everywhere {
        bytes memory data = _data(other);
        _vote(0, data);
        assertEq(abi.encode(manager.getGuardianConfig(wallet)), abi.encode(GuardianConfig(4, 5, 3, 2)));
        assertEq(manager.getAllGuardians(wallet)[3].sender, 0);
        _accept(3);
        assertEq(abi.encode(manager.getGuardianConfig(wallet)), abi.encode(GuardianConfig(4, 5, 5, 2)));
        assertEq(abi.encode(manager.getAllGuardians(wallet)[3]), abi.encode(_invitation(3), _sender(3), 2));
        assertEq(_request(data).currentWeight, 1);
    }

    function test_anAcceptanceNeedsTheInvitedMailboxAndItsCode() public everywhere {
        bytes4 notInvited = IManager.NotInvited.selector;
        string memory command = _acceptanceCommand();
        _refusesAcceptance(_mail(3, command, 0, 0), abi.encodeWithSelector(notInvited, 0));
        _refusesAcceptance(_mail(3, command, _code(9), 0), abi.encodeWithSelector(notInvited, _commit(3, _code(9))));
        _refusesAcceptance(_mail(0, command, _code(3), 0), abi.encodeWithSelector(notInvited, _commit(0, _code(3))));
        _refusesAcceptance(_acceptance(0), abi.encodeWithSelector(IManager.AlreadyAccepted.selector, _invitation(0)));
    }

    function test_aMailboxAcceptsOneInvitationAtATime() public {
        _start(Setting.Universal, EmailMode.Dkim);
        _manage(abi.encodeCall(IManager.addGuardian, (_commit(0, _code(9)), 1)));
        bytes memory mail = _mail(0, _acceptanceCommand(), _code(9), 0);
        _refusesAcceptance(mail, abi.encodeWithSelector(IManager.SenderAlreadyGuardian.selector, _sender(0)));
        _manage(abi.encodeCall(IManager.removeGuardian, (_invitation(0))));
        manager.handleAcceptance(wallet, mail);
        assertEq(manager.getGuardianConfig(wallet).acceptedWeight, 3);
    }

    function test_theThresholdStaysAboveZeroAndWithinTheTotalWeight() public everywhere {
        bytes4 invalid = IManager.InvalidWeightThreshold.selector;
        _refusesChange(abi.encodeCall(IManager.changeThreshold, (0)), abi.encodeWithSelector(invalid, 0, 5));
        _refusesChange(abi.encodeCall(IManager.changeThreshold, (6)), abi.encodeWithSelector(invalid, 6, 5));
        _manage(abi.encodeCall(IManager.changeThreshold, (4)));
        _refusesChange(abi.encodeCall(IManager.removeGuardian, (_invitation(3))), abi.encodeWithSelector(invalid, 4, 3));
        _manage(abi.encodeCall(IManager.removeGuardian, (_invitation(1))));
        assertEq(abi.encode(manager.getGuardianConfig(wallet)), abi.encode(GuardianConfig(3, 4, 2, 4)));

        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(0);
        _refusesChange(
            _configureCall(abi.encode(guardians, weights, 0, _config())), abi.encodeWithSelector(invalid, 0, 0)
        );
        _refusesChange(
            _configureCall(abi.encode(guardians, weights, 1, _config())), abi.encodeWithSelector(invalid, 1, 0)
        );
    }

    function test_refusesBadGuardians() public {
        _start(Setting.Universal, EmailMode.Dkim);
        (bytes32 known, bytes32 fresh) = (_invitation(0), _invitation(99));
        _refusesAdding(0, 1, abi.encodeWithSelector(IManager.EmptyInvitation.selector));
        _refusesAdding(fresh, 0, abi.encodeWithSelector(IManager.InvalidGuardianWeight.selector, 0));
        _refusesAdding(fresh, 2 ** 32, abi.encodeWithSelector(IManager.InvalidGuardianWeight.selector, 2 ** 32));
        _refusesAdding(known, 1, abi.encodeWithSelector(IManager.AlreadyInvited.selector, known));
        _refusesChange(
            abi.encodeCall(IManager.removeGuardian, (fresh)),
            abi.encodeWithSelector(IManager.NotInvited.selector, fresh)
        );

        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(32);
        _refusesChange(
            _configureCall(abi.encode(guardians, new uint256[](1), 1, _config())),
            abi.encodeWithSelector(IManager.IncorrectNumberOfWeights.selector, 32, 1)
        );
        _manage(_configureCall(abi.encode(guardians, weights, 1, _config())));
        _refusesAdding(fresh, 1, abi.encodeWithSelector(IManager.TooManyEmailGuardians.selector, 32));
    }

    function test_refusesBadSettings() public everywhere {
        RecoveryConfig memory config = _config();
        assertEq(abi.encode(manager.getRecoveryConfig(wallet)), abi.encode(config));
        bytes4 tooShort = IManager.RecoveryWindowTooShort.selector;
        config.expiry = DELAY + 2 days - 1;
        _refusesConfig(config, abi.encodeWithSelector(tooShort, DELAY, config.expiry, 2 days));
        (config.delay, config.expiry) = (type(uint32).max, type(uint32).max);
        _refusesConfig(config, abi.encodeWithSelector(tooShort, config.delay, config.expiry, 2 days));

        config = _config();
        config.curator = wallet;
        _refusesConfig(config, abi.encodeWithSelector(IManager.AccountCannotCurateForItself.selector));

        config = _config();
        config.circuit = mode == EmailMode.Zk ? bytes32(0) : circuit;
        _refusesConfig(config, abi.encodeWithSelector(IManager.CircuitDoesNotFitMode.selector, mode, config.circuit));
        config.mode = EmailMode(1 - uint8(mode));
        _refusesConfig(config, abi.encodeWithSelector(IManager.ModeNeedsNewGuardians.selector));
    }

    // Keys

    function test_aNewKeyWaitsAndIsTrustedOnlyForItsDomainAndCurator() public everywhere {
        _manage(abi.encodeCall(IManager.addGuardian, (_invitation(9), 1)));
        bytes memory mail = _acceptance(9);
        registry.proposeKey(_domain(9), _keyHash(0));
        skip(30 days);
        _refusesAcceptance(mail, _untrusted(9, 0));

        vm.prank(CURATOR);
        registry.proposeKey(_domain(9), _keyHash(0));
        uint48 activeAt = manager.getKeyTrust(wallet, _domain(9), _keyHash(0)).activeAt;
        assertGt(activeAt, block.timestamp);
        vm.warp(activeAt - 1);
        _refusesAcceptance(
            mail, abi.encodeWithSelector(IManager.DkimKeyNotActiveYet.selector, _domain(9), _keyHash(0), activeAt)
        );
        skip(1);
        manager.handleAcceptance(wallet, mail);
    }

    function test_trustFollowsTheCuratorAndTheOverride() public {
        _start(Setting.Universal, EmailMode.Dkim);
        bytes32 key = _keyHash(0);
        vm.prank(CURATOR);
        registry.proposeKey(_domain(8), key);
        _revoke(1, 0);
        // A row for each `DkimKeyStatus`, and a column for each `KeyOverride`.
        uint8[4] memory domains = [9, 8, 0, 1];
        bool[3][4] memory trusted =
            [[false, true, false], [false, true, false], [true, true, false], [false, false, false]];
        for (uint256 i; i < 12; ++i) {
            string memory domain = _domain(domains[i / 3]);
            _manage(abi.encodeCall(IManager.setKeyOverride, (domain, key, KeyOverride(i % 3))));
            KeyTrust memory trust = manager.getKeyTrust(wallet, domain, key);
            assertTrue(trust.status == DkimKeyStatus(i / 3) && trust.keyOverride == KeyOverride(i % 3));
            assertEq(trust.trusted, trusted[i / 3][i % 3]);
        }
    }

    function test_anAccountBlocksAKeyOrDoesWithoutACurator() public everywhere {
        bytes memory data = _data(other);
        _override(0, KeyOverride.Blocked);
        _refusesVote(_ballot(0, data), data, _untrusted(0, 0));
        _refusesChange(
            abi.encodeCall(IManager.setKeyOverride, ("Mail1.example", _keyHash(0), KeyOverride.Blocked)),
            abi.encodeWithSelector(IManager.DomainNotLowerCase.selector, "Mail1.example")
        );

        RecoveryConfig memory config = _config();
        config.curator = address(0);
        _manage(abi.encodeCall(IManager.updateRecoveryConfig, (config)));
        _override(0, KeyOverride.Trusted);
        _refusesVote(_ballot(1, data), data, _untrusted(1, 0));
        _override(1, KeyOverride.Trusted);
        _recover(data);
        assertEq(_owner(), other);
    }

    function test_revocationActsAtOnceAndANewVoteServesTheWholeDelay() public everywhere {
        bytes memory data = _data(other);
        _approve(data);
        skip(EXPIRY - 1);
        _revoke(0, 0);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.NotEnoughWeight.selector, 1, 2));
        assertFalse(manager.hasGuardianVoted(wallet, _hash(data), _invitation(0)));
        _refusesVote(_ballot(0, data), data, _untrusted(0, 0));

        manager.handleRecovery(wallet, _mail(0, _recoveryCommand(data, _hash(data)), 0, 1), data);
        _assertRequest(data, RequestStatus.Waiting, 2, block.timestamp + DELAY, block.timestamp + EXPIRY);
        skip(DELAY);
        manager.completeRecovery(wallet, data);
        assertEq(_owner(), other);
    }

    function test_aRequestThatCanNoLongerComeDueReadsAsExpired() public everywhere {
        bytes memory data = _data(other);
        _approve(data);
        uint256 executeBefore = block.timestamp + EXPIRY;
        skip(EXPIRY - DELAY);
        _vote(2, data);
        _revoke(0, 0);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.RecoveryRequestExpired.selector, executeBefore));
    }

    function test_aLateVoteDoesNotInheritTheTimeThatARevokedOneServed() public everywhere {
        bytes memory data = _data(other);
        _approve(data);
        skip(DELAY);
        _vote(2, data);
        uint256 readyAt = block.timestamp + DELAY;
        assertTrue(_request(data).status == RequestStatus.Ready);
        _revoke(0, 0);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.DelayNotPassed.selector, readyAt));

        // Nor does a still later vote hold up those that already meet the threshold.
        skip(DELAY - 1);
        manager.handleRecovery(wallet, _mail(0, _recoveryCommand(data, _hash(data)), 0, 1), data);
        _assertRequest(data, RequestStatus.Waiting, 3, readyAt, readyAt - 2 * DELAY + EXPIRY);
    }

    // Installing and removing

    function test_configurationNeedsTheModuleEnabled() public {
        for (uint256 i; i < 3; ++i) {
            _select(Setting(i), EmailMode.Dkim);
            bytes memory disabled = abi.encodeWithSelector(AccountKinds.RecoveryModuleNotEnabled.selector, wallet);
            _refusesChange(_configureCall(_setup()), disabled);
            bytes[6] memory changes = _changes();
            for (uint256 j = 1; j < changes.length; ++j) {
                _refusesChange(changes[j], disabled);
            }
        }
    }

    function test_anInstallWipesWhatWasPlantedBeforeIt() public {
        _select(Setting.Universal, EmailMode.Dkim);
        _manage(abi.encodeCall(EmailRecoveryModule.onInstall, (_setup())));
        _refusesAcceptance(
            _acceptance(0), abi.encodeWithSelector(AccountKinds.RecoveryModuleNotEnabled.selector, wallet)
        );

        _install(EXECUTOR, address(manager), "");
        assertFalse(EmailRecoveryModule(address(manager)).isInitialized(wallet));
        bytes memory unconfigured = abi.encodeWithSelector(IManager.RecoveryNotConfigured.selector, wallet);
        _refusesAcceptance(_acceptance(0), unconfigured);
        _refusesAdding(_invitation(0), 1, unconfigured);
        _configure();
        assertTrue(EmailRecoveryModule(address(manager)).isInitialized(wallet));
    }

    function test_removalWipesEverythingAndTheNonceNeverGoesBack() public everywhere {
        _override(3, KeyOverride.Blocked);
        bytes memory data = _data(other);
        _approve(data);
        (bytes32 hash, bytes memory unsent) = (_hash(data), _ballot(2, data));
        uint256 nonce = manager.getRecoveryNonce(wallet);
        skip(DELAY);

        _disable();
        bytes memory disabled = abi.encodeWithSelector(AccountKinds.RecoveryModuleNotEnabled.selector, wallet);
        _refusesCompletion(data, disabled);
        _refusesVote(unsent, data, disabled);
        if (setting == Setting.Safe) SafeEmailRecoveryModule(address(manager)).resetWhenDisabled(wallet);
        assertFalse(manager.isActivated(wallet));
        assertEq(manager.getAllGuardians(wallet).length, 0);
        assertEq(abi.encode(manager.getRecoveryConfig(wallet)), new bytes(5 * 32));
        assertGt(manager.getRecoveryNonce(wallet), nonce);

        // The same mailboxes can accept again, the one whose key was blocked among them.
        _start(setting, mode);
        _accept(3);
        _assertVoid(data, hash, unsent);
    }

    function test_aFullEnrolmentIsWipedWithinAForcedRemovalsGas() public {
        _start(Setting.Universal, EmailMode.Dkim);
        (bytes32[] memory guardians, uint256[] memory weights) = _guardians(32);
        _manage(_configureCall(abi.encode(guardians, weights, 1, _config())));
        vm.prank(owner);
        account.forceUninstallModule(EXECUTOR, address(manager), "");
        assertFalse(manager.isActivated(wallet));
    }

    // The executor

    function test_theNewOwnerSendsAnOperationAndTheOldOneCannot() public {
        _start(Setting.Universal, EmailMode.Dkim);
        _recover(_data(other));
        assertEq(wallet.balance, 100 ether);
        _assertWrongSignature(_ownerOp(_store(7)));
        _send(_signed(_op(address(0), 0, _store(7)), OTHER_KEY));
    }

    function test_recoversToTwoOfThree() public {
        _start(Setting.AccountHiding, EmailMode.Dkim);
        address[] memory owners = new address[](3);
        (owners[0], owners[1], owners[2]) = (vm.addr(11), vm.addr(12), vm.addr(13));
        _recover(abi.encode(NewOwnerLib.ofAddresses(owners, 2), 0));
        assertEq(account.owner(), address(0));

        PackedUserOperation memory op = _signed(_op(deployed.ownableValidator, 0, _store(7)), 11);
        _assertWrongSignature(op);
        op.signature = bytes.concat(op.signature, _sign(13, _ownerDigest(op)));
        _send(op);
    }

    function test_recoversToAPasskey() public {
        _start(Setting.Universal, EmailMode.Zk);
        _recover(abi.encode(NewOwnerLib.ofPasskey(Authenticator.passkey(5, true)), 0));
        assertEq(account.owner(), address(0));
        PackedUserOperation memory op = _op(deployed.passkeyValidator, 0, _store(7));
        op.signature = Authenticator.sign(5, 0, entryPoint.getUserOpHash(op));
        _send(op);
    }

    function test_anImpossibleOwnerIsRefusedAtTheFirstVote() public everywhere {
        address[3] memory owners = [address(0), address(1), wallet];
        for (uint256 i; i < owners.length; ++i) {
            bytes memory data = _data(owners[i]);
            _refusesVote(
                _ballot(0, data), data, abi.encodeWithSelector(OwnerChange.InvalidNewOwner.selector, owners[i])
            );
        }
        bytes memory unsalted = abi.encode(owner, other);
        _refusesVote(_ballot(0, unsalted), unsalted, abi.encodeWithSelector(IManager.MalformedRecoveryData.selector));
    }

    function test_theExecutorNamesItsValidatorAndSelector() public view {
        EmailRecoveryModule module = EmailRecoveryModule(deployed.emailRecovery);
        assertEq(module.validator(), deployed.ownableValidator);
        assertEq(module.selector(), bytes4(keccak256("replaceOwners(uint256,address[])")));
        assertEq(module.commandHandler(), deployed.emailCommandHandler);
        assertTrue(module.isModuleType(EXECUTOR));
        assertFalse(module.isModuleType(VALIDATOR));
    }

    function test_aSafeCannotWakeGuardiansPlantedInTheExecutor() public {
        _select(Setting.Universal, EmailMode.Dkim);
        wallet = address(safe);
        _manage(abi.encodeCall(EmailRecoveryModule.onInstall, (_setup())));
        _enableSafeModule(safe, address(manager));
        _refusesAcceptance(
            _acceptance(0), abi.encodeWithSelector(EmailRecoveryModule.NotInstalledAsExecutor.selector, wallet)
        );
    }

    // The Safe module

    function test_aSafeSwapsOneOwnerAndNothingElse() public {
        _start(Setting.Safe, EmailMode.Dkim);
        assertEq(
            SafeEmailRecoveryModule(address(manager)).selector(),
            bytes4(keccak256("swapOwner(address,address,address)"))
        );
        vm.deal(wallet, 1 ether);
        address[] memory owners = safe.getOwners();
        for (uint160 i; i < 3; ++i) {
            _recover(abi.encode(owners[i], address(0x100 + i), 0));
            owners[i] = address(0x100 + i);
            assertEq(safe.getOwners(), owners);
        }
        assertEq(safe.getThreshold(), 2);
        assertEq(wallet.balance, 1 ether);
    }

    function test_aSafeCommandMustNameTheOwnersBehindItsHash() public {
        _start(Setting.Safe, EmailMode.Dkim);
        address[2][2] memory hidden = [[owner, address(0xbad)], [address(0xa1), other]];
        for (uint256 i; i < hidden.length; ++i) {
            bytes memory data = abi.encode(hidden[i], 0);
            _refusesVote(
                _mail(0, _recoveryCommand(_data(other), _hash(data)), 0, 0),
                data,
                abi.encodeWithSelector(SafeEmailRecoveryModule.CommandNamesOtherOwners.selector, hidden[i])
            );
        }
    }

    function test_aSafeSwapNeedsAnOwnerToLeaveAndAStrangerToJoin() public {
        _start(Setting.Safe, EmailMode.Dkim);
        bytes memory data = _data(address(0xa1));
        _refusesVote(_ballot(0, data), data, abi.encodeWithSelector(OwnerChange.InvalidNewOwner.selector, 0xa1));

        data = _data(other);
        _approve(data);
        vm.prank(wallet);
        safe.removeOwner(address(0xa1), owner, 2);
        skip(DELAY);
        bytes memory gone = abi.encodeWithSelector(SafeOwners.NotASafeOwner.selector, wallet, owner);
        _refusesVote(_ballot(2, data), data, gone);
        _refusesCompletion(data, gone);
    }

    function test_aSafeIsResetOnlyWhileDisabled() public {
        _start(Setting.Safe, EmailMode.Dkim);
        _refuses(
            other,
            abi.encodeCall(SafeEmailRecoveryModule.resetWhenDisabled, (wallet)),
            abi.encodeWithSelector(SafeEmailRecoveryModule.ModuleStillEnabled.selector, wallet)
        );
        _refuses(
            other,
            abi.encodeCall(SafeEmailRecoveryModule.resetWhenDisabled, (other)),
            abi.encodeWithSelector(IManager.RecoveryNotConfigured.selector, other)
        );
    }

    /// @dev Each thing that an account can do to its enrolment, cancelling first.
    function _changes() private view returns (bytes[6] memory) {
        return [
            abi.encodeCall(IManager.cancelRecovery, ()),
            abi.encodeCall(IManager.addGuardian, (_invitation(9), 1)),
            abi.encodeCall(IManager.removeGuardian, (_invitation(3))),
            abi.encodeCall(IManager.changeThreshold, (1)),
            abi.encodeCall(IManager.updateRecoveryConfig, (_config())),
            abi.encodeCall(IManager.setKeyOverride, (_domain(9), 0, KeyOverride.Blocked))
        ];
    }

    function _override(uint256 guardian, KeyOverride keyOverride) private {
        _manage(abi.encodeCall(IManager.setKeyOverride, (_domain(guardian), _keyHash(0), keyOverride)));
    }

    function _assertVoid(bytes memory data, bytes32 oldHash, bytes memory unsent) private {
        assertTrue(manager.getRecoveryRequest(wallet, oldHash).status == RequestStatus.None);
        _refusesCompletion(data, abi.encodeWithSelector(IManager.NoRecoveryRequest.selector, _hash(data)));
        _refusesVote(unsent, data, abi.encodeWithSelector(IManager.WrongRecoveryHash.selector, oldHash, _hash(data)));
    }

    function _refusesAdding(bytes32 guardian, uint256 weight, bytes memory reason) private {
        _refusesChange(abi.encodeCall(IManager.addGuardian, (guardian, weight)), reason);
    }

    function _refusesConfig(RecoveryConfig memory config, bytes memory reason) private {
        _refusesChange(abi.encodeCall(IManager.updateRecoveryConfig, (config)), reason);
    }

    function _refusesChange(bytes memory call, bytes memory reason) private {
        _refuses(wallet, call, reason);
    }

    function _refusesAcceptance(bytes memory mail, bytes memory reason) private {
        _refuses(bundler, abi.encodeCall(IManager.handleAcceptance, (wallet, mail)), reason);
    }

    function _refusesVote(bytes memory mail, bytes memory data, bytes memory reason) private {
        _refuses(bundler, abi.encodeCall(IManager.handleRecovery, (wallet, mail, data)), reason);
    }

    function _refusesCompletion(bytes memory data, bytes memory reason) private {
        _refuses(bundler, abi.encodeCall(IManager.completeRecovery, (wallet, data)), reason);
    }

    function _refuses(address caller, bytes memory call, bytes memory expected) private {
        vm.prank(caller);
        (bool succeeded, bytes memory reason) = address(manager).call(call);
        assertFalse(succeeded, "the call succeeded");
        assertEq(reason, expected);
    }

    function _assertRequest(bytes memory data, RequestStatus status, uint256 weight, uint256 from, uint256 until)
        private
        view
    {
        assertEq(abi.encode(_request(data)), abi.encode(RecoveryRequest(uint48(from), uint48(until), weight, status)));
    }

    function _untrusted(uint256 guardian, uint256 key) private view returns (bytes memory) {
        return abi.encodeWithSelector(IManager.DkimKeyNotTrusted.selector, _domain(guardian), _keyHash(key));
    }
}
