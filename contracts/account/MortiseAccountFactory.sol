// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LibClone} from "solady/src/utils/LibClone.sol";

import {IAccountErrors} from "../interfaces/IAccountErrors.sol";
import {IMortiseAccount} from "../interfaces/IMortiseAccount.sol";
import {IMortiseAccountFactory} from "../interfaces/IMortiseAccountFactory.sol";
import {BuiltInOwner} from "./state/BuiltInOwner.sol";

/// @notice Deploys ERC-1967 proxies to one implementation. It has no owner and no storage.
contract MortiseAccountFactory is IMortiseAccountFactory {
    address private immutable IMPLEMENTATION;
    address private immutable ENTRY_POINT;

    constructor(address implementation_) {
        IMPLEMENTATION = implementation_;
        ENTRY_POINT = IMortiseAccount(implementation_).entryPoint();
    }

    /// @inheritdoc IMortiseAccountFactory
    function createAccount(address owner, uint256 salt) external payable returns (address account) {
        (, account) =
            LibClone.createDeterministicERC1967(msg.value, IMPLEMENTATION, _proxyArguments(owner), bytes32(salt));
    }

    /// @inheritdoc IMortiseAccountFactory
    function createAccountWithSetup(address owner, bytes[] calldata setupCalls, uint256 salt)
        external
        payable
        returns (address account)
    {
        bool existed;
        (existed, account) =
            LibClone.createDeterministicERC1967(msg.value, IMPLEMENTATION, _setupSalt(owner, setupCalls, salt));
        if (!existed) IMortiseAccount(account).initialize(owner, setupCalls);
    }

    /// @dev Reverts for an owner that `createAccount` would refuse: funds sent to that address would be lost.
    function getAddress(address owner, uint256 salt) external view returns (address) {
        return LibClone.predictDeterministicAddressERC1967(
            IMPLEMENTATION, _proxyArguments(owner), bytes32(salt), address(this)
        );
    }

    /// @dev It cannot tell whether the setup will succeed. Simulate `createAccountWithSetup` before funding the address.
    function getAddressWithSetup(address owner, bytes[] calldata setupCalls, uint256 salt)
        external
        view
        returns (address)
    {
        return LibClone.predictDeterministicAddressERC1967(
            IMPLEMENTATION, _setupSalt(owner, setupCalls, salt), address(this)
        );
    }

    function implementation() external view returns (address) {
        return IMPLEMENTATION;
    }

    function _proxyArguments(address owner) private view returns (bytes memory) {
        if (owner == address(0) || owner == ENTRY_POINT) revert IAccountErrors.UnusableOwner(owner);
        return BuiltInOwner.proxyArguments(owner);
    }

    function _setupSalt(address owner, bytes[] calldata setupCalls, uint256 salt) private view returns (bytes32) {
        if (owner == ENTRY_POINT) revert IAccountErrors.UnusableOwner(owner);
        if (owner == address(0) && setupCalls.length == 0) revert IAccountErrors.NoRootLeft();
        return keccak256(abi.encode(owner, setupCalls, salt));
    }
}
