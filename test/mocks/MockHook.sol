// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MockModule} from "./MockModule.sol";

/// @notice Counts and announces its calls, and misbehaves in them on request.
contract MockHook is MockModule {
    uint256 public preCount;
    uint256 public postCount;
    Fault public preFault;
    Fault public postFault;

    event Before(address sender, uint256 value, bytes data);
    event After(bytes context);

    function setCheckFaults(Fault pre, Fault post) external {
        (preFault, postFault) = (pre, post);
    }

    function preCheck(address sender, uint256 value, bytes calldata data) external returns (bytes memory) {
        return _before(sender, value, data);
    }

    function postCheck(bytes calldata context) external {
        _after(context);
    }

    function isModuleType(uint256 moduleTypeId) external pure virtual returns (bool) {
        return moduleTypeId == 4;
    }

    function _before(address sender, uint256 value, bytes calldata data) internal returns (bytes memory) {
        _misbehave(preFault);
        emit Before(sender, value, data);
        return abi.encode(address(this), ++preCount);
    }

    function _after(bytes calldata context) internal {
        _misbehave(postFault);
        ++postCount;
        emit After(context);
    }
}
