// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {SubscriptionOracle} from "../../../contracts/oracle/subscription/SubscriptionOracle.sol";
import {SubscriptionOracleFactory} from "../../../contracts/oracle/subscription/SubscriptionOracleFactory.sol";
import {SubscriptionTerms} from "../../../contracts/oracle/subscription/Subscriptions.sol";
import {MortiseDeployment} from "../../../script/MortiseDeployment.sol";
import {BlsSigner} from "./BlsSigner.sol";

abstract contract SubscriptionOracleTest is Test, MortiseDeployment {
    uint256 internal constant PROVIDER_KEY = 0xa11ce;
    uint256 internal constant OTHER_KEY = 0xb0b;
    uint64 internal constant NOW = 1_800_000_000;

    SubscriptionOracleFactory internal factory;
    SubscriptionOracle internal oracle;
    SubscriptionTerms internal terms = SubscriptionTerms({price: 1 ether, period: 30 days, quota: 1000});
    address internal provider = address(0x9001);

    function setUp() public virtual {
        vm.warp(NOW);
        factory = SubscriptionOracleFactory(_deploy("SubscriptionOracleFactory", ""));
        oracle = SubscriptionOracle(factory.createOracle(provider, BlsSigner.publicKey(PROVIDER_KEY), terms, 0));
    }
}
