// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MockModule} from "./MockModule.sol";

/// @notice A fallback handler that reports the caller that the account appended.
contract MockHandler is MockModule {
    uint256 public count;

    function bump() external returns (uint256) {
        return ++count;
    }

    function whoCalled() external pure returns (address) {
        return address(bytes20(msg.data[msg.data.length - 20:]));
    }

    function refuse() external pure {
        revert Misbehaved();
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 3;
    }
}
