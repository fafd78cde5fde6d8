// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

enum Operation {
    Call,
    DelegateCall
}

/// @param value Paid from the account's balance. Zero for a delegatecall.
struct StrategyTransaction {
    Operation operation;
    address strategy;
    uint256 value;
    bytes strategyData;
}

/// @notice A `StrategyTransaction` that runs only while `trigger` answers true to `triggerData`.
struct TriggeredStrategyTransaction {
    Operation operation;
    address strategy;
    uint256 value;
    bytes strategyData;
    address trigger;
    bytes triggerData;
}

/// @notice The EIP-712 struct hashes. An enum is no EIP-712 type, so the operation is signed as a `uint8`.
library StrategyHashes {
    bytes32 private constant PLAIN_TYPE =
        keccak256("ExecuteStrategy(uint8 operation,address strategy,uint256 value,bytes strategyData,uint256 nonce)");
    bytes32 private constant TRIGGERED_TYPE = keccak256(
        "ExecuteTriggeredStrategy(uint8 operation,address strategy,uint256 value,bytes strategyData,"
        "address trigger,bytes triggerData,uint256 nonce)"
    );

    function ofPlain(StrategyTransaction calldata self, uint256 nonce) internal pure returns (bytes32) {
        return keccak256(
            abi.encode(PLAIN_TYPE, self.operation, self.strategy, self.value, keccak256(self.strategyData), nonce)
        );
    }

    function ofTriggered(TriggeredStrategyTransaction calldata self, uint256 nonce) internal pure returns (bytes32) {
        return keccak256(
            abi.encode(
                TRIGGERED_TYPE,
                self.operation,
                self.strategy,
                self.value,
                keccak256(self.strategyData),
                self.trigger,
                keccak256(self.triggerData),
                nonce
            )
        );
    }
}
