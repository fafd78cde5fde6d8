// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

import {SubscriptionOracle} from "./SubscriptionOracle.sol";
import {SubscriptionTerms} from "./Subscriptions.sol";

/// @notice Deploys providers' oracles. It has no owner, and vouches for nobody.
/// @dev An oracle's address follows from all of its first settings, so it does not matter who sends the call.
contract SubscriptionOracleFactory {
    event SubscriptionOracleCreated(address indexed oracle, address indexed provider);

    /// @notice Returns the oracle, whether or not it was there before.
    function createOracle(address provider, bytes calldata publicKey, SubscriptionTerms calldata terms, bytes32 salt)
        external
        returns (address oracle)
    {
        bytes memory initCode = _initCode(provider, publicKey, terms);
        oracle = Create2.computeAddress(salt, keccak256(initCode));
        if (oracle.code.length != 0) return oracle;
        Create2.deploy(0, salt, initCode);
        emit SubscriptionOracleCreated(oracle, provider);
    }

    function getOracleAddress(
        address provider,
        bytes calldata publicKey,
        SubscriptionTerms calldata terms,
        bytes32 salt
    ) external view returns (address) {
        return Create2.computeAddress(salt, keccak256(_initCode(provider, publicKey, terms)));
    }

    function _initCode(address provider, bytes calldata publicKey, SubscriptionTerms calldata terms)
        private
        pure
        returns (bytes memory)
    {
        return bytes.concat(type(SubscriptionOracle).creationCode, abi.encode(provider, publicKey, terms));
    }
}
