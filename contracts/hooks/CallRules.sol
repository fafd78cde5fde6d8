// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @dev `Function` is one selector of a target, `AnyFunction` is any calldata to a target, and `PlainTransfer` is empty
/// calldata to anyone. No kind sends calldata to an unnamed target: that could be a validator, which would take the
/// call as the account's and change its keys.
enum RuleKind {
    Function,
    AnyFunction,
    PlainTransfer
}

/// @param target Zero for `PlainTransfer`.
/// @param selector Zero unless the kind is `Function`.
/// @param maxValue In wei, for each call.
struct Rule {
    RuleKind kind;
    address target;
    bytes4 selector;
    uint256 maxValue;
}

uint256 constant MAX_RULES = 16;

/// @dev A fixed array keeps all 33 slots within ERC-7562's reach of one mapping key. Entries past `count` are stale.
struct CallRules {
    uint8 count;
    Rule[MAX_RULES] entries;
}

using CallRulesLib for CallRules global;

/// @notice A bounded allowlist of calls. An empty one allows nothing.
library CallRulesLib {
    error TooManyRules(uint256 count, uint256 limit);
    /// @notice The rule sets a field that its kind ignores, so it would allow more than it seems to.
    error MalformedRule(uint256 index);

    function replace(CallRules storage self, Rule[] memory rules) internal {
        if (rules.length > MAX_RULES) revert TooManyRules(rules.length, MAX_RULES);
        self.count = uint8(rules.length);
        for (uint256 i; i < rules.length; ++i) {
            Rule memory rule = rules[i];
            if (rule.kind != RuleKind.Function && rule.selector != 0) revert MalformedRule(i);
            if (rule.kind == RuleKind.PlainTransfer && rule.target != address(0)) revert MalformedRule(i);
            self.entries[i] = rule;
        }
    }

    function allow(CallRules storage self, address target, uint256 value, bytes calldata data)
        internal
        view
        returns (bool)
    {
        uint256 count = self.count;
        for (uint256 i; i < count; ++i) {
            Rule storage rule = self.entries[i];
            if (_matches(rule, target, data) && (value == 0 || value <= rule.maxValue)) return true;
        }
        return false;
    }

    function list(CallRules storage self) internal view returns (Rule[] memory rules) {
        rules = new Rule[](self.count);
        for (uint256 i; i < rules.length; ++i) {
            rules[i] = self.entries[i];
        }
    }

    function _matches(Rule storage rule, address target, bytes calldata data) private view returns (bool) {
        if (rule.kind == RuleKind.PlainTransfer) return data.length == 0;
        if (rule.target != target) return false;
        // Shorter data would be padded into a selector, but would reach the target's fallback.
        return rule.kind == RuleKind.AnyFunction || (data.length >= 4 && bytes4(data) == rule.selector);
    }
}
