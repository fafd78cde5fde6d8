// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FloorCases} from "./FloorCases.sol";
import {PlanCases} from "./PlanCases.sol";
import {SwapCases} from "./SwapCases.sol";

contract DcaExtensionTest is PlanCases, FloorCases, SwapCases {}
