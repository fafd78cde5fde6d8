// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EmailMode, IEmailRecoveryManager as IManager} from "../../contracts/interfaces/IEmailRecoveryManager.sol";
import {NewOwner} from "../../contracts/recovery/NewOwner.sol";
import {EmailRecoveryTest} from "../recovery/email/EmailRecoveryTest.sol";

/// @notice Guardians, a curator, an owner and a relayer who holds mail back and sends it again, all acting at random.
/// @dev It keeps its own books of who wrote what and when it landed, and never reads the module's tally.
contract EmailRecoveryHandler is EmailRecoveryTest {
    /// @param era How many changes and recoveries there had been when it was written.
    /// @param landedAt Zero until the module takes it.
    struct Ballot {
        uint256 guardian;
        uint256 key;
        uint256 era;
        uint256 landedAt;
        bytes data;
        bytes mail;
    }

    uint256 public recoveries;
    uint256 private era;
    uint256 private threshold = 2;
    uint256 private highestNonce;
    address private rightfulOwner;
    Ballot[] private ballots;
    bool[GUARDIANS] private accepted = [true, true, true, false];
    /// @dev Only a domain's first key is ever revoked, so that no guardian is silenced for the rest of a run.
    bool[GUARDIANS] private revoked;

    function start(Setting where) external {
        setUp();
        _start(where, EmailMode.Dkim);
        rightfulOwner = owner;
    }

    function act(uint256 seed) external {
        seed = uint256(keccak256(abi.encode(seed, block.timestamp, ballots.length)));
        (uint256 roll, uint256 guardian, uint256 pick) = (seed % 32, (seed >> 8) % GUARDIANS, seed >> 16);
        if (roll < 15) _write(guardian, pick);
        else if (roll < 17 && ballots.length != 0) _submit(ballots[pick % ballots.length]);
        else if (roll < 28) skip([1, DELAY / 2, DELAY - 1, DELAY, EXPIRY][pick % 17 / 4]);
        else if (roll < 29) _clear(_candidate(pick));
        else if (roll < 31) _revokeLatestKey();
        else _change(guardian, pick);
        // The relayer tries one of the last few requests at every step.
        if (ballots.length > 3) _complete(ballots[ballots.length - 1 - (seed >> 128) % 4].data);

        uint256 nonce = manager.getRecoveryNonce(wallet);
        assertGe(nonce, highestNonce, "the nonce went back");
        highestNonce = nonce;
    }

    function assertRightfulOwner() external view {
        assertEq(_owner(), rightfulOwner, "the owner changed without the threshold and the delay");
    }

    function _write(uint256 guardian, uint256 pick) private {
        if (!accepted[guardian] && (pick >> 24) % 2 == 0) _answer(guardian);
        (bytes memory data, uint256 key) = (_candidate(pick), revoked[guardian] && (pick >> 8) % 8 != 0 ? 1 : 0);
        bytes memory mail = _mail(guardian, _recoveryCommand(data, _hash(data)), 0, key);
        ballots.push(Ballot(guardian, key, era, 0, data, mail));
        if ((pick >> 16) % 8 != 0) _submit(ballots[ballots.length - 1]);
    }

    function _submit(Ballot storage ballot) private {
        try manager.handleRecovery(wallet, ballot.mail, ballot.data) {
            assertEq(ballot.landedAt, 0, "an email worked twice");
            assertEq(ballot.era, era, "a void vote was taken");
            assertTrue(accepted[ballot.guardian], "a stranger voted");
            ballot.landedAt = block.timestamp;
        } catch {}
    }

    function _complete(bytes memory data) private {
        bool earned = _servedWeight(data) >= threshold;
        address candidate = _candidateIn(data);
        try manager.completeRecovery(wallet, data) {
            if (earned) rightfulOwner = candidate;
            ++era;
            ++recoveries;
        } catch (bytes memory reason) {
            if (earned) assertEq(bytes4(reason), IManager.RecoveryRequestExpired.selector, "a recovery was blocked");
        }
    }

    function _clear(bytes memory data) private {
        try manager.cancelExpiredRecovery(wallet, _hash(data)) {} catch {}
    }

    /// @dev A key that has just signed is the one whose loss is most likely to matter.
    function _revokeLatestKey() private {
        if (ballots.length == 0) return;
        uint256 guardian = ballots[ballots.length - 1].guardian;
        _revoke(guardian, 0);
        revoked[guardian] = true;
    }

    function _answer(uint256 guardian) private {
        try manager.handleAcceptance(wallet, _mail(guardian, _acceptanceCommand(), _code(guardian), 1)) {
            accepted[guardian] = true;
        } catch {}
    }

    function _change(uint256 guardian, uint256 pick) private {
        ++era;
        if (pick % 3 == 0) return _manage(abi.encodeCall(IManager.cancelRecovery, ()));
        if (pick % 3 == 1) return _manage(abi.encodeCall(IManager.changeThreshold, (threshold = guardian % 3 + 1)));
        _manage(abi.encodeCall(IManager.removeGuardian, (_invitation(guardian))));
        _manage(abi.encodeCall(IManager.addGuardian, (_invitation(guardian), _weight(guardian))));
        accepted[guardian] = false;
    }

    /// @dev The weight of the guardians whose vote for this is current, has a good key, and landed a whole delay ago.
    function _servedWeight(bytes memory data) private view returns (uint256 weight) {
        bool[GUARDIANS] memory counted;
        for (uint256 i; i < ballots.length; ++i) {
            Ballot storage ballot = ballots[i];
            if (ballot.era != era || ballot.landedAt == 0 || ballot.landedAt + DELAY > block.timestamp) continue;
            if (counted[ballot.guardian] || (revoked[ballot.guardian] && ballot.key == 0)) continue;
            if (keccak256(ballot.data) != keccak256(data)) continue;
            counted[ballot.guardian] = true;
            weight += _weight(ballot.guardian);
        }
    }

    /// @dev Two rivals at a time, neither of them the owner, with a salt that changes now and then.
    function _candidate(uint256 pick) private view returns (bytes memory) {
        return _data(address(uint160(0x1000 + 2 * recoveries + pick % 4 / 3)), block.timestamp / (4 * EXPIRY));
    }

    function _candidateIn(bytes memory data) private view returns (address candidate) {
        if (setting == Setting.Safe) (, candidate) = abi.decode(data, (address, address));
        else candidate = abi.decode(data, (NewOwner)).owners[0];
    }

    function _weight(uint256 guardian) private pure returns (uint256) {
        return guardian == 3 ? 2 : 1;
    }
}
