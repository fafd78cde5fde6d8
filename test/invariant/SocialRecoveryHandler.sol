// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {SocialRecoveryTest} from "../recovery/social/SocialRecoveryTest.sol";

/// @notice Five people approve three rival owners in every form and replay old calls, while the account changes its mind.
/// @dev The model says beforehand whether each call may succeed, from its own books and never from the module's.
contract SocialRecoveryHandler is SocialRecoveryTest {
    uint256 public recoveries;

    address private rightfulOwner;
    uint256 private guardians = ALICE | BOB | CAROL;
    uint256 private threshold = 2;
    uint256 private grace = GRACE;
    uint256 private round;
    mapping(uint256 round => mapping(address candidate => uint256 mask)) private approvals;

    address private pendingOwner;
    uint256 private pendingApprovals;
    uint256 private dueAt;

    uint128 private relayNonces;
    bytes[] private signedCalls;
    /// @dev The calls before this one were signed in an earlier round.
    uint256 private firstCurrentCall;

    function setUp() public override {
        super.setUp();
        rightfulOwner = owner;
    }

    function confirm(uint256 person, uint256 candidateSeed, bool executeNow) external {
        (uint256 index, address candidate) = (person % people.length, _candidate(candidateSeed));
        bytes memory data = abi.encodeCall(module.confirmRecovery, (wallet, _only(candidate), 1, executeNow));
        _approve(people[index], data, 1 << index, candidate, executeNow);
    }

    function submit(uint256 signerSeed, uint256 candidateSeed, bool executeNow) external {
        (uint256 signers, address candidate) = (_signers(signerSeed), _candidate(candidateSeed));
        signedCalls.push(_submission(signers, candidate, executeNow));
        _approve(other, signedCalls[signedCalls.length - 1], signers, candidate, executeNow);
    }

    function execute(uint256 candidateSeed) external {
        address candidate = _candidate(candidateSeed);
        uint256 approvers = approvals[round][candidate];
        bytes memory data = abi.encodeCall(module.executeRecovery, (wallet, _only(candidate), 1));
        if (_expect(_mayStart(approvers), other, data)) _start(candidate, approvers);
    }

    function relay(uint256 signerSeed, uint256 candidateSeed) external {
        (uint256 signers, address candidate) = (_signers(signerSeed), _candidate(candidateSeed));
        bytes memory data = _relayed(signers, candidate, _boundNonce(++relayNonces), type(uint256).max);
        signedCalls.push(data);
        if (!_expect(signers & ~guardians == 0 && _mayStart(signers), other, data)) return;
        _start(candidate, signers);
        if (grace == 0) _complete();
    }

    function replay(uint256 seed) external {
        if (firstCurrentCall != 0) _expect(false, other, signedCalls[seed % firstCurrentCall]);
    }

    function finalize() external {
        bool due = pendingOwner != address(0) && block.timestamp >= dueAt;
        if (_expect(due, other, abi.encodeCall(module.finalizeRecovery, (wallet)))) _complete();
    }

    function passTime(uint256 seed) external {
        // Half of the jumps land within a second of when the request is due.
        if (seed % 2 == 0 && dueAt > block.timestamp) vm.warp(dueAt - (seed >> 1) % 2);
        else skip(seed % 6 days);
    }

    function changeSettings(uint8 kind, uint8 person, uint8 value) external {
        kind %= 5;
        if (kind == 0) {
            if (!_expect(guardians != 0, wallet, abi.encodeCall(module.cancelRecovery, ()))) return;
        } else if (kind == 1) {
            grace = uint256(value % 3) * 1 days;
            _do(wallet, abi.encodeCall(module.setGracePeriod, (grace)));
        } else if (kind == 2) {
            (guardians, threshold, grace) = (ALICE | BOB | CAROL, 2, GRACE);
            _call(rightfulOwner, abi.encodeCall(account.uninstallModule, (MODULE_TYPE_EXECUTOR, address(module), "")));
            bytes memory data = abi.encode(_pick(guardians), threshold, grace);
            _call(rightfulOwner, abi.encodeCall(account.installModule, (MODULE_TYPE_EXECUTOR, address(module), data)));
        } else if (!_toggleGuardian(person % people.length, value % 4)) {
            return;
        }
        _nextRound();
    }

    function assertMatchesTheModel() external view {
        assertEq(account.owner(), rightfulOwner, "owner");
        assertEq(wallet.balance, 100 ether, "balance");
        assertEq(_executeAfter(), pendingOwner == address(0) ? 0 : dueAt, "executeAfter");
        assertEq(module.threshold(wallet), threshold, "threshold");
        assertEq(module.guardiansCount(wallet), _count(guardians), "guardians");
    }

    function _toggleGuardian(uint256 index, uint256 newThreshold) private returns (bool changed) {
        uint256 next = guardians ^ (1 << index);
        bytes memory data = next > guardians
            ? abi.encodeCall(module.addGuardianWithThreshold, (people[index], newThreshold))
            : abi.encodeCall(
                module.revokeGuardianWithThreshold, (_previous(people[index]), people[index], newThreshold)
            );
        changed = _expect(newThreshold <= _count(next) && (newThreshold != 0 || next == 0), wallet, data);
        if (changed) (guardians, threshold) = (next, newThreshold);
    }

    function _approve(address caller, bytes memory data, uint256 signers, address candidate, bool executeNow) private {
        uint256 approvers = approvals[round][candidate] | signers;
        bool allowed = signers != 0 && signers & ~guardians == 0 && (!executeNow || _mayStart(approvers));
        if (!_expect(allowed, caller, data)) return;
        approvals[round][candidate] = approvers;
        if (executeNow) _start(candidate, approvers);
    }

    function _start(address candidate, uint256 approvers) private {
        _nextRound();
        (pendingOwner, pendingApprovals, dueAt) = (candidate, _count(approvers), block.timestamp + grace);
    }

    function _complete() private {
        rightfulOwner = pendingOwner;
        ++recoveries;
        _nextRound();
    }

    function _nextRound() private {
        ++round;
        (pendingOwner, firstCurrentCall) = (address(0), signedCalls.length);
    }

    function _expect(bool allowed, address caller, bytes memory data) private returns (bool succeeded) {
        (succeeded,) = _try(caller, data);
        assertEq(succeeded, allowed, vm.toString(data));
    }

    function _mayStart(uint256 approvers) private view returns (bool) {
        uint256 count = _count(approvers);
        if (guardians == 0 || count < threshold) return false;
        return pendingOwner == address(0) || count > pendingApprovals || block.timestamp >= dueAt + 7 days;
    }

    /// @dev Mostly guardians alone, or few calls would get anywhere.
    function _signers(uint256 seed) private view returns (uint256) {
        seed = uint256(keccak256(abi.encode(seed)));
        return (seed >> 8) % 4 == 0 ? seed % 32 : seed & guardians;
    }

    function _candidate(uint256 seed) private pure returns (address) {
        return address(uint160(0xca0d1da7e0 + seed % 3));
    }

    function _previous(address guardian) private view returns (address previous) {
        address[] memory list = module.getGuardians(wallet);
        previous = address(1);
        for (uint256 i; list[i] != guardian; ++i) {
            previous = list[i];
        }
    }
}
