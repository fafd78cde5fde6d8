// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {IPaymaster} from "@account-abstraction/contracts/interfaces/IPaymaster.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Ownable2Step} from "@openzeppelin/contracts/access/Ownable2Step.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "solady/src/utils/EIP712.sol";

import {ValidationData} from "../libraries/ValidationData.sol";
import {SignedOperation} from "./SignedOperation.sol";

/// @notice What both paymasters share: an owner who holds the money, and keys that can only approve operations.
/// @dev Validation reads this contract's storage, so ERC-7562 bundlers want it staked.
abstract contract OperatedPaymaster is IPaymaster, Ownable2Step, EIP712 {
    using SignedOperation for PackedUserOperation;

    IEntryPoint internal immutable ENTRY_POINT;

    mapping(address key => bool) public isSigner;

    event PaymasterSignerSet(address indexed signer, bool allowed);

    error EntryPointHasNoCode(address entryPoint);
    error CallerIsNotEntryPoint(address caller);
    error MalformedPaymasterData(uint256 paymasterAndDataLength);
    /// @notice The address is zero, or would be both owner and signer.
    error InvalidPaymasterSigner(address signer);
    error PaymasterNeedsOwner();
    error ZeroPayoutAddress();

    modifier onlyEntryPoint() {
        if (msg.sender != address(ENTRY_POINT)) revert CallerIsNotEntryPoint(msg.sender);
        _;
    }

    modifier paysTo(address to) {
        if (to == address(0)) revert ZeroPayoutAddress();
        _;
    }

    constructor(IEntryPoint entryPoint_, address owner_, address signer) Ownable(owner_) {
        if (address(entryPoint_).code.length == 0) revert EntryPointHasNoCode(address(entryPoint_));
        ENTRY_POINT = entryPoint_;
        _setSigner(signer, true);
    }

    /// @notice Removing a key voids every approval of its that is still unspent.
    function setSigner(address signer, bool allowed) external onlyOwner {
        _setSigner(signer, allowed);
    }

    /// @notice Anyone adds to the deposit, with the EntryPoint's `depositTo`.
    function withdrawDeposit(address payable to, uint256 amount) external onlyOwner paysTo(to) {
        ENTRY_POINT.withdrawTo(to, amount);
    }

    function addStake(uint32 unstakeDelay) external payable onlyOwner {
        ENTRY_POINT.addStake{value: msg.value}(unstakeDelay);
    }

    function unlockStake() external onlyOwner {
        ENTRY_POINT.unlockStake();
    }

    function withdrawStake(address payable to) external onlyOwner paysTo(to) {
        ENTRY_POINT.withdrawStake(to);
    }

    function entryPoint() external view returns (IEntryPoint) {
        return ENTRY_POINT;
    }

    /// @dev It would lock the money in, and leave the signers in place for good.
    function renounceOwnership() public pure override {
        revert PaymasterNeedsOwner();
    }

    function _transferOwnership(address newOwner) internal override {
        if (isSigner[newOwner]) revert InvalidPaymasterSigner(newOwner);
        super._transferOwnership(newOwner);
    }

    /// @dev A high `s` is refused. With it a sender could land an approved operation under another hash than the one
    /// that the signer keeps its books by.
    function _isApproved(PackedUserOperation calldata userOp, bytes32 structHash) internal view returns (bool) {
        (address key,,) = ECDSA.tryRecoverCalldata(_hashTypedData(structHash), userOp.paymasterSignature());
        return isSigner[key];
    }

    function _validationData(PackedUserOperation calldata userOp, bool approved) internal pure returns (uint256) {
        return ValidationData.between(userOp.validAfter(), userOp.validUntil()) | (approved ? 0 : 1);
    }

    function _domainNameAndVersion() internal pure override returns (string memory, string memory) {
        return ("MortisePaymaster", "1");
    }

    function _setSigner(address signer, bool allowed) private {
        // A malformed signature recovers to zero.
        if (signer == address(0) || signer == owner()) revert InvalidPaymasterSigner(signer);
        isSigner[signer] = allowed;
        emit PaymasterSignerSet(signer, allowed);
    }
}
