// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Script} from "forge-std/Script.sol";

import {MortiseDeployment} from "./MortiseDeployment.sol";

/// @notice Deploys both EntryPoints and every Mortise contract, skipping those that exist.
contract Deploy is Script, MortiseDeployment {
    function run() external returns (Contracts memory contracts) {
        _startBroadcast();
        contracts = _deployAll();
        vm.stopBroadcast();
    }
}
