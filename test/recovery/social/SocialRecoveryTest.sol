// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LibSort} from "solady/src/utils/LibSort.sol";

import {ISocialRecovery} from "../../../contracts/recovery/social/ISocialRecovery.sol";
import {SocialRecoveryModule} from "../../../contracts/recovery/social/SocialRecoveryModule.sol";
import {AccountTest} from "../../utils/AccountTest.sol";

/// @notice An account guarded by two of three, with a grace period of three days.
/// @dev `people` holds five key holders in ascending order, of whom the first three are the guardians.
/// A mask picks among them: bit `i` stands for `people[i]`.
abstract contract SocialRecoveryTest is AccountTest {
    uint256 internal constant GRACE = 3 days;
    uint256 internal constant ALICE = 1;
    uint256 internal constant BOB = 2;
    uint256 internal constant CAROL = 4;
    uint256 internal constant STRANGER = 8;

    SocialRecoveryModule internal module;
    address internal wallet;
    address[] internal people;
    mapping(address person => uint256) internal keyOf;

    function setUp() public virtual override {
        super.setUp();
        (module, wallet) = (SocialRecoveryModule(deployed.socialRecovery), address(account));
        address[] memory sorted = new address[](5);
        for (uint256 i; i < sorted.length; ++i) {
            sorted[i] = vm.addr(0x6a0 + i);
            keyOf[sorted[i]] = 0x6a0 + i;
        }
        LibSort.insertionSort(sorted);
        people = sorted;
        _install(MODULE_TYPE_EXECUTOR, address(module), abi.encode(_pick(ALICE | BOB | CAROL), 2, GRACE));
    }

    function _pick(uint256 mask) internal view returns (address[] memory picked) {
        picked = new address[](_count(mask));
        uint256 found;
        for (uint256 i; i < people.length; ++i) {
            if (mask & (1 << i) != 0) picked[found++] = people[i];
        }
    }

    function _count(uint256 mask) internal pure returns (uint256 count) {
        for (; mask != 0; mask >>= 1) {
            count += mask & 1;
        }
    }

    function _only(address member) internal pure returns (address[] memory list) {
        list = new address[](1);
        list[0] = member;
    }

    function _signatures(uint256 mask, bytes32 hash)
        internal
        view
        returns (ISocialRecovery.SignatureData[] memory list)
    {
        address[] memory signers = _pick(mask);
        list = new ISocialRecovery.SignatureData[](signers.length);
        for (uint256 i; i < signers.length; ++i) {
            list[i] = ISocialRecovery.SignatureData(signers[i], _sign(keyOf[signers[i]], hash));
        }
    }

    function _joined(uint256 mask, bytes32 hash) internal view returns (bytes memory joined) {
        ISocialRecovery.SignatureData[] memory list = _signatures(mask, hash);
        for (uint256 i; i < list.length; ++i) {
            joined = bytes.concat(joined, list[i].signature);
        }
    }

    function _hash(address newOwner) internal view returns (bytes32) {
        return module.getRecoveryHash(wallet, _only(newOwner), 1, module.nonce(wallet));
    }

    /// @return Calldata that records these guardians' signatures, made now.
    function _submission(uint256 mask, address newOwner, bool executeNow) internal view returns (bytes memory) {
        return abi.encodeCall(
            module.multiConfirmRecovery, (wallet, _only(newOwner), 1, _signatures(mask, _hash(newOwner)), executeNow)
        );
    }

    function _transfer(address newOwner) internal view returns (bytes memory) {
        return abi.encodeWithSignature("transferOwnership(address,address)", wallet, newOwner);
    }

    /// @return Calldata for the relayed form.
    function _relayed(uint256 mask, address newOwner, uint256 nonce, uint256 deadline)
        internal
        view
        returns (bytes memory)
    {
        bytes memory data = _transfer(newOwner);
        bytes memory signatures = _joined(mask, module.getRelayedHash(wallet, data, nonce, deadline));
        return abi.encodeCall(module.execute, (wallet, data, nonce, signatures, deadline));
    }

    function _boundNonce(uint128 random) internal view returns (uint256) {
        return uint256(bytes32(abi.encodePacked("mortise1", uint64(module.nonce(wallet)), random)));
    }

    function _try(address caller, bytes memory data) internal returns (bool succeeded, bytes memory reason) {
        vm.prank(caller);
        return address(module).call(data);
    }

    function _do(address caller, bytes memory data) internal {
        (bool succeeded, bytes memory reason) = _try(caller, data);
        assertTrue(succeeded, vm.toString(reason));
    }

    function _refused(address caller, bytes memory data, bytes memory expected) internal {
        (bool succeeded, bytes memory reason) = _try(caller, data);
        assertFalse(succeeded, "the call succeeded");
        assertEq(reason, expected);
    }

    function _error(bytes4 selector, address value) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(selector, value);
    }

    function _error(bytes4 selector, uint256 value) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(selector, value);
    }

    function _error(bytes4 selector, uint256 first, uint256 second) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(selector, first, second);
    }

    function _executeAfter() internal view returns (uint256) {
        return module.getRecoveryRequest(wallet).executeAfter;
    }
}
