// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountErrors as Errors} from "../../interfaces/IAccountErrors.sol";
import {ERC7579_DIALECT, Grant, HAS_VALIDATION_HOOKS} from "../state/Grant.sol";

/// @notice Splits `{hookIndex(1) ‖ length(4) ‖ data}* ‖ 0xff ‖ signature`, where the indexes ascend.
library Segments {
    uint8 private constant FINAL = 0xff;

    /// @dev An ERC-7579 validator's clients know nothing of segments, so it has them only once it has hooks.
    function areUsedBy(Grant grant) internal pure returns (bool) {
        return Grant.unwrap(grant) & (ERC7579_DIALECT | HAS_VALIDATION_HOOKS) != ERC7579_DIALECT;
    }

    /// @return segment Empty where the hook has none.
    function take(bytes calldata data, uint256 hookIndex)
        internal
        pure
        returns (bytes calldata segment, bytes calldata rest)
    {
        if (data.length == 0 || uint8(data[0]) != hookIndex || hookIndex == FINAL) return (data[:0], data);
        if (data.length < 5) revert Errors.MalformedSegments();
        uint256 end = 5 + uint256(uint32(bytes4(data[1:])));
        if (end > data.length) revert Errors.MalformedSegments();
        return (data[5:end], data[end:]);
    }

    /// @dev A segment that no hook took is still in front, and is refused here.
    function last(bytes calldata data) internal pure returns (bytes calldata) {
        if (data.length == 0 || uint8(data[0]) != FINAL) revert Errors.MalformedSegments();
        return data[1:];
    }
}
