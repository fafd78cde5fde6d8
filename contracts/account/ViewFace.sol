// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {AccountConfiguration, IAccountViews} from "../interfaces/IAccountViews.sol";
import {ExecutionDataView, ValidationDataView} from "../interfaces/IERC6900Account.sol";
import {Calls} from "../libraries/Calls.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {AccountGuards} from "./AccountGuards.sol";

/// @notice Declares the account's views, and has `AccountLens` answer them.
/// @dev The bodies live apart to keep the account under EIP-170. The address is immutable.
abstract contract ViewFace is IAccountViews, AccountGuards {
    address private immutable LENS;

    /// @dev The lens's reply ends the call, so the function's own body stays empty.
    modifier answeredByLens() {
        Calls.answerViewByDelegatecall(LENS);
        _;
    }

    constructor(address lens) {
        LENS = _requireCode(lens);
    }

    function getConfiguration() external view answeredByLens returns (AccountConfiguration memory configuration) {}

    function getExecutionData(bytes4) external view answeredByLens returns (ExecutionDataView memory) {}

    function getValidationData(ModuleEntity) external view answeredByLens returns (ValidationDataView memory) {}

    function getDeferredInstallNonce(ModuleEntity) external view answeredByLens returns (uint32) {}

    function isValidSignature(bytes32, bytes calldata) external view answeredByLens returns (bytes4) {}

    function isSignedByRoot(bytes32, bytes calldata) external view answeredByLens returns (bool) {}

    function usesModule(address) external view answeredByLens returns (bool) {}

    function accountId() external view answeredByLens returns (string memory id) {}

    function supportsExecutionMode(bytes32) external view answeredByLens returns (bool supported) {}

    function supportsModule(uint256) external view answeredByLens returns (bool supported) {}

    function supportsInterface(bytes4) external view answeredByLens returns (bool supported) {}

    function isModuleInstalled(uint256, address, bytes calldata)
        external
        view
        answeredByLens
        returns (bool installed)
    {}

    function isModuleEnabled(address) external view answeredByLens returns (bool enabled) {}

    function getValidatorsPaginated(address, uint256)
        external
        view
        answeredByLens
        returns (address[] memory page, address next)
    {}

    function getExecutorsPaginated(address, uint256)
        external
        view
        answeredByLens
        returns (address[] memory page, address next)
    {}

    function getActiveHook() external view answeredByLens returns (address hook) {}

    function eip712Domain()
        external
        view
        answeredByLens
        returns (
            bytes1 fields,
            string memory name,
            string memory version,
            uint256 chainId,
            address verifyingContract,
            bytes32 salt,
            uint256[] memory extensions
        )
    {}
}
