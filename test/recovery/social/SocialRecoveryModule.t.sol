// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ApprovalCases} from "./ApprovalCases.sol";
import {RelayedCases} from "./RelayedCases.sol";
import {SettingsCases} from "./SettingsCases.sol";

/// @dev One contract for all three, since each would compile the shared set-up again.
contract SocialRecoveryModuleTest is SettingsCases, ApprovalCases, RelayedCases {}
