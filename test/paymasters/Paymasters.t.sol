// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ApprovalCases} from "./ApprovalCases.sol";
import {ChargeCases} from "./ChargeCases.sol";
import {OwnerCases} from "./OwnerCases.sol";

/// forge-config: default.fuzz.runs = 96
contract PaymastersTest is ApprovalCases, ChargeCases, OwnerCases {}

/// forge-config: default.fuzz.runs = 96
contract PaymastersV08Test is PaymastersTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
