// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CommonBase} from "forge-std/Base.sol";
import {Test} from "forge-std/Test.sol";
import {LibString} from "solady/src/utils/LibString.sol";

import {DkimKeyStatus, IDkimRegistry} from "../../../contracts/interfaces/IDkimRegistry.sol";
import {DkimRegistry} from "../../../contracts/recovery/email/DkimRegistry.sol";

/// @notice Two curators propose and revoke two keys for two domains. Each of the eight entries is one bit pattern.
contract DkimCurators is CommonBase {
    uint256 public constant ENTRIES = 8;

    IDkimRegistry private immutable REGISTRY;
    mapping(uint256 index => uint256 time) public firstProposedAt;
    mapping(uint256 index => bool) public revoked;

    constructor(IDkimRegistry registry) {
        REGISTRY = registry;
    }

    function propose(uint256 index) external {
        index %= ENTRIES;
        (address curator, string memory domain, bytes32 keyHash) = entry(index);
        if (firstProposedAt[index] == 0) firstProposedAt[index] = block.timestamp;
        vm.prank(curator);
        try REGISTRY.proposeKey(domain, keyHash) {} catch {}
    }

    function revoke(uint256 index) external {
        // Revocation is final, so it is made rare enough for keys to become active too.
        index %= ENTRIES * 3;
        if (index >= ENTRIES) return;
        (address curator, string memory domain, bytes32 keyHash) = entry(index);
        revoked[index] = true;
        vm.prank(curator);
        REGISTRY.revokeKey(domain, keyHash);
    }

    function wait(uint256 duration) external {
        vm.warp(block.timestamp + duration % 2 days);
    }

    function entry(uint256 index) public pure returns (address curator, string memory domain, bytes32 keyHash) {
        return (address(uint160(0xc0 + (index & 1))), index & 2 == 0 ? "a.io" : "b.io", bytes32(index & 4));
    }
}

contract DkimRegistryTest is Test {
    string private constant DOMAIN = "example.com";
    bytes32 private constant KEY = keccak256("key");
    uint48 private constant START = 1_800_000_000;
    uint48 private constant ACTIVE_AT = START + 3 days;

    DkimRegistry private registry;
    DkimCurators private curators;

    function setUp() public {
        vm.warp(START);
        registry = DkimRegistry(deployCode("DkimRegistry.sol:DkimRegistry"));
        curators = new DkimCurators(registry);
        targetContract(address(curators));
    }

    function test_aKeyWaitsThreeDays() public {
        _assertKey(DkimKeyStatus.Unknown, 0);
        vm.expectEmit(address(registry));
        emit IDkimRegistry.KeyProposed(address(this), KEY, DOMAIN, ACTIVE_AT);
        registry.proposeKey(DOMAIN, KEY);
        vm.warp(ACTIVE_AT - 1);
        _assertKey(DkimKeyStatus.Pending, ACTIVE_AT);
        vm.warp(ACTIVE_AT);
        _assertKey(DkimKeyStatus.Active, ACTIVE_AT);
    }

    function testFuzz_proposingAgainMovesNothing(uint24 wait) public {
        registry.proposeKey(DOMAIN, KEY);
        skip(wait);
        vm.expectRevert(abi.encodeWithSelector(DkimRegistry.KeyAlreadyProposed.selector, DOMAIN, KEY, ACTIVE_AT));
        registry.proposeKey(DOMAIN, KEY);
    }

    function testFuzz_revocationIsImmediateAndFinal(bool proposed, uint24 wait) public {
        if (proposed) registry.proposeKey(DOMAIN, KEY);
        skip(wait);
        vm.expectEmit(address(registry));
        emit IDkimRegistry.KeyRevoked(address(this), KEY, DOMAIN);
        registry.revokeKey(DOMAIN, KEY);
        _assertKey(DkimKeyStatus.Revoked, proposed ? ACTIVE_AT : 0);

        vm.expectRevert(abi.encodeWithSelector(DkimRegistry.KeyAlreadyRevoked.selector, DOMAIN, KEY));
        registry.proposeKey(DOMAIN, KEY);
        registry.revokeKey(DOMAIN, KEY);
        skip(365 days);
        _assertKey(DkimKeyStatus.Revoked, proposed ? ACTIVE_AT : 0);
    }

    function test_anEntryHoldsForOneCuratorDomainAndKey() public {
        registry.proposeKey("mail.example.com", KEY);
        registry.proposeKey(DOMAIN, keccak256("another key"));
        vm.prank(address(0xc0));
        registry.proposeKey(DOMAIN, KEY);
        _assertKey(DkimKeyStatus.Unknown, 0);

        registry.proposeKey(DOMAIN, KEY);
        vm.prank(address(0xc0));
        registry.revokeKey(DOMAIN, KEY);
        _assertKey(DkimKeyStatus.Pending, ACTIVE_AT);
    }

    function test_acceptsLowerCaseDnsNames() public {
        string[5] memory domains = ["io", "163.com", "xn--bcher-kva.az-09.example", _label(63), _longName(61)];
        for (uint256 i; i < domains.length; ++i) {
            registry.proposeKey(domains[i], KEY);
            (DkimKeyStatus status,) = registry.getKey(address(this), domains[i], KEY);
            assertEq(uint8(status), uint8(DkimKeyStatus.Pending));
        }
    }

    function test_refusesOtherDomains() public {
        string[13] memory domains = [
            "",
            "Gmail.com",
            ".a.io",
            "a.io.",
            "a..io",
            "-a.io",
            "a-.io",
            "a_b.io",
            "a.io ",
            "al@a.io",
            unicode"bücher.example",
            _label(64),
            _longName(62)
        ];
        for (uint256 i; i < domains.length; ++i) {
            bytes memory reason = abi.encodeWithSelector(DkimRegistry.InvalidDomain.selector, domains[i]);
            vm.expectRevert(reason);
            registry.proposeKey(domains[i], KEY);
            vm.expectRevert(reason);
            registry.revokeKey(domains[i], KEY);
        }
    }

    function invariant_aKeyIsActiveOnlyAfterItsDelayAndUntilRevoked() public view {
        for (uint256 i; i < curators.ENTRIES(); ++i) {
            uint256 proposedAt = curators.firstProposedAt(i);
            DkimKeyStatus expected = DkimKeyStatus.Active;
            if (curators.revoked(i)) expected = DkimKeyStatus.Revoked;
            else if (proposedAt == 0) expected = DkimKeyStatus.Unknown;
            else if (block.timestamp < proposedAt + 3 days) expected = DkimKeyStatus.Pending;

            (address curator, string memory domain, bytes32 keyHash) = curators.entry(i);
            (DkimKeyStatus status,) = registry.getKey(curator, domain, keyHash);
            assertEq(uint8(status), uint8(expected));
        }
    }

    function _assertKey(DkimKeyStatus expected, uint48 expectedActiveAt) private view {
        (DkimKeyStatus status, uint48 activeAt) = registry.getKey(address(this), DOMAIN, KEY);
        assertEq(uint8(status), uint8(expected));
        assertEq(activeAt, expectedActiveAt);
    }

    function _label(uint256 length) private pure returns (string memory) {
        return LibString.repeat("a", length);
    }

    /// @return A name of 192 characters and one more label.
    function _longName(uint256 lastLabel) private pure returns (string memory) {
        return string.concat(LibString.repeat(string.concat(_label(63), "."), 3), _label(lastLabel));
    }
}
