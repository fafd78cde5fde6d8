// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An executor that may replace an account's roots. Only a root can install, call or remove one.
interface IRecoveryModule {
    /// @dev Asked once, at install. Anything but `true` makes the module an ordinary executor.
    function isRecoveryModule() external view returns (bool);
}

/// @notice How a recovery module hands an account to a new root.
interface IAccountRecovery {
    event RecoveryModuleInstalled(address indexed module);
    /// @notice One of `newOwner` and `validator` is zero.
    event Recovered(address indexed module, address indexed newOwner, address indexed validator);

    /// @notice Removes the owner and every validation, sessions included, and leaves the account one new root.
    /// Executors, served functions and account-wide hooks stay.
    /// @dev Only for an installed recovery module, which calls directly. No hook runs, so that none can hold the account
    /// to a lost key. The cost grows with the number of validations.
    /// @param newOwner The new built-in owner, or zero if `validator` is to be the root.
    /// @param validator An ERC-7579 validator, or zero.
    /// @param validatorData For its `onInstall`.
    function recover(address newOwner, address validator, bytes calldata validatorData) external;
}
