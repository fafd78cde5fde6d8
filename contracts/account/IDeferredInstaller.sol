// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ModuleEntity} from "../libraries/ModuleEntity.sol";

/// @notice What the account asks of `Erc6900Configurator` during validation. It is not a function of the account.
interface IDeferredInstaller {
    /// @notice Runs the deferred install that ends an operation's calldata.
    /// @return validationData It ends at the deadline, or is a failure if no root signed.
    function installDeferred(ModuleEntity nonceKey, bytes calldata callData) external returns (uint256 validationData);
}
