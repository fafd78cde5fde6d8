// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Script} from "forge-std/Script.sol";

import {MortiseDeployment} from "./MortiseDeployment.sol";

/// @notice Deploys both EntryPoints and every Mortise contract, skipping those that exist.
/// @dev The key is `MORTISE_DEPLOYER_KEY` if that is set, and otherwise the one given to forge.
contract Deploy is Script, MortiseDeployment {
    function run() external returns (Contracts memory contracts) {
        if (vm.envExists("MORTISE_DEPLOYER_KEY")) vm.startBroadcast(uint256(vm.envBytes32("MORTISE_DEPLOYER_KEY")));
        else vm.startBroadcast();
        contracts = _deployAll();
        vm.stopBroadcast();
    }
}
