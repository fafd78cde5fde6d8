// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Deploys accounts. Anyone may call it for anyone: the address fixes who controls the account.
/// @dev Asking for an account that exists returns it. Value always goes to the account.
interface IMortiseAccountFactory {
    /// @notice The cheapest form: the owner goes into the proxy's code, and nothing is initialised.
    function createAccount(address owner, uint256 salt) external payable returns (address account);

    /// @notice Deploys an account and runs `initialize(owner, setupCalls)` on it. `owner` may be zero if the calls name
    /// another root.
    /// @dev ERC-7562 lets a module write its own storage in a deploying operation only if the operation's factory is
    /// staked. `StakedFactory` is that factory, and gives the same address.
    function createAccountWithSetup(address owner, bytes[] calldata setupCalls, uint256 salt)
        external
        payable
        returns (address account);

    function getAddress(address owner, uint256 salt) external view returns (address);

    function getAddressWithSetup(address owner, bytes[] calldata setupCalls, uint256 salt)
        external
        view
        returns (address);
}
