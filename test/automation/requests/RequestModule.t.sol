// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AgreementCases} from "./AgreementCases.sol";
import {CollectionCases} from "./CollectionCases.sol";
import {OperationCases} from "./OperationCases.sol";

contract RequestModuleTest is AgreementCases, CollectionCases, OperationCases {}
