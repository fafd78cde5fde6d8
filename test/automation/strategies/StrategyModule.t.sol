// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FeeCases} from "./FeeCases.sol";
import {SignatureCases} from "./SignatureCases.sol";
import {TriggerCases} from "./TriggerCases.sol";
import {TrustCases} from "./TrustCases.sol";

/// @dev One contract for all four, since each would compile the shared set-up again.
contract StrategyModuleTest is SignatureCases, TriggerCases, TrustCases, FeeCases {}
