// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

/// @notice Approves any operation, after running the function of its own that the signature encodes.
/// @dev ERC-7562 judges an act by who commits it, so this also serves as a paymaster and as a factory. The acts return
/// what they read, or the optimiser would drop the opcode.
contract RuleBreakingValidator {
    uint256 private constant PAYMASTER_DATA_OFFSET = 52;

    error ActFailed();

    function onInstall(bytes calldata) external {}

    function onUninstall(bytes calldata) external {}

    function validateUserOp(PackedUserOperation calldata userOp, bytes32) external returns (uint256) {
        _act(userOp.signature);
        return 0;
    }

    function validatePaymasterUserOp(PackedUserOperation calldata userOp, bytes32, uint256)
        external
        returns (bytes memory, uint256)
    {
        _act(userOp.paymasterAndData[PAYMASTER_DATA_OFFSET:]);
        return ("", 0);
    }

    function actThenDeploy(bytes calldata act, address factory, bytes calldata factoryData) external returns (address) {
        _act(act);
        (bool success, bytes memory reply) = factory.call(factoryData);
        if (!success) revert ActFailed();
        return abi.decode(reply, (address));
    }

    function write(uint256 slot) external {
        assembly {
            sstore(slot, 1)
        }
    }

    function writeTransient(uint256 slot) external {
        assembly {
            tstore(slot, 1)
        }
    }

    function writeMapped(address key, uint256 offset) external {
        uint256 slot = _mappedSlot(key, offset);
        assembly {
            sstore(slot, 1)
        }
    }

    function writeMappedTransient(address key, uint256 offset) external {
        uint256 slot = _mappedSlot(key, offset);
        assembly {
            tstore(slot, 1)
        }
    }

    function tryCall(address target, uint256 value, bytes calldata data) external returns (bool success) {
        (success,) = target.call{value: value}(data);
    }

    function tryCallWithGas(address target, uint256 gasLimit) external returns (bool success) {
        (success,) = target.call{gas: gasLimit}("");
    }

    function deployWithCreate() external returns (address created) {
        assembly {
            created := create(0, 0, 0)
        }
    }

    function deployWithCreate2() external returns (address created) {
        assembly {
            created := create2(0, 0, 0, 0)
        }
    }

    function read(uint256 slot) external view returns (uint256 value) {
        assembly {
            value := sload(slot)
        }
    }

    function readTransient(uint256 slot) external view returns (uint256 value) {
        assembly {
            value := tload(slot)
        }
    }

    function readClock() external view returns (uint256) {
        return block.timestamp;
    }

    function readGas() external view returns (uint256) {
        return gasleft();
    }

    function readBalance(address target) external view returns (uint256) {
        return target.balance;
    }

    function readOwnBalance() external view returns (uint256) {
        return address(this).balance;
    }

    function readCodeSize(address target) external view returns (uint256) {
        return target.code.length;
    }

    function readCodeHash(address target) external view returns (bytes32) {
        return target.codehash;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 1;
    }

    function _act(bytes calldata act) private {
        if (act.length == 0) return;
        (bool success,) = address(this).delegatecall(act);
        if (!success) revert ActFailed();
    }

    /// @dev Where Solidity keeps word `offset` of a struct in a mapping by address.
    function _mappedSlot(address key, uint256 offset) private pure returns (uint256) {
        return uint256(keccak256(abi.encode(key, 0))) + offset;
    }
}
