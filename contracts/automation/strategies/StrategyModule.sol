// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {EIP712} from "solady/src/utils/EIP712.sol";
import {LibCall} from "solady/src/utils/LibCall.sol";
import {SignatureCheckerLib} from "solady/src/utils/SignatureCheckerLib.sol";

import {CALL_TYPE_DELEGATE} from "../../libraries/ExecutionMode.sol";
import {AccountOrders} from "../AccountOrders.sol";
import {FeeLimits, StrategyFees} from "./StrategyFees.sol";
import {StrategyListings} from "./StrategyListings.sol";
import {StrategySettings} from "./StrategySettings.sol";
import {Operation, StrategyHashes, StrategyTransaction, TriggeredStrategyTransaction} from "./StrategyTransactions.sol";

/// @title Strategies that an account signs now, and that anyone runs later
/// @notice An ERC-7579 executor with no owner. Whoever runs a strategy chooses the moment and nothing else.
/// @dev Every key that passes the account's ERC-1271 check can order a call through this module, and so can spend.
contract StrategyModule is StrategySettings, StrategyListings, StrategyFees, EIP712 {
    /// @dev What a run has established before the strategy gets control, and can change settings.
    struct Run {
        address account;
        uint256 nonce;
        uint256 gasAtStart;
        FeeLimits limits;
        StrategyListing listing;
    }

    uint256 public constant TRIGGER_GAS = 300_000;
    // The call keeps back a 64th, and the rest covers its own cost.
    uint256 private constant GAS_BEFORE_TRIGGER = TRIGGER_GAS + TRIGGER_GAS / 63 + 10_000;
    uint16 private constant MAX_TRIGGER_REPLY = 256;

    event StrategyExecuted(
        address indexed account,
        address indexed strategy,
        uint256 indexed nonce,
        address keeper,
        uint256 gasUsed,
        uint256 keeperFee,
        uint256 developerFee
    );

    error InvalidStrategySignature(address account, uint256 nonce);
    error NotEnoughGasForTrigger(uint256 needed);

    /// @param freeStrategy Listed with this module as its developer, so that nobody can ever charge for it.
    constructor(address freeStrategy) {
        _list(freeStrategy, address(this));
    }

    /// @notice Has the account run a strategy that it signed. If the strategy fails, this reverts with its reason.
    /// @dev Coin sent along goes to the account before the run.
    /// @param signatures `nonce(32) ‖ signature`, or only a signature over `getNonce(smartAccount)`.
    /// @return executed Always true.
    /// @return gasUsed From the start of this function to the end of the strategy.
    /// @return returnData The strategy's reply.
    function executeStrategy(address smartAccount, StrategyTransaction calldata _tx, bytes calldata signatures)
        external
        payable
        nonReentrant
        returns (bool executed, uint256 gasUsed, bytes memory returnData)
    {
        Run memory run;
        (run, signatures) = _open(smartAccount, signatures);
        _requireSigned(run, getStrategyTxHash(_tx, run.nonce), signatures);
        StrategyTransaction memory order = _tx;
        _admit(run, order);
        return _execute(run, order);
    }

    /// @notice `executeStrategy`, if the trigger answers exactly true to a static call.
    /// @dev Otherwise nothing is spent or charged, and coin sent along goes back. The trigger is asked last, so false
    /// means that the module would accept the strategy in all else.
    /// @return executed Whether the trigger was met.
    /// @return gasUsed Zero if it was not.
    /// @return returnData The strategy's reply, or else the start of the trigger's reply or error.
    function executeTriggeredStrategy(
        address smartAccount,
        TriggeredStrategyTransaction calldata _tx,
        bytes calldata signatures
    ) external payable nonReentrant returns (bool executed, uint256 gasUsed, bytes memory returnData) {
        Run memory run;
        (run, signatures) = _open(smartAccount, signatures);
        _requireSigned(run, getTriggeredStrategyTxHash(_tx, run.nonce), signatures);
        StrategyTransaction memory order = _withoutTrigger(_tx);
        _admit(run, order);

        (executed, returnData) = _askTrigger(_tx);
        if (executed) return _execute(run, order);
        if (msg.value != 0) _pay(msg.sender, msg.value);
    }

    function getStrategyTxHash(StrategyTransaction calldata _tx, uint256 nonce) public view returns (bytes32) {
        return _hashTypedData(StrategyHashes.ofPlain(_tx, nonce));
    }

    function getTriggeredStrategyTxHash(TriggeredStrategyTransaction calldata _tx, uint256 nonce)
        public
        view
        returns (bytes32)
    {
        return _hashTypedData(StrategyHashes.ofTriggered(_tx, nonce));
    }

    /// @dev Unhosted's strategy module has this domain.
    function _domainNameAndVersion() internal pure override returns (string memory, string memory) {
        return ("StrategyModule", "0.2.0");
    }

    function _execute(Run memory run, StrategyTransaction memory order)
        private
        locks(run.account)
        returns (bool executed, uint256 gasUsed, bytes memory returnData)
    {
        _spend(run.nonce);
        if (msg.value != 0) _pay(run.account, msg.value);
        returnData = order.operation == Operation.Call
            ? AccountOrders.call(run.account, order.strategy, order.value, order.strategyData)
            : _delegate(run.account, order);
        (executed, gasUsed) = (true, run.gasAtStart - gasleft());

        (uint256 keeperFee, uint256 developerFee) =
            _takeFees(run.account, run.limits, gasUsed, run.listing.developer, run.listing.fee);
        emit StrategyExecuted(run.account, order.strategy, run.nonce, msg.sender, gasUsed, keeperFee, developerFee);
    }

    function _delegate(address account, StrategyTransaction memory order) private returns (bytes memory) {
        bytes memory execution = abi.encodePacked(order.strategy, order.strategyData);
        return IERC7579Execution(account).executeFromExecutor(CALL_TYPE_DELEGATE, execution)[0];
    }

    function _open(address account, bytes calldata signatures)
        private
        view
        returns (Run memory run, bytes calldata signature)
    {
        run.gasAtStart = gasleft();
        run.account = account;
        _requireInstalled(account);
        (run.nonce, signature) = _openNonce(account, signatures);
    }

    function _requireSigned(Run memory run, bytes32 digest, bytes calldata signature) private view {
        if (!SignatureCheckerLib.isValidERC1271SignatureNowCalldata(run.account, digest, signature)) {
            revert InvalidStrategySignature(run.account, run.nonce);
        }
    }

    function _admit(Run memory run, StrategyTransaction memory order) private view {
        _requirePermitted(run.account, order);
        run.listing = _requireListed(order.strategy);
        run.limits = _feeLimits[run.account];
    }

    /// @dev The trigger always gets the same gas, so the keeper's gas limit cannot sway its answer.
    function _askTrigger(TriggeredStrategyTransaction calldata order)
        private
        view
        returns (bool met, bytes memory reply)
    {
        bytes memory question = order.triggerData;
        if (gasleft() < GAS_BEFORE_TRIGGER) revert NotEnoughGasForTrigger(GAS_BEFORE_TRIGGER);
        (met,, reply) = LibCall.tryStaticCall(order.trigger, TRIGGER_GAS, MAX_TRIGGER_REPLY, question);
        met = met && reply.length == 32 && uint256(bytes32(reply)) == 1;
    }

    function _withoutTrigger(TriggeredStrategyTransaction calldata order)
        private
        pure
        returns (StrategyTransaction memory)
    {
        return StrategyTransaction(order.operation, order.strategy, order.value, order.strategyData);
    }
}
