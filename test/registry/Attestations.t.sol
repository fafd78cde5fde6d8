// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ExtensionKind} from "../../contracts/interfaces/IExtensionSource.sol";
import {ModuleAttestations as Errors} from "../../contracts/registry/ModuleAttestations.sol";
import {ModuleCode} from "../../contracts/registry/ModuleCode.sol";
import {RegistryTest} from "./RegistryTest.sol";

/// @notice ERC-7484, through all six forms of `check`.
contract AttestationsTest is RegistryTest {
    address private module;
    address[] private attesters;

    function setUp() public override {
        super.setUp();
        module = modules[ExtensionKind.Validator];
        attesters = _three(ALICE, BOB, CAROL);
    }

    function testFuzz_theThresholdMustBeMet(uint8 mask, uint8 threshold) public {
        threshold = threshold % 3 + 1;
        uint256 count;
        _attest(other, module, 1, 0);
        for (uint256 i; i < 3; ++i) {
            if (mask >> i & 1 == 0) continue;
            _attest(attesters[i], module, 1, 0);
            ++count;
        }
        bytes memory tooFew = abi.encodeWithSelector(Errors.TooFewAttestations.selector, module, count, threshold);
        _assertChecks(0, 6, threshold, count < threshold ? tooFew : bytes(""));
    }

    function test_oneRevocationFailsEveryCheckUntilItsAttesterVouchesAgain() public {
        _attest(ALICE, module, 1, 0);
        _attest(CAROL, module, 1, 0);
        _revoke(CAROL, module);
        _assertChecks(0, 6, 1, abi.encodeWithSelector(Errors.AttestationRevoked.selector, module, CAROL));
        _attest(CAROL, module, 1, 0);
        _assertChecks(0, 6, 2, "");
    }

    function test_anAttestationHoldsThroughItsLastSecond() public {
        _attest(BOB, module, 1, 1_800_000_100);
        assertEq(
            abi.encode(registry.getAttestation(module, BOB)),
            abi.encode(Errors.Attestation(1_800_000_000, 1_800_000_100, 0, 2, "ipfs://audit"))
        );
        vm.warp(1_800_000_100);
        _assertChecks(0, 6, 1, "");
        vm.warp(1_800_000_101);
        _assertChecks(0, 6, 1, abi.encodeWithSelector(Errors.AttestationExpired.selector, module, BOB, 1_800_000_100));
    }

    function test_onlyTypedChecksLookAtTheType() public {
        _attest(ALICE, module, 2, 0);
        _assertChecks(0, 3, 1, "");
        _assertChecks(3, 6, 1, abi.encodeWithSelector(Errors.ModuleTypeNotAttested.selector, module, ALICE, 1));
        vm.expectRevert(abi.encodeWithSelector(Errors.ModuleTypeNotAttested.selector, module, ALICE, 258));
        registry.check(module, 258);
    }

    function test_anAccountWithoutAttestersPassesNothing() public {
        _attest(ALICE, module, 1, 0);
        registry.trustAttesters(1, attesters);
        bytes memory reason = abi.encodeWithSelector(Errors.NoTrustedAttesters.selector, other);
        vm.expectRevert(reason);
        registry.checkForAccount(other, module);
        vm.expectRevert(reason);
        vm.prank(other);
        registry.check(module, 1);
    }

    function test_attestersMustAscendAndReachTheThreshold() public {
        bytes4 unsorted = Errors.AttestersNotAscending.selector;
        _assertUnusable(_three(ALICE, CAROL, BOB), 1, abi.encodeWithSelector(unsorted, BOB));
        _assertUnusable(_three(ALICE, BOB, BOB), 1, abi.encodeWithSelector(unsorted, BOB));
        _assertUnusable(_three(address(0), ALICE, BOB), 1, abi.encodeWithSelector(unsorted, 0));
        _assertUnusable(attesters, 0, abi.encodeWithSelector(Errors.InvalidAttesterThreshold.selector, 0, 3));
        _assertUnusable(attesters, 4, abi.encodeWithSelector(Errors.InvalidAttesterThreshold.selector, 4, 3));
    }

    function test_badAttestationsAndRevocationsAreRefused() public {
        vm.expectRevert(abi.encodeWithSelector(ModuleCode.ModuleHasNoCode.selector, other));
        _attest(ALICE, other, 1, 0);
        vm.expectRevert(abi.encodeWithSelector(Errors.ExpiryInThePast.selector, 5));
        _attest(ALICE, module, 1, 5);
        vm.expectRevert(abi.encodeWithSelector(Errors.ModuleTypeTooLarge.selector, 112, 111));
        _attest(ALICE, module, 112, 0);
        vm.expectRevert(Errors.ModuleTypesRequired.selector);
        registry.attest(module, new uint256[](0), 0, "");

        _attest(ALICE, module, 1, 0);
        vm.expectRevert(abi.encodeWithSelector(Errors.NothingToRevoke.selector, module, BOB));
        _revoke(BOB, module);
        _revoke(ALICE, module);
        vm.expectRevert(abi.encodeWithSelector(Errors.NothingToRevoke.selector, module, ALICE));
        _revoke(ALICE, module);
    }

    /// @dev Forms 0 to 2 have no type, and 3 to 5 ask for type 1. An empty `expected` means that they pass.
    function _assertChecks(uint256 from, uint256 to, uint8 threshold, bytes memory expected) private {
        registry.trustAttesters(threshold, attesters);
        bytes[6] memory forms = [
            abi.encodeWithSignature("check(address)", module),
            abi.encodeWithSignature("checkForAccount(address,address)", this, module),
            abi.encodeWithSignature("check(address,address[],uint256)", module, attesters, threshold),
            abi.encodeWithSignature("check(address,uint256)", module, 1),
            abi.encodeWithSignature("checkForAccount(address,address,uint256)", this, module, 1),
            abi.encodeWithSignature("check(address,uint256,address[],uint256)", module, 1, attesters, threshold)
        ];
        for (uint256 i = from; i < to; ++i) {
            if (i % 3 != 0) vm.prank(other);
            (bool passed, bytes memory reason) = address(registry).staticcall(forms[i]);
            assertEq(passed, expected.length == 0);
            assertEq(reason, expected);
        }
    }

    function _assertUnusable(address[] memory given, uint8 threshold, bytes memory reason) private {
        vm.expectRevert(reason);
        registry.trustAttesters(threshold, given);
        vm.expectRevert(reason);
        registry.check(module, given, threshold);
        vm.expectRevert(reason);
        registry.check(module, 1, given, threshold);
    }
}
