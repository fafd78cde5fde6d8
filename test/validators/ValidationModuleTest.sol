// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ValidationConfig} from "../../contracts/interfaces/IERC6900Account.sol";
import {IERC6900ValidationModule} from "../../contracts/interfaces/IERC6900Modules.sol";
import {ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {AccountTest} from "../utils/AccountTest.sol";

/// @notice Installs and removes the entities of one ERC-6900 validation module.
abstract contract ValidationModuleTest is AccountTest {
    bytes32 internal constant PROBE = bytes32(type(uint256).max / 0xffff * 0x7739);

    address internal module;

    function _installEntity(uint32 entityId, bytes memory data) internal {
        vm.prank(owner);
        account.installValidation(
            ValidationConfig.wrap(bytes25(abi.encodePacked(module, entityId, uint8(7)))),
            new bytes4[](0),
            data,
            new bytes[](0)
        );
    }

    function _uninstallEntity(uint32 entityId, bytes memory data) internal {
        vm.prank(owner);
        account.uninstallValidation(ModuleEntityLib.pack(module, entityId), data, new bytes[](0));
    }

    function _messagePrefix(uint32 entityId) internal view returns (bytes memory) {
        return abi.encodePacked(module, entityId, hex"ff");
    }

    /// @dev The account makes the next call, and it must revert with `expected`.
    function _expectRefusal(bytes memory expected) internal {
        vm.expectRevert(expected);
        vm.prank(address(account));
    }

    function _inUse(uint32 entityId) internal view returns (bytes memory) {
        return abi.encodeWithSignature("EntityInUse(address,uint32)", account, entityId);
    }

    function _assertDescribesItself(string memory id) internal view {
        IERC6900ValidationModule validation = IERC6900ValidationModule(module);
        assertEq(validation.moduleId(), id);
        assertTrue(validation.supportsInterface(0x01ffc9a7));
        assertTrue(validation.supportsInterface(0x46c0c1b4));
        assertTrue(validation.supportsInterface(0xab3e34c1));
        assertFalse(validation.supportsInterface(0x28171ad0));
        assertFalse(validation.supportsInterface(0xffffffff));
        assertEq(validation.validateSignature(address(account), 1, other, PROBE, ""), bytes4(0x77390001));
    }
}
