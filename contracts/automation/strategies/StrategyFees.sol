// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {ReentrancyGuardTransient} from "@openzeppelin/contracts/utils/ReentrancyGuardTransient.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";

/// @param cap The most that one run may cost the account, in wei: the keeper's refund and the developer's fee together.
/// @param maxPriorityFee The most above the base fee that the keeper is refunded, in wei for each unit of gas.
struct FeeLimits {
    uint128 cap;
    uint128 maxPriorityFee;
}

/// @notice Takes a run's fees from the account, and holds them until they are claimed.
/// @dev No recipient is called during a run, so none can block it.
abstract contract StrategyFees is ReentrancyGuardTransient {
    /// @notice Refunded on top of the measured gas, towards the transaction's base cost and the taking of the fees.
    uint256 public constant UNMEASURED_GAS = 50_000;
    uint256 private constant COLLECTION_GAS = 300_000;
    // The call keeps back a 64th, and the rest covers its own cost.
    uint256 private constant GAS_BEFORE_COLLECTION = COLLECTION_GAS + COLLECTION_GAS / 63 + 5000;

    /// @notice What each keeper and developer can claim, in wei.
    mapping(address recipient => uint256) public fees;
    address private transient _payer;

    event FeesClaimed(address indexed earner, address indexed to, uint256 amount);

    error NothingToClaim(address earner);
    error RecipientRequired();
    error PaymentRefused(address to, uint256 amount);
    /// @notice The module takes coin only as a fee that it has asked for. Any other would be lost.
    error UnexpectedPayment(address sender);
    error NotEnoughGasForFees(uint256 needed);

    receive() external payable {
        if (msg.sender != _payer) revert UnexpectedPayment(msg.sender);
    }

    /// @notice Pays the caller all that it has earned.
    function claim() external returns (uint256 amount) {
        return claimTo(msg.sender);
    }

    /// @notice `claim`, for an earner that cannot take coin or wants it elsewhere.
    function claimTo(address to) public nonReentrant returns (uint256 amount) {
        if (to == address(0)) revert RecipientRequired();
        amount = fees[msg.sender];
        if (amount == 0) revert NothingToClaim(msg.sender);
        fees[msg.sender] = 0;
        emit FeesClaimed(msg.sender, to, amount);
        _pay(to, amount);
    }

    /// @dev The caller is the keeper, and is served first. Fees shrink to what the account allows, has and really pays.
    function _takeFees(address account, FeeLimits memory limits, uint256 gasUsed, address developer, uint256 askedFee)
        internal
        returns (uint256 keeperFee, uint256 developerFee)
    {
        uint256 refund = (gasUsed + UNMEASURED_GAS) * Math.min(tx.gasprice, block.basefee + limits.maxPriorityFee);
        uint256 paid = _collect(account, Math.min(refund + askedFee, Math.min(limits.cap, account.balance)));
        keeperFee = Math.min(refund, paid);
        developerFee = paid - keeperFee;
        if (keeperFee != 0) fees[msg.sender] += keeperFee;
        if (developerFee != 0) fees[developer] += developerFee;
    }

    function _pay(address to, uint256 amount) internal {
        if (!LowLevelCall.callNoReturn(to, amount, "")) revert PaymentRefused(to, amount);
    }

    /// @dev If one of the account's hooks refuses the payment, the run stands and earns nothing. That counts only if the
    /// account had all its gas, or a low gas limit could cut out the developer.
    function _collect(address account, uint256 due) private returns (uint256) {
        if (due == 0) return 0;
        bytes memory order =
            abi.encodeCall(IERC7579Execution.executeFromExecutor, (0, abi.encodePacked(address(this), due)));
        uint256 balanceBefore = address(this).balance;
        _payer = account;
        bool funded = gasleft() >= GAS_BEFORE_COLLECTION;
        (bool succeeded,,) = LibCall.tryCall(account, 0, COLLECTION_GAS, 0, order);
        if (!succeeded && !funded) revert NotEnoughGasForFees(GAS_BEFORE_COLLECTION);
        _payer = address(0);
        return Math.min(address(this).balance - balanceBefore, due);
    }
}
