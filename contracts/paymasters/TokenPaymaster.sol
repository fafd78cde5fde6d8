// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";

import {GasBill, GasBillLib} from "./GasBill.sol";
import {OperatedPaymaster} from "./OperatedPaymaster.sol";
import {SignedOperation} from "./SignedOperation.sol";
import {TokenCustody} from "./TokenCustody.sol";
import {TokenPermit} from "./TokenPermit.sol";
import {TokenTerms, TokenTermsLib} from "./TokenTerms.sol";

/// @notice Pays for operations in return for an ERC-20 token, at a rate that one of its signers approved.
/// @dev Validation takes the most that the operation can cost, and `postOp` returns the rest. So nothing that the calls
/// do can leave the paymaster unpaid. The signer vouches for the token and the rate.
contract TokenPaymaster is TokenCustody {
    using GasBillLib for GasBill;
    using SignedOperation for PackedUserOperation;

    struct Prepayment {
        bytes32 userOpHash;
        address account;
        address token;
        uint256 amount;
        uint256 rate;
        uint256 refundGas;
        GasBill bill;
    }

    /// @dev Bounds `postOp` apart from the refund, with the EntryPoint's work around it.
    uint256 private constant SETTLEMENT_GAS = 12_000;
    /// @dev Bounds the booking of a refund that could not be sent: two new storage slots and an event.
    uint256 private constant DEFERRAL_GAS = 50_000;

    bytes32 private immutable TYPEHASH = keccak256(
        abi.encodePacked(
            "TokenPayment(Operation operation,uint48 validAfter,uint48 validUntil,address token,uint128 rate,"
            "uint128 maxCharge,uint32 refundGas,bytes permit)",
            SignedOperation.TYPE
        )
    );
    bool private immutable CALL_PENALTY_COMES_LAST;

    event GasPaidInTokens(bytes32 indexed userOpHash, address indexed account, address indexed token, uint256 charge);

    error ChargeAboveMaximum(uint256 charge, uint256 maxCharge);
    error PostOpGasLimitTooLow(uint256 limit, uint256 minimum);

    constructor(IEntryPoint entryPoint_, address owner_, address signer)
        OperatedPaymaster(entryPoint_, owner_, signer)
    {
        // Only EntryPoint 0.8 has this function. Asking leaves no setting for an operator to get wrong.
        (bool isV08,) = address(entryPoint_).staticcall(abi.encodeCall(IEntryPoint.senderCreator, ()));
        CALL_PENALTY_COMES_LAST = !isV08;
    }

    /// @dev Tokens move on a wrong signature too, so that a stub costs the same gas. The EntryPoint then reverts it all.
    function validatePaymasterUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash, uint256 maxCost)
        external
        onlyEntryPoint
        returns (bytes memory context, uint256 validationData)
    {
        (TokenTerms memory terms, bytes calldata permit) = _readTerms(userOp.paymasterAndData);
        bool approved = _isApproved(userOp, _hashPayment(userOp, terms, permit));
        Prepayment memory prepayment = Prepayment({
            userOpHash: userOpHash,
            account: userOp.sender,
            token: terms.token,
            amount: TokenTermsLib.toTokens(maxCost, terms.rate),
            rate: terms.rate,
            refundGas: terms.refundGas,
            bill: GasBillLib.open(userOp, CALL_PENALTY_COMES_LAST)
        });
        if (prepayment.amount > terms.maxCharge) revert ChargeAboveMaximum(prepayment.amount, terms.maxCharge);
        if (_canSettle(prepayment, approved)) context = abi.encode(prepayment);
        validationData = _validationData(userOp, approved);

        if (permit.length != 0) TokenPermit.submit(terms.token, prepayment.account, permit);
        _takePrepayment(terms.token, prepayment.account, prepayment.amount);
    }

    /// @dev It must not revert: that would undo the account's calls and forfeit its refund.
    function postOp(PostOpMode, bytes calldata context, uint256 costSoFar, uint256 gasPrice) external onlyEntryPoint {
        Prepayment memory paid = abi.decode(context, (Prepayment));
        uint256 postOpGas = SETTLEMENT_GAS + paid.refundGas;
        uint256 charge = _charge(paid, costSoFar, gasPrice, postOpGas);
        if (!_tryRefund(paid.token, paid.account, paid.amount - charge, paid.refundGas)) {
            charge = _charge(paid, costSoFar, gasPrice, postOpGas + DEFERRAL_GAS);
            _deferRefund(paid.token, paid.account, paid.amount - charge);
        }
        _releasePrepayment(paid.token, paid.amount);
        emit GasPaidInTokens(paid.userOpHash, paid.account, paid.token, charge);
    }

    /// @notice Enough to settle even if the refund burns all its gas and fails.
    function minPostOpGasLimit(uint256 refundGas) public pure returns (uint256) {
        // A call keeps back a 64th of the gas that is left.
        return SETTLEMENT_GAS + DEFERRAL_GAS + refundGas + refundGas / 63;
    }

    function _hashPayment(PackedUserOperation calldata userOp, TokenTerms memory terms, bytes calldata permit)
        private
        view
        returns (bytes32)
    {
        bytes32 permitHash = keccak256(permit);
        return
            keccak256(abi.encode(TYPEHASH, userOp.hash(), userOp.validAfter(), userOp.validUntil(), terms, permitHash));
    }

    /// @dev A stub is let through unsettled: bundlers try it again with the limit that they measured, which is too low.
    function _canSettle(Prepayment memory prepayment, bool approved) private pure returns (bool) {
        uint256 minimum = minPostOpGasLimit(prepayment.refundGas);
        if (prepayment.bill.postOpLimit >= minimum) return true;
        if (approved) revert PostOpGasLimitTooLow(prepayment.bill.postOpLimit, minimum);
        return false;
    }

    function _readTerms(bytes calldata paymasterAndData)
        private
        pure
        returns (TokenTerms memory terms, bytes calldata permit)
    {
        uint256 length = paymasterAndData.length;
        uint256 permitOffset = SignedOperation.TERMS_OFFSET + TokenTermsLib.FIXED_LENGTH;
        if (length != permitOffset && length < permitOffset + TokenPermit.SIGNATURE_OFFSET) {
            revert MalformedPaymasterData(length);
        }
        return (TokenTermsLib.decode(paymasterAndData[SignedOperation.TERMS_OFFSET:]), paymasterAndData[permitOffset:]);
    }

    /// @dev The prepayment is a safe ceiling, because the EntryPoint never bills more than the cost that it came from.
    function _charge(Prepayment memory paid, uint256 costSoFar, uint256 gasPrice, uint256 postOpGas)
        private
        pure
        returns (uint256)
    {
        if (gasPrice == 0) return 0;
        uint256 cost = paid.bill.total(costSoFar / gasPrice, postOpGas) * gasPrice;
        return FixedPointMathLib.min(TokenTermsLib.toTokens(cost, paid.rate), paid.amount);
    }
}
