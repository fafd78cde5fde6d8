// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {
    IERC7579Execution,
    IERC7579Module,
    MODULE_TYPE_EXECUTOR,
    MODULE_TYPE_VALIDATOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {SafeCast} from "@openzeppelin/contracts/utils/math/SafeCast.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";

import {IERC7579Validator} from "../../interfaces/IERC7579Validator.sol";
import {ERC1271_INVALID} from "../../libraries/AccountDomain.sol";
import {GasCost} from "../../libraries/GasCost.sol";
import {Signers} from "../../libraries/Signers.sol";
import {ValidationData} from "../../libraries/ValidationData.sol";
import {AutomationModule} from "../AutomationModule.sol";
import {GasBudget, PaymentRequest, Status} from "./PaymentRequest.sol";
import {RequestCollection} from "./RequestCollection.sol";

/// @notice Payment requests and subscriptions. As an ERC-7579 executor it pays them. As a validator, which is optional,
/// it also lets a payee collect by a user operation on the payer's account.
/// @dev ERC-7579's callbacks do not name the role, so they ask the account whether the executor is there. That assumes an
/// account which drops its record before `onUninstall`, or makes it after `onInstall`. On any other, approvals would come
/// back with a reinstalled executor unless `cancelAllRequests` was called.
contract RequestModule is IERC7579Validator, RequestCollection {
    // Where things are in `execute(0, this ‖ 0 ‖ exec(payer, id, amount))`.
    uint256 private constant ID_OFFSET = 188;
    uint256 private constant AMOUNT_OFFSET = 220;
    uint256 private constant CALLDATA_LENGTH = 260;

    event GasTermsSet(address indexed payer, uint256 indexed id, uint128 allowance, address sponsor);
    event GasPrepaid(address indexed payer, uint256 indexed id, uint256 amount);

    /// @notice The operation has init code, or its calldata is not exactly the one call that collects a request.
    error NotACollection();
    /// @notice The payer did not name this paymaster, which might charge it.
    error PaymasterNotASponsor(address paymaster, address sponsor);
    error GasBudgetExceeded(uint256 cost, uint256 left);

    function onInstall(bytes calldata) external override(AutomationModule, IERC7579Module) {
        if (!isInitialized(msg.sender)) _startEpoch();
    }

    function onUninstall(bytes calldata) external override(AutomationModule, IERC7579Module) {
        if (!isInitialized(msg.sender)) _startEpoch();
    }

    /// @notice Lets the payer say what the payee's operations for an approved request may cost it from now on.
    /// @param allowance In wei, for all of them together. It replaces what was left.
    /// @param sponsor A paymaster that never charges the sender, or zero.
    function setGasTerms(uint256 id, uint128 allowance, address sponsor) external {
        GasBudget storage budget = _findWith(msg.sender, id, Status.Approved).gasBudget;
        (budget.allowance, budget.sponsor) = (allowance, sponsor);
        emit GasTermsSet(msg.sender, id, allowance, sponsor);
    }

    /// @notice Sends the value to the payer, and lets the payee's operations cost the payer that much more.
    /// @dev Nothing is refunded: what the operations do not use stays with the payer.
    function prepayGas(address payer, uint256 id) external payable {
        _findWith(payer, id, Status.Approved).gasBudget.prepaid += SafeCast.toUint128(msg.value);
        emit GasPrepaid(payer, id, msg.value);
        SafeTransferLib.safeTransferETH(payer, msg.value);
    }

    /// @notice Accepts the payee's signature over the EIP-191 form of the hash. Anything but a collection reverts.
    /// @dev The payment is counted when it is made. Gas is counted here, so it adds up across a bundle and stays counted
    /// if the call fails.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external returns (uint256) {
        PaymentRequest storage request = _findCollected(userOp);
        bytes32 digest = ECDSA.toEthSignedMessageHash(userOpHash);
        bool signed = Signers.signed(request.terms.payee, msg.sender, digest, userOp.signature);
        _payForGas(request.gasBudget, userOp, signed);
        uint256 window = ValidationData.between(request.dueAt, request.terms.validUntil);
        return signed ? window : window | SIG_VALIDATION_FAILED;
    }

    /// @dev A payee never speaks for the payer.
    function isValidSignatureWithSender(address, bytes32, bytes calldata) external pure returns (bytes4) {
        return ERC1271_INVALID;
    }

    function isModuleType(uint256 moduleTypeId)
        external
        pure
        override(AutomationModule, IERC7579Module)
        returns (bool)
    {
        return moduleTypeId == MODULE_TYPE_EXECUTOR || moduleTypeId == MODULE_TYPE_VALIDATOR;
    }

    /// @param signed False for a bundler's estimate, which must get past the budget. It fails on its signature anyway.
    function _payForGas(GasBudget storage budget, PackedUserOperation calldata userOp, bool signed) private {
        if (userOp.paymasterAndData.length != 0) {
            // No allowance in wei could bound what another paymaster takes in tokens.
            address paymaster = address(bytes20(userOp.paymasterAndData));
            if (paymaster == address(0) || paymaster != budget.sponsor) {
                revert PaymasterNotASponsor(paymaster, budget.sponsor);
            }
            return;
        }
        uint256 cost = GasCost.maximum(userOp);
        (uint256 prepaid, uint256 allowance) = (budget.prepaid, budget.allowance);
        if (signed && cost > prepaid + allowance) revert GasBudgetExceeded(cost, prepaid + allowance);
        budget.prepaid = uint128(FixedPointMathLib.zeroFloorSub(prepaid, cost));
        uint256 unpaid = FixedPointMathLib.zeroFloorSub(cost, prepaid);
        budget.allowance = uint128(FixedPointMathLib.zeroFloorSub(allowance, unpaid));
    }

    /// @dev The calldata is encoded afresh and compared, so no account's decoder can read it in another way.
    function _findCollected(PackedUserOperation calldata userOp) private view returns (PaymentRequest storage request) {
        bytes calldata callData = userOp.callData;
        // On EntryPoint 0.8, init code can be a call to an EIP-7702 account that already exists.
        if (callData.length != CALLDATA_LENGTH || userOp.initCode.length != 0) revert NotACollection();
        uint256 id = uint256(bytes32(callData[ID_OFFSET:]));
        uint256 amount = uint256(bytes32(callData[AMOUNT_OFFSET:]));
        request = _find(msg.sender, id);

        bytes4 exec = request.terms.period == 0 ? this.execRequest.selector : this.execRecurringRequest.selector;
        bytes memory call = abi.encodePacked(this, uint256(0), exec, abi.encode(msg.sender, id, amount));
        if (keccak256(callData) != keccak256(abi.encodeCall(IERC7579Execution.execute, (0, call)))) {
            revert NotACollection();
        }
        Status status = _timelessStatus(msg.sender, request);
        if (status != Status.Approved) revert WrongRequestStatus(id, status);
        _requireWithin(request.terms, amount);
    }
}
