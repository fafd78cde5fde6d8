// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ISessionRule} from "../../interfaces/ISessionRule.sol";
import {AbiSlice} from "../../libraries/AbiSlice.sol";
import {Limit} from "../../libraries/Limit.sol";
import {ProtectedTargets} from "../../libraries/ProtectedTargets.sol";

/// @notice Lets a session call contracts by target, selector and argument. It counts no token.
/// @dev Its data is `abi.encode(Rule)`.
contract ContractCallRule is ISessionRule {
    using AbiSlice for bytes;

    enum Operator {
        Equal,
        NotEqual,
        AtMost,
        AtLeast
    }

    /// @dev Compares one 32-byte word after the selector, as an unsigned number. It suits static arguments only: the
    /// caller chooses where a dynamic one lies.
    struct Condition {
        uint256 wordIndex;
        Operator operator;
        uint256 value;
    }

    /// @param target Zero for any contract.
    /// @param selectors Empty for any function.
    /// @param maxValue For each call. The session's native limit applies as well.
    /// @param excludedTargets The session's limited tokens, which this rule would otherwise let it move uncounted.
    struct Rule {
        address target;
        bytes4[] selectors;
        uint256 maxValue;
        Condition[] conditions;
        address[] excludedTargets;
    }

    error TargetNotAllowed(address target);
    error FunctionNotAllowed(bytes4 selector);
    error ValueTooHigh(uint256 value, uint256 maxValue);
    error ConditionNotMet(uint256 wordIndex, uint256 argument);

    function validateSessionUserOp(
        address account,
        address target,
        uint256 value,
        bytes calldata callData,
        bytes calldata data
    ) external view returns (uint256, Limit) {
        Rule memory rule = abi.decode(data, (Rule));
        if (value > rule.maxValue) revert ValueTooHigh(value, rule.maxValue);
        _checkTarget(rule, target);
        _checkCalldata(rule, callData);
        ProtectedTargets.requireNoModule(account, target);
        return (0, Limit.wrap(0));
    }

    function _checkTarget(Rule memory rule, address target) private pure {
        if (rule.target != address(0) && rule.target != target) revert TargetNotAllowed(target);
        for (uint256 i; i < rule.excludedTargets.length; ++i) {
            if (rule.excludedTargets[i] == target) revert TargetNotAllowed(target);
        }
    }

    function _checkCalldata(Rule memory rule, bytes calldata callData) private pure {
        (bytes4 selector, bytes calldata arguments) = callData.splitSelector();
        // Any function of any contract would be everything, so that rule allows nothing.
        bool allowed = rule.selectors.length == 0 && rule.target != address(0);
        for (uint256 i; i < rule.selectors.length; ++i) {
            if (rule.selectors[i] == selector) allowed = true;
        }
        if (!allowed) revert FunctionNotAllowed(selector);

        for (uint256 i; i < rule.conditions.length; ++i) {
            Condition memory condition = rule.conditions[i];
            uint256 argument = arguments.wordAt(condition.wordIndex);
            if (!_holds(condition, argument)) revert ConditionNotMet(condition.wordIndex, argument);
        }
    }

    function _holds(Condition memory condition, uint256 argument) private pure returns (bool) {
        if (condition.operator == Operator.Equal) return argument == condition.value;
        if (condition.operator == Operator.NotEqual) return argument != condition.value;
        return condition.operator == Operator.AtMost ? argument <= condition.value : argument >= condition.value;
    }
}
