// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Records its lifecycle, and misbehaves in it on request.
abstract contract MockModule {
    enum Fault {
        None,
        Revert,
        BurnGas
    }

    mapping(address account => bytes) public installData;
    mapping(address account => bytes) public uninstallData;
    mapping(address account => bool) public isInitialized;

    Fault public installFault;
    Fault public uninstallFault;

    /// @dev Sent to the account from within `onInstall` and `onUninstall`.
    bytes public callback;
    bool public callbackSucceeded;
    bytes public callbackReply;

    error Misbehaved();

    function setFaults(Fault onInstall_, Fault onUninstall_) external {
        (installFault, uninstallFault) = (onInstall_, onUninstall_);
    }

    function setCallback(bytes calldata data) external {
        callback = data;
    }

    function onInstall(bytes calldata data) external {
        _misbehave(installFault);
        installData[msg.sender] = data;
        isInitialized[msg.sender] = true;
        _callBack();
    }

    function onUninstall(bytes calldata data) external {
        _misbehave(uninstallFault);
        uninstallData[msg.sender] = data;
        isInitialized[msg.sender] = false;
        _callBack();
    }

    function _misbehave(Fault fault) internal pure {
        if (fault == Fault.Revert) revert Misbehaved();
        while (fault == Fault.BurnGas) {}
    }

    function _callBack() private {
        if (callback.length != 0) (callbackSucceeded, callbackReply) = msg.sender.call(callback);
    }
}
