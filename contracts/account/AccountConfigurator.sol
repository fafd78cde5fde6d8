// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Erc7579Configurator} from "./configuration/Erc7579Configurator.sol";
import {ExtensionInstaller} from "./configuration/ExtensionInstaller.sol";
import {HookRemoval} from "./configuration/HookRemoval.sol";
import {RootConfigurator} from "./configuration/RootConfigurator.sol";

/// @notice The bodies of `IAccountConfiguration`. Accounts reach it by delegatecall, and it has no state.
contract AccountConfigurator is RootConfigurator, Erc7579Configurator, ExtensionInstaller, HookRemoval {}
