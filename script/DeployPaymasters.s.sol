// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Script} from "forge-std/Script.sol";

import {PaymasterFactory} from "../contracts/paymasters/PaymasterFactory.sol";
import {MortiseDeployment} from "./MortiseDeployment.sol";

/// @notice Deploys one operator's two paymasters for one EntryPoint, and the factory, skipping what exists.
/// @dev docs/paymasters.md lists the settings.
contract DeployPaymasters is Script, MortiseDeployment {
    error BadSetting(string name, string expected);

    function run() external returns (address verifyingPaymaster, address tokenPaymaster) {
        address entryPoint = _address("MORTISE_PAYMASTER_ENTRY_POINT");
        if (entryPoint.code.length == 0) revert BadSetting("MORTISE_PAYMASTER_ENTRY_POINT", "a deployed EntryPoint");
        address owner = _address("MORTISE_PAYMASTER_OWNER");
        address signer = _address("MORTISE_PAYMASTER_SIGNER");
        if (signer == owner) revert BadSetting("MORTISE_PAYMASTER_SIGNER", "another address than the owner");
        bytes32 salt = _salt();

        _startBroadcast();
        verifyingPaymaster = _create(PaymasterFactory.Kind.Verifying, entryPoint, owner, signer, salt);
        tokenPaymaster = _create(PaymasterFactory.Kind.Token, entryPoint, owner, signer, salt);
        vm.stopBroadcast();
    }

    function _create(PaymasterFactory.Kind kind, address entryPoint, address owner, address signer, bytes32 salt)
        private
        returns (address paymaster)
    {
        PaymasterFactory factory = PaymasterFactory(_deploy("PaymasterFactory", ""));
        paymaster = factory.getPaymasterAddress(kind, entryPoint, owner, signer, salt);
        if (paymaster.code.length == 0) factory.createPaymaster(kind, entryPoint, owner, signer, salt);
    }

    function _address(string memory name) private view returns (address) {
        try vm.envAddress(name) returns (address value) {
            if (value != address(0)) return value;
        } catch {}
        revert BadSetting(name, "an address other than zero");
    }

    function _salt() private view returns (bytes32) {
        if (!vm.envExists("MORTISE_PAYMASTER_SALT")) return 0;
        try vm.envUint("MORTISE_PAYMASTER_SALT") returns (uint256 salt) {
            return bytes32(salt);
        } catch {
            revert BadSetting("MORTISE_PAYMASTER_SALT", "a number");
        }
    }
}
