// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice A trigger that gives any reply that it is asked for.
contract MockTrigger {
    uint256 private _calls;

    function reply(bytes calldata data, bool reverts) external pure {
        assembly {
            calldatacopy(0, data.offset, data.length)
            if reverts { revert(0, data.length) }
            return(0, data.length)
        }
    }

    function flood() external pure {
        assembly {
            mstore(0, 1)
            return(0, 200000)
        }
    }

    function burn() external pure {
        while (true) {}
    }

    function write() external returns (bool) {
        return ++_calls != 0;
    }

    /// @dev As a trigger that takes an oracle's failure for an emergency would.
    function isStarved() external view returns (bool) {
        return gasleft() < 290_000;
    }
}

/// @notice A strategy that makes whatever call it is told to, by itself or as the account that delegatecalls it.
contract RelayStrategy {
    function relay(address to, bytes calldata data) external payable {
        (bool succeeded, bytes memory reason) = to.call(data);
        assembly {
            if iszero(succeeded) { revert(add(reason, 32), mload(reason)) }
        }
    }
}

/// @notice A validator that checks a key's signature over the bare hash, whichever account asks.
contract BareHashValidator {
    mapping(address account => address) private _keys;

    function onInstall(bytes calldata data) external {
        _keys[msg.sender] = address(bytes20(data));
    }

    function isValidSignatureWithSender(address, bytes32 hash, bytes calldata signature)
        external
        view
        returns (bytes4)
    {
        address signer = ecrecover(hash, uint8(signature[64]), bytes32(signature), bytes32(signature[32:]));
        return signer == _keys[msg.sender] ? bytes4(0x1626ba7e) : bytes4(0xffffffff);
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 1;
    }
}

/// @notice A hook that refuses any call with no data, as the fee's payment is, and can burn gas first.
contract NoPaymentsHook {
    bool private _burns;

    error NoPayments();

    function onInstall(bytes calldata data) external {
        _burns = data.length != 0;
    }

    function preCheck(address, uint256, bytes calldata data) external view returns (bytes memory) {
        (, bytes memory execution) = abi.decode(data[4:], (bytes32, bytes));
        if (execution.length != 52) return "";
        while (_burns) {}
        revert NoPayments();
    }

    function postCheck(bytes calldata) external {}

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == 4;
    }
}

/// @notice An account that approves everything, and pays what it likes when it is asked for a fee.
contract MispayingAccount {
    uint256 private _payment;

    function setPayment(uint256 payment) external {
        _payment = payment;
    }

    function executeFromExecutor(bytes32, bytes calldata execution) external returns (bytes[] memory) {
        if (address(bytes20(execution)) == msg.sender) {
            (bool paid,) = msg.sender.call{value: _payment}("");
            require(paid);
        }
        return new bytes[](1);
    }

    function isModuleInstalled(uint256, address, bytes calldata) external pure returns (bool) {
        return true;
    }

    function usesModule(address) external pure returns (bool) {}

    function isValidSignature(bytes32, bytes calldata) external pure returns (bytes4) {
        return msg.sig;
    }
}
