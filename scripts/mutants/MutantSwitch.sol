// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Switches off the check whose number is `block.prevrandao`, which no contract or test reads.
/// @dev At zero every check is on, and the console shows `id` when one refuses. A guard call cannot tell that it will
/// refuse, so it shows `id` on entry and `-id` if it returns.
library MutantSwitch {
    function isOn(int256 id) internal pure returns (bool) {
        return _asPure(_consult)(id);
    }

    function _consult(int256 id) private view returns (bool) {
        if (block.prevrandao != 0) return int256(block.prevrandao) != id;
        assembly ("memory-safe") {
            let reply := mload(0x40)
            let size := returndatasize()
            returndatacopy(reply, 0, size)
            // console.log(int256)
            mstore(0, 0x2d5b6cb9)
            mstore(0x20, id)
            pop(staticcall(gas(), 0x636F6e736F6c652e6c6f67, 0x1c, 0x24, 0, 0))
            // The identity precompile puts back the return data, which the check may be about to read.
            pop(staticcall(gas(), 4, reply, size, 0, 0))
        }
        return true;
    }

    function _asPure(function(int256) view returns (bool) reader)
        private
        pure
        returns (function(int256) pure returns (bool) cast)
    {
        assembly ("memory-safe") {
            cast := reader
        }
    }
}
