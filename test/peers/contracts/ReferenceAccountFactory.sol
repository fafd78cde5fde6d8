// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Deploys the ERC-7579 reference account's own proxy, which is published without a factory.
contract ReferenceAccountFactory {
    address private immutable IMPLEMENTATION;
    /// @dev Its code is the proxy's creation code, which would otherwise be charged to each operation as calldata.
    address private immutable PROXY_CODE_STORE;

    error ProxyCreationFailed();

    constructor(address implementation, address proxyCodeStore) {
        IMPLEMENTATION = implementation;
        PROXY_CODE_STORE = proxyCodeStore;
    }

    function createAccount(bytes calldata initData, bytes32 salt) external returns (address account) {
        bytes memory initializer = abi.encodeWithSignature("initializeAccount(bytes)", initData);
        bytes memory initCode = bytes.concat(PROXY_CODE_STORE.code, abi.encode(IMPLEMENTATION, initializer));
        assembly ("memory-safe") {
            account := create2(0, add(initCode, 0x20), mload(initCode), salt)
        }
        require(account != address(0), ProxyCreationFailed());
    }
}
