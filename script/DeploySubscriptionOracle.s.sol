// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Script} from "forge-std/Script.sol";

import {SubscriptionOracleFactory} from "../contracts/oracle/subscription/SubscriptionOracleFactory.sol";
import {SubscriptionTerms} from "../contracts/oracle/subscription/Subscriptions.sol";
import {MortiseDeployment} from "./MortiseDeployment.sol";

/// @notice Deploys one provider's subscription oracle, and the factory, skipping what exists.
/// @dev docs/subscription-oracle.md lists the settings.
contract DeploySubscriptionOracle is Script, MortiseDeployment {
    error BadSetting(string name, string expected);

    function run() external returns (address oracle) {
        address provider = _provider();
        bytes memory publicKey = _publicKey();
        SubscriptionTerms memory terms = SubscriptionTerms({
            price: uint128(_number("MORTISE_ORACLE_PRICE", 0, type(uint128).max, "wei, below 2^128")),
            period: uint32(_number("MORTISE_ORACLE_PERIOD", 1, type(uint32).max, "seconds, from 1 to 2^32 - 1")),
            quota: uint64(_number("MORTISE_ORACLE_QUOTA", 1, type(uint64).max, "requests, from 1 to 2^64 - 1"))
        });
        uint256 salt;
        if (vm.envExists("MORTISE_ORACLE_SALT")) {
            salt = _number("MORTISE_ORACLE_SALT", 0, type(uint256).max, "a number");
        }

        _startBroadcast();
        SubscriptionOracleFactory factory = SubscriptionOracleFactory(_deploy("SubscriptionOracleFactory", ""));
        oracle = factory.getOracleAddress(provider, publicKey, terms, bytes32(salt));
        if (oracle.code.length == 0) factory.createOracle(provider, publicKey, terms, bytes32(salt));
        vm.stopBroadcast();
    }

    function _provider() private view returns (address) {
        try vm.envAddress("MORTISE_ORACLE_OWNER") returns (address provider) {
            if (provider != address(0)) return provider;
        } catch {}
        revert BadSetting("MORTISE_ORACLE_OWNER", "an address other than zero");
    }

    function _publicKey() private view returns (bytes memory) {
        try vm.envBytes("MORTISE_ORACLE_PUBLIC_KEY") returns (bytes memory publicKey) {
            if (publicKey.length == 48) return publicKey;
        } catch {}
        revert BadSetting("MORTISE_ORACLE_PUBLIC_KEY", "a BLS public key of 48 bytes, in hex");
    }

    function _number(string memory name, uint256 min, uint256 max, string memory expected)
        private
        view
        returns (uint256)
    {
        try vm.envUint(name) returns (uint256 value) {
            if (value >= min && value <= max) return value;
        } catch {}
        revert BadSetting(name, expected);
    }
}
