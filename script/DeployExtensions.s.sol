// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Script} from "forge-std/Script.sol";

import {MortiseDeployment} from "./MortiseDeployment.sol";

/// @notice Deploys the extension registry and the modules that it lists, skipping those that exist.
contract DeployExtensions is Script, MortiseDeployment {
    function run() external returns (address extensionRegistry) {
        Contracts memory contracts;
        _startBroadcast();
        _deployExtensions(contracts);
        vm.stopBroadcast();
        return contracts.extensionRegistry;
    }
}
