// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {DeferredInstaller} from "./configuration/DeferredInstaller.sol";
import {ExecutionInstaller} from "./configuration/ExecutionInstaller.sol";

/// @notice The bodies of ERC-6900's configuration functions. Accounts reach it by delegatecall, and it has no state.
contract Erc6900Configurator is DeferredInstaller, ExecutionInstaller {}
