// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IStakeManager} from "@account-abstraction/contracts/interfaces/IStakeManager.sol";
import {Ownable, Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";

import {IMortiseAccount} from "../interfaces/IMortiseAccount.sol";
import {MortiseAccountFactory} from "./MortiseAccountFactory.sol";

/// @notice Stands in front of the factory with an EntryPoint stake, so that a deploying operation may use modules.
/// @dev The shared factory has the same address on every chain, so it can have no owner to return a stake to. Each
/// operator deploys one of these instead. Its owner controls the stake and nothing about the accounts, whose addresses
/// are the shared factory's.
contract StakedFactory is Ownable2Step {
    MortiseAccountFactory public immutable FACTORY;
    IStakeManager private immutable ENTRY_POINT;

    constructor(MortiseAccountFactory factory, address stakeOwner) Ownable(stakeOwner) {
        FACTORY = factory;
        ENTRY_POINT = IStakeManager(IMortiseAccount(factory.implementation()).entryPoint());
    }

    function createAccount(address accountOwner, uint256 salt) external payable returns (address) {
        return FACTORY.createAccount{value: msg.value}(accountOwner, salt);
    }

    function createAccountWithSetup(address accountOwner, bytes[] calldata setupCalls, uint256 salt)
        external
        payable
        returns (address)
    {
        return FACTORY.createAccountWithSetup{value: msg.value}(accountOwner, setupCalls, salt);
    }

    function addStake(uint32 unstakeDelaySec) external payable onlyOwner {
        ENTRY_POINT.addStake{value: msg.value}(unstakeDelaySec);
    }

    function unlockStake() external onlyOwner {
        ENTRY_POINT.unlockStake();
    }

    function withdrawStake(address payable to) external onlyOwner {
        ENTRY_POINT.withdrawStake(to);
    }
}
