// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC7579Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

/// @notice A short cut through `AccountCalls` for the commonest calldata: ERC-7579's `execute` of one call that must
/// succeed, as an ABI encoder lays it out. Where `isIn` holds, both read the same call.
/// @dev `selector(4) ‖ mode(32) = 0 ‖ offset(32) = 64 ‖ length(32) ‖ target(20) ‖ value(32) ‖ callData`, then anything.
library PlainCall {
    function isIn(bytes calldata data) internal pure returns (bool result) {
        uint256 selector = uint32(IERC7579Execution.execute.selector);
        assembly ("memory-safe") {
            let isExecute := eq(shr(224, calldataload(data.offset)), selector)
            let isUsual := and(iszero(calldataload(add(data.offset, 4))), eq(calldataload(add(data.offset, 36)), 64))
            let length := calldataload(add(data.offset, 68))
            let fits := and(gt(data.length, 100), iszero(gt(length, sub(data.length, 100))))
            result := and(and(isExecute, isUsual), and(fits, gt(length, 51)))
        }
    }

    /// @dev `isIn` must hold.
    function read(bytes calldata data) internal pure returns (address target, uint256 value, bytes calldata callData) {
        assembly ("memory-safe") {
            target := shr(96, calldataload(add(data.offset, 100)))
            value := calldataload(add(data.offset, 120))
            callData.offset := add(data.offset, 152)
            callData.length := sub(calldataload(add(data.offset, 68)), 52)
        }
    }
}
