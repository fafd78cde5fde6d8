// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {GuardianSetLib as Guardians} from "../../../contracts/recovery/social/GuardianSet.sol";
import {ISocialRecovery as Social} from "../../../contracts/recovery/social/ISocialRecovery.sol";
import {RelayedRequest} from "../../../contracts/recovery/social/RelayedRequest.sol";
import {SocialRecoveryTest} from "./SocialRecoveryTest.sol";

/// @notice The relayed form.
abstract contract RelayedCases is SocialRecoveryTest {
    function testFuzz_relayedRequestNeedsTheThresholdOfGuardians(uint8 signers, uint256 nonce) public {
        signers %= 16;
        vm.assume(bytes8(bytes32(nonce)) != "mortise1");
        bytes memory request = _relayed(signers, other, nonce, block.timestamp);
        if (signers & STRANGER != 0) {
            return _refused(other, request, _error(Guardians.NotAGuardian.selector, people[3]));
        }
        uint256 count = _count(signers);
        if (count < 2) return _refused(other, request, _error(Social.NotEnoughApprovals.selector, count, 2));

        _do(other, request);
        assertEq(account.owner(), owner);
        Social.RecoveryRequest memory expected =
            Social.RecoveryRequest(count, 1, uint64(block.timestamp + GRACE), _only(other));
        assertEq(abi.encode(module.getRecoveryRequest(wallet)), abi.encode(expected));
    }

    function test_relayedRequestActsAtOnceWithoutAGracePeriod() public {
        _do(wallet, abi.encodeCall(module.setGracePeriod, (0)));
        _do(other, _relayed(ALICE | CAROL, other, _boundNonce(1), block.timestamp));
        assertEq(account.owner(), other);
        assertEq(_executeAfter(), 0);
    }

    function test_relayedSignaturesAreNotAddedToRecordedApprovals() public {
        _do(other, _submission(ALICE, other, false));
        _refused(other, _relayed(ALICE, other, 1, block.timestamp), _error(Social.NotEnoughApprovals.selector, 1, 2));
    }

    function test_relayNonceWorksOnceAndCanBeBurned() public {
        bytes memory used = _relayed(ALICE | BOB, other, 9, block.timestamp);
        bytes memory burned = _relayed(ALICE | BOB, other, 5, block.timestamp);
        bytes memory unbound = _relayed(ALICE | BOB, other, 2, block.timestamp);
        _do(other, abi.encodeCall(module.burnRelayNonce, (9)));
        _do(other, used);
        _do(wallet, abi.encodeCall(module.cancelRecovery, ()));
        _do(wallet, abi.encodeCall(module.burnRelayNonce, (5)));

        _refused(other, used, _error(Social.RelayNonceAlreadySpent.selector, 9));
        _refused(other, burned, _error(Social.RelayNonceAlreadySpent.selector, 5));
        // The documented limit of the format: only its deadline or a burn stops an unbound nonce.
        _do(other, unbound);
    }

    function test_relayedRequestEndsAtItsDeadline() public {
        uint256 deadline = block.timestamp - 1;
        _refused(
            other, _relayed(ALICE | BOB, other, 1, deadline), _error(Social.RelayedRequestExpired.selector, deadline)
        );
    }

    function test_relayedDataMustBeExactlyTheTransfer() public {
        bytes4 selector = bytes4(_transfer(other));
        bytes[6] memory wrong = [
            bytes(""),
            bytes.concat(_transfer(other), hex"00"),
            abi.encodeWithSelector(selector, owner, other),
            abi.encodeWithSelector(selector, wallet, uint256(uint160(other)) | 1 << 160),
            abi.encodeWithSignature("transfer(address,uint256)", wallet, other),
            _store(1)
        ];
        for (uint256 i; i < wrong.length; ++i) {
            bytes memory signatures = _joined(ALICE | BOB, module.getRelayedHash(wallet, wrong[i], 1, block.timestamp));
            bytes memory request = abi.encodeCall(module.execute, (wallet, wrong[i], 1, signatures, block.timestamp));
            _refused(other, request, abi.encodePacked(RelayedRequest.NotAnOwnershipTransfer.selector));
        }
    }

    function test_relayedSignersMustAscend() public {
        (bytes memory first, bytes memory second) = (_joined(ALICE, _digest()), _joined(BOB, _digest()));
        bytes memory notAscending = _error(Social.GuardiansNotAscending.selector, people[0]);
        _refused(other, _withSignatures(bytes.concat(second, first)), notAscending);
        _refused(other, _withSignatures(bytes.concat(first, first)), notAscending);
        bytes memory trailing = bytes.concat(first, second, hex"1b");
        _refused(other, _withSignatures(trailing), _error(RelayedRequest.MalformedGuardianSlot.selector, 130));
    }

    function test_relayedContractGuardianMustApprove() public {
        address guardian = _addContractGuardian();
        bytes memory key = _joined(ALICE, _digest());
        bytes memory good = _sign(OTHER_KEY, _digest());
        bytes memory forged = abi.encodePacked(key, abi.encode(guardian, 130), hex"00", uint256(65), key);
        _refused(other, _withSignatures(forged), _error(Social.InvalidGuardianSignature.selector, guardian));

        uint256[2][5] memory offsetAndLength =
            [[uint256(65), 65], [uint256(129), 65], [uint256(196), 65], [type(uint256).max, 65], [uint256(130), 66]];
        for (uint256 i; i < offsetAndLength.length; ++i) {
            bytes memory slot = abi.encodePacked(abi.encode(guardian, offsetAndLength[i][0]), hex"00");
            bytes memory malformed = abi.encodePacked(key, slot, offsetAndLength[i][1], good);
            _refused(other, _withSignatures(malformed), _error(RelayedRequest.MalformedGuardianSlot.selector, 65));
        }
        _do(other, _withSignatures(abi.encodePacked(key, abi.encode(guardian, 130), hex"00", uint256(65), good)));
        assertEq(module.getRecoveryRequest(wallet).guardiansApprovalCount, 2);
    }

    function testFuzz_relayedRequestFailsIfAnyByteChanges(uint256 position, uint8 flip) public {
        vm.assume(flip != 0);
        bytes memory data = _transfer(other);
        bytes memory signatures = _joined(ALICE | BOB, _digest());
        uint256[2] memory nonceAndDeadline = [1, block.timestamp];
        position %= 68 + 130 + 2;
        if (position < 68) data[position] ^= bytes1(flip);
        else if (position < 198) signatures[position - 68] ^= bytes1(flip);
        else nonceAndDeadline[position - 198] += flip;

        (bool succeeded,) = _try(
            other, abi.encodeCall(module.execute, (wallet, data, nonceAndDeadline[0], signatures, nonceAndDeadline[1]))
        );
        assertFalse(succeeded);
    }

    /// @return guardian A contract that takes `OTHER_KEY`'s signatures, and sorts after every key.
    function _addContractGuardian() private returns (address guardian) {
        guardian = address(type(uint160).max);
        vm.etch(guardian, deployCode("Counterparts.sol:ContractSigner", abi.encode(other)).code);
        _do(wallet, abi.encodeCall(module.addGuardianWithThreshold, (guardian, 2)));
    }

    function _digest() private view returns (bytes32) {
        return module.getRelayedHash(wallet, _transfer(other), 1, block.timestamp);
    }

    function _withSignatures(bytes memory signatures) private view returns (bytes memory) {
        return abi.encodeCall(module.execute, (wallet, _transfer(other), 1, signatures, block.timestamp));
    }
}
