// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccount} from "@account-abstraction/contracts/interfaces/IAccount.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {
    IERC7579AccountConfig,
    IERC7579Execution,
    IERC7579ModuleConfig,
    MODULE_TYPE_EXECUTOR
} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {IERC7821} from "@openzeppelin/contracts/interfaces/draft-IERC7821.sol";
import {IERC1155Receiver} from "@openzeppelin/contracts/token/ERC1155/IERC1155Receiver.sol";
import {IERC721Receiver} from "@openzeppelin/contracts/token/ERC721/IERC721Receiver.sol";
import {Calldata} from "@openzeppelin/contracts/utils/Calldata.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";

import {IAccountRecovery} from "../interfaces/IAccountRecovery.sol";
import {AccountConfiguration, IAccountViews} from "../interfaces/IAccountViews.sol";
import {
    ExecutionDataView,
    IERC6900Account,
    IERC6900AccountView,
    IERC6900Configuration,
    IERC6900Execution,
    ValidationDataView
} from "../interfaces/IERC6900Account.sol";
import {AccountDomain} from "../libraries/AccountDomain.sol";
import {ExecutionMode} from "../libraries/ExecutionMode.sol";
import {ModuleEntity} from "../libraries/ModuleEntity.sol";
import {RootSignatures} from "./pipeline/RootSignatures.sol";
import {SignatureValidation} from "./pipeline/SignatureValidation.sol";
import {accountStorage} from "./state/AccountStorage.sol";
import {Erc6900Views} from "./state/Erc6900Views.sol";
import {Erc7579Roles} from "./state/Erc7579Roles.sol";
import {Listings} from "./state/Listings.sol";

/// @notice The bodies of the account's views. Accounts reach it by delegatecall, and it writes nothing.
contract AccountLens is IAccountViews {
    // `interfaceId` leaves out inherited functions.
    bytes4 private constant ERC6900_ACCOUNT_INTERFACE = type(IERC6900Account).interfaceId
        ^ type(IERC6900Execution).interfaceId ^ type(IERC6900Configuration).interfaceId;

    function getConfiguration() external view returns (AccountConfiguration memory) {
        return Listings.configuration();
    }

    function getExecutionData(bytes4 selector) external view returns (ExecutionDataView memory) {
        return Erc6900Views.executionData(selector);
    }

    function getValidationData(ModuleEntity validation) external view returns (ValidationDataView memory) {
        return Erc6900Views.validationData(validation);
    }

    function getDeferredInstallNonce(ModuleEntity validation) external view returns (uint32) {
        return accountStorage().validations[validation].generation();
    }

    function isValidSignature(bytes32 hash, bytes calldata signature) external view returns (bytes4) {
        return SignatureValidation.validate(hash, signature);
    }

    function isSignedByRoot(bytes32 digest, bytes calldata signature) external view returns (bool) {
        return RootSignatures.isValid(digest, signature);
    }

    function usesModule(address module) external view returns (bool) {
        return Listings.includes(module);
    }

    function isModuleInstalled(uint256 moduleTypeId, address module, bytes calldata additionalContext)
        external
        view
        returns (bool)
    {
        return Erc7579Roles.isInstalled(moduleTypeId, module, additionalContext);
    }

    function isModuleEnabled(address module) external view returns (bool) {
        return Erc7579Roles.isInstalled(MODULE_TYPE_EXECUTOR, module, Calldata.emptyBytes());
    }

    function getValidatorsPaginated(address cursor, uint256 size) external view returns (address[] memory, address) {
        return Listings.page(Listings.erc7579Validators(), cursor, size);
    }

    function getExecutorsPaginated(address cursor, uint256 size) external view returns (address[] memory, address) {
        return Listings.page(Listings.executorAddresses(), cursor, size);
    }

    function getActiveHook() external view returns (address) {
        return Listings.firstErc7579Hook();
    }

    function eip712Domain()
        external
        view
        returns (bytes1, string memory, string memory, uint256, address, bytes32, uint256[] memory)
    {
        return (0x0f, AccountDomain.NAME, AccountDomain.VERSION, block.chainid, address(this), 0, new uint256[](0));
    }

    function supportsInterface(bytes4 id) external view returns (bool) {
        return id == type(IERC165).interfaceId || id == type(IERC721Receiver).interfaceId
            || id == type(IERC1155Receiver).interfaceId || id == type(IERC1271).interfaceId
            || id == type(IAccount).interfaceId || id == type(IAccountExecute).interfaceId
            || id == type(IERC7579Execution).interfaceId || id == type(IERC7579AccountConfig).interfaceId
            || id == type(IERC7579ModuleConfig).interfaceId || id == type(IERC7821).interfaceId
            || id == type(IAccountRecovery).interfaceId || id == ERC6900_ACCOUNT_INTERFACE
            || id == type(IERC6900AccountView).interfaceId
            || EnumerableSetLib.length(accountStorage().interfaceProviders[id]) != 0;
    }

    function accountId() external pure returns (string memory) {
        return "mortise.account.1.0.0";
    }

    function supportsExecutionMode(bytes32 mode) external pure returns (bool) {
        return ExecutionMode.wrap(mode).isSupported();
    }

    function supportsModule(uint256 moduleTypeId) external pure returns (bool) {
        return Erc7579Roles.isSupported(moduleTypeId);
    }
}
