// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {CommonBase} from "forge-std/Base.sol";

import {ISafe} from "../../contracts/interfaces/ISafe.sol";

/// @notice What tests need of a Safe, beyond what our modules call.
interface ITestSafe is ISafe {
    function setup(
        address[] calldata owners,
        uint256 threshold,
        address to,
        bytes calldata data,
        address fallbackHandler,
        address paymentToken,
        uint256 payment,
        address paymentReceiver
    ) external;

    function enableModule(address module) external;

    function disableModule(address prevModule, address module) external;
}

interface ISafeProxyFactory {
    function createProxyWithNonce(address singleton, bytes calldata initializer, uint256 saltNonce)
        external
        returns (ITestSafe);
}

/// @notice Makes plain Safes from the published bytecode of version 1.4.1. To act as a Safe's owners, prank the Safe.
abstract contract SafeTest is CommonBase {
    function _deploySafe(address[] memory owners, uint256 threshold) internal returns (ITestSafe) {
        address handler = _deploySafePart("handler/", "CompatibilityFallbackHandler");
        bytes memory setup =
            abi.encodeCall(ITestSafe.setup, (owners, threshold, address(0), "", handler, address(0), 0, address(0)));
        return ISafeProxyFactory(_deploySafePart("proxies/", "SafeProxyFactory"))
            .createProxyWithNonce(_deploySafePart("", "Safe"), setup, 0);
    }

    function _enableSafeModule(ITestSafe safe, address module) internal {
        vm.prank(address(safe));
        safe.enableModule(module);
    }

    function _deploySafePart(string memory folder, string memory name) private returns (address part) {
        string memory artifacts = "node_modules/@safe-global/safe-contracts/build/artifacts/contracts/";
        string memory artifact = vm.readFile(string.concat(artifacts, folder, name, ".sol/", name, ".json"));
        bytes memory initCode = vm.parseJsonBytes(artifact, ".bytecode");
        assembly ("memory-safe") {
            part := create(0, add(initCode, 32), mload(initCode))
        }
    }
}
