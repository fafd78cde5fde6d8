// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";

import {TokenPaymaster} from "./TokenPaymaster.sol";
import {VerifyingPaymaster} from "./VerifyingPaymaster.sol";

/// @notice Deploys operators' paymasters. It has no owner, and vouches for nobody.
/// @dev A paymaster's address follows from all of its first settings, so it does not matter who sends the call.
contract PaymasterFactory {
    enum Kind {
        Verifying,
        Token
    }

    event PaymasterCreated(address indexed paymaster, address indexed owner, Kind kind, address entryPoint);

    /// @notice Returns the paymaster, whether or not it was there before.
    function createPaymaster(Kind kind, address entryPoint, address owner, address signer, bytes32 salt)
        external
        returns (address paymaster)
    {
        bytes memory initCode = _initCode(kind, entryPoint, owner, signer);
        paymaster = Create2.computeAddress(salt, keccak256(initCode));
        if (paymaster.code.length != 0) return paymaster;
        Create2.deploy(0, salt, initCode);
        emit PaymasterCreated(paymaster, owner, kind, entryPoint);
    }

    function getPaymasterAddress(Kind kind, address entryPoint, address owner, address signer, bytes32 salt)
        external
        view
        returns (address)
    {
        return Create2.computeAddress(salt, keccak256(_initCode(kind, entryPoint, owner, signer)));
    }

    function _initCode(Kind kind, address entryPoint, address owner, address signer)
        private
        pure
        returns (bytes memory)
    {
        bytes memory code = kind == Kind.Token
            ? type(TokenPaymaster).creationCode
            : type(VerifyingPaymaster).creationCode;
        return bytes.concat(code, abi.encode(entryPoint, owner, signer));
    }
}
