// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ConsumerCases, FeedCases} from "./ConsumerCases.sol";
import {FeeCases, PaymentCases, StorageCases} from "./EntrypointCases.sol";
import {OracleTest} from "./OracleTest.sol";

contract OracleUnitTest is FeeCases, StorageCases, PaymentCases, ConsumerCases, FeedCases {
    function setUp() public override(OracleTest, FeedCases) {
        super.setUp();
    }
}
