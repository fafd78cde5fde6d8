// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Module} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {IERC7484Registry} from "../../interfaces/IERC7484Registry.sol";
import {ProtectedTargets} from "../../libraries/ProtectedTargets.sol";
import {FeeLimits} from "./StrategyFees.sol";
import {StrategyNonces} from "./StrategyNonces.sol";
import {Operation, StrategyTransaction} from "./StrategyTransactions.sol";

/// @notice Which strategies an account lets run.
/// @param allowsDelegatecall A delegatecalled strategy always needs attesting.
/// @param attestsCalls Whether a called strategy does too.
/// @param attesters Ascending. They are kept here because any caller that acts as the account can replace the list that
/// the registry keeps for it.
struct StrategyTrust {
    bool allowsDelegatecall;
    bool attestsCalls;
    address registry;
    uint8 threshold;
    address[] attesters;
}

/// @notice Each account's fee limits and trust.
/// @dev Trust has no setter. A delegatecall carries a root's powers, and on Mortise only a root can call `onInstall`.
/// Anyone else has to reinstall the module, which takes away its right to delegatecall.
abstract contract StrategySettings is StrategyNonces {
    /// @notice The ERC-7484 module types that strategies are attested as. They are types of their own, so that an audit
    /// for another role does not pass for leave to run on the account's storage.
    uint256 public constant CALLED_STRATEGY_TYPE = 30;
    uint256 public constant DELEGATECALLED_STRATEGY_TYPE = 31;
    /// @dev It bounds the cost of `onUninstall`.
    uint256 private constant MAX_ATTESTERS = 16;

    mapping(address account => FeeLimits) internal _feeLimits;
    mapping(address account => StrategyTrust) private _trust;

    event FeeLimitsSet(address indexed account, FeeLimits limits);
    event StrategyTrustSet(address indexed account, StrategyTrust trust);

    error RegistryRequired(address registry);
    error TooManyAttesters(uint256 count, uint256 limit);
    error InvalidAttesterThreshold(uint256 threshold, uint256 attesterCount);
    error AttestersNotAscending(address attester);
    /// @notice Every key that can make the account call the registry could then attest.
    error AccountCannotAttestForItself();
    error DelegatecallNotEnabled(address account);
    error DelegatecallWithValue(uint256 value);
    /// @notice The call would plant settings in a module, to take effect when the account installs it.
    error InstallCallbackRefused(address strategy);

    /// @notice Ends the caller's signed strategies and replaces its settings.
    /// @param data `abi.encode(FeeLimits, StrategyTrust)`, or empty for calls only and no fees.
    function onInstall(bytes calldata data) external override locks(msg.sender) {
        _reset();
        if (data.length == 0) return;
        (FeeLimits memory limits, StrategyTrust memory trust) = abi.decode(data, (FeeLimits, StrategyTrust));
        _setFeeLimits(limits);
        if (!trust.allowsDelegatecall && !trust.attestsCalls) return;
        _requireUsable(trust);
        _trust[msg.sender] = trust;
        emit StrategyTrustSet(msg.sender, trust);
    }

    function onUninstall(bytes calldata) external override {
        _reset();
    }

    /// @notice The limits hold for strategies that are already signed, too.
    function setFeeLimits(FeeLimits calldata limits) external locks(msg.sender) {
        _requireInstalled(msg.sender);
        _setFeeLimits(limits);
    }

    function getSettings(address account) external view returns (FeeLimits memory limits, StrategyTrust memory trust) {
        return (_feeLimits[account], _trust[account]);
    }

    function _requirePermitted(address account, StrategyTransaction memory order) internal view {
        StrategyTrust storage trust = _trust[account];
        uint256 moduleType;
        if (order.operation == Operation.DelegateCall) {
            if (!trust.allowsDelegatecall) revert DelegatecallNotEnabled(account);
            if (order.value != 0) revert DelegatecallWithValue(order.value);
            moduleType = DELEGATECALLED_STRATEGY_TYPE;
        } else {
            ProtectedTargets.requireOrdinary(account, order.strategy);
            ProtectedTargets.requireNoModule(account, order.strategy);
            if (bytes4(order.strategyData) == IERC7579Module.onInstall.selector) {
                revert InstallCallbackRefused(order.strategy);
            }
            if (!trust.attestsCalls) return;
            moduleType = CALLED_STRATEGY_TYPE;
        }
        IERC7484Registry(trust.registry).check(order.strategy, moduleType, trust.attesters, trust.threshold);
    }

    function _reset() private {
        _startEpoch();
        delete _feeLimits[msg.sender];
        delete _trust[msg.sender];
    }

    function _setFeeLimits(FeeLimits memory limits) private {
        _feeLimits[msg.sender] = limits;
        emit FeeLimitsSet(msg.sender, limits);
    }

    function _requireUsable(StrategyTrust memory trust) private view {
        if (trust.registry.code.length == 0) revert RegistryRequired(trust.registry);
        uint256 count = trust.attesters.length;
        if (count > MAX_ATTESTERS) revert TooManyAttesters(count, MAX_ATTESTERS);
        if (trust.threshold == 0 || trust.threshold > count) revert InvalidAttesterThreshold(trust.threshold, count);
        address previous;
        for (uint256 i; i < count; ++i) {
            if (trust.attesters[i] <= previous) revert AttestersNotAscending(trust.attesters[i]);
            previous = trust.attesters[i];
            if (previous == msg.sender) revert AccountCannotAttestForItself();
        }
    }
}
