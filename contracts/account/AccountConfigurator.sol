// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Erc7579Configurator} from "./configuration/Erc7579Configurator.sol";
import {HookRemoval} from "./configuration/HookRemoval.sol";
import {RootConfigurator} from "./configuration/RootConfigurator.sol";

/// @notice The bodies of the account's configuration functions. Accounts reach it by delegatecall, and it has no state.
contract AccountConfigurator is RootConfigurator, Erc7579Configurator, HookRemoval {}
