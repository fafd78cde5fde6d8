// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";

import {Calls} from "../libraries/Calls.sol";
import {IAccountGateway} from "./IAccountGateway.sol";
import {RootRecovery} from "./configuration/RootRecovery.sol";
import {ExecutionHooks, OpenHook} from "./pipeline/ExecutionHooks.sol";
import {RuntimeValidation} from "./pipeline/RuntimeValidation.sol";
import {Grant} from "./state/Grant.sol";

/// @notice The account's less travelled ways in. Accounts reach it by delegatecall, and it has no state.
contract AccountGateway is IAccountGateway, RootRecovery {
    function executeWithRuntimeValidation(bytes calldata data, bytes calldata authorization)
        external
        payable
        returns (bytes memory)
    {
        return executeWithAuthorization(data, authorization);
    }

    /// @inheritdoc IAccountGateway
    function authorizeDirectCall(bytes calldata data) external payable onlyProxy returns (Grant) {
        return RuntimeValidation.ofDirectCall(data);
    }

    /// @dev The self-call runs the account-wide hooks and the selector's.
    function executeWithAuthorization(bytes calldata data, bytes calldata authorization)
        public
        payable
        onlyProxy
        returns (bytes memory reply)
    {
        Grant grant = RuntimeValidation.ofAuthorization(data, authorization);
        OpenHook[] memory opened = ExecutionHooks.openForValidation(grant, data);
        if (!Calls.tryCall(address(this), 0, data)) LowLevelCall.bubbleRevert();
        reply = LowLevelCall.returnData();
        ExecutionHooks.close(opened);
    }
}
