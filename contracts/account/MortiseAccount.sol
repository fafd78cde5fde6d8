// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED, SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IMortiseAccount} from "../interfaces/IMortiseAccount.sol";
import {Calls} from "../libraries/Calls.sol";
import {ExecutionMode} from "../libraries/ExecutionMode.sol";
import {ModuleEntity, ModuleEntityLib} from "../libraries/ModuleEntity.sol";
import {Signers} from "../libraries/Signers.sol";
import {ValidationData} from "../libraries/ValidationData.sol";
import {AccountGuards} from "./AccountGuards.sol";
import {ConfigurationFace} from "./ConfigurationFace.sol";
import {Erc6900Face} from "./Erc6900Face.sol";
import {TokenReceiver} from "./TokenReceiver.sol";
import {ViewFace} from "./ViewFace.sol";
import {Attestations} from "./pipeline/Attestations.sol";
import {Authority} from "./pipeline/Authority.sol";
import {ExecutionHooks, OpenHook} from "./pipeline/ExecutionHooks.sol";
import {Executions} from "./pipeline/Executions.sol";
import {UserOpValidation} from "./pipeline/UserOpValidation.sol";
import {Route, accountStorage} from "./state/AccountStorage.sol";
import {BuiltInOwner} from "./state/BuiltInOwner.sol";
import {Grant, INSTALLED} from "./state/Grant.sol";
import {Hook} from "./state/Hook.sol";
import {Lookups} from "./state/Lookups.sol";
import {HAS_ACCOUNT_VALIDATION_HOOKS, Settings} from "./state/Settings.sol";

/// @title The Mortise account
/// @notice Runs behind the factory's proxy, behind another ERC-1967 proxy, or as an EIP-7702 delegate.
/// @dev `IMortiseAccount` states who may call what, and what is assumed.
contract MortiseAccount is IMortiseAccount, ConfigurationFace, Erc6900Face, ViewFace, TokenReceiver {
    /// @dev The stateless contracts that hold the rest of the account's code.
    struct Companions {
        address configurator;
        address erc6900Configurator;
        address gateway;
        address lens;
    }

    address private immutable IMPLEMENTATION = address(this);
    bool private immutable USER_OP_HASH_IS_TYPED_DATA;

    /// @param userOpHashIsTypedData True from EntryPoint 0.8 on. Before that the owner signs the hash's EIP-191 form.
    constructor(address entryPoint_, bool userOpHashIsTypedData, Companions memory companions)
        AccountGuards(entryPoint_, companions.gateway)
        ConfigurationFace(companions.configurator)
        Erc6900Face(companions.erc6900Configurator)
        ViewFace(companions.lens)
    {
        USER_OP_HASH_IS_TYPED_DATA = userOpHashIsTypedData;
        // The implementation is an account whose owner is disabled, so nobody can initialise or use it.
        accountStorage().settings = Settings.wrap(0).withOwner(address(0));
    }

    /// @dev Anyone may call a public route, whose module must authorise the caller itself. A static one changes nothing
    /// and has to work under STATICCALL, so no hook wraps it.
    fallback() external payable {
        Route memory route = accountStorage().routes[msg.sig];
        if (route.module == address(0) || msg.data.length < 4) revert UnknownSelector(msg.sig);

        OpenHook[] memory opened;
        if (!route.isPublic) opened = _enter();
        else if (!route.isStatic) opened = _openHooks();
        bytes memory reply = Executions.runRoute(route);
        ExecutionHooks.close(opened);
        Calls.answer(reply);
    }

    /// @dev The nonce key is `module(20) ‖ uint32`. Module zero is the built-in owner.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash, uint256 missingAccountFunds)
        external
        onlyEntryPoint
        returns (uint256 validationData)
    {
        Settings settings = accountStorage().settings;
        if (settings.has(HAS_ACCOUNT_VALIDATION_HOOKS)) {
            Hook[] memory hooks = UserOpValidation.accountHooksFor(userOp);
            validationData = UserOpValidation.runBefore(hooks, userOp, userOpHash);
            validationData = ValidationData.intersect(validationData, _validate(userOp, userOpHash, settings));
            validationData = UserOpValidation.runAfter(hooks, userOp, userOpHash, validationData);
        } else {
            validationData = _validate(userOp, userOpHash, settings);
        }
        if (missingAccountFunds != 0) Calls.payCaller(missingAccountFunds);
    }

    /// @dev Runs the calldata after this function's selector as if the EntryPoint had sent it, inside the validation's
    /// execution hooks. It reverts if an earlier operation of the bundle has removed that validation.
    function executeUserOp(PackedUserOperation calldata userOp, bytes32) external onlyEntryPoint {
        ModuleEntity key = ModuleEntityLib.fromNonce(userOp.nonce);
        OpenHook[] memory opened;
        if (key.module() != address(0)) opened = ExecutionHooks.openForValidation(Lookups.byNonceKey(key), msg.data);
        if (!Calls.tryDelegatecall(IMPLEMENTATION, userOp.callData[4:])) LowLevelCall.bubbleRevert();
        ExecutionHooks.close(opened);
    }

    function execute(bytes32 mode, bytes calldata executionCalldata) external payable guarded {
        if (mode == 0) Executions.runSingle(executionCalldata);
        else Executions.run(ExecutionMode.wrap(mode), executionCalldata, false);
    }

    function executeFromExecutor(bytes32 mode, bytes calldata executionCalldata)
        external
        payable
        returns (bytes[] memory returnData)
    {
        Grant grant = accountStorage().executors[msg.sender];
        if (!grant.has(INSTALLED)) revert NotAnExecutor(msg.sender);
        Attestations.requireFor(msg.sender, MODULE_TYPE_EXECUTOR);
        Authority.requireCoversExecution(grant, ExecutionMode.wrap(mode), executionCalldata);

        OpenHook[] memory opened = _openHooks();
        returnData = Executions.run(ExecutionMode.wrap(mode), executionCalldata, true);
        ExecutionHooks.close(opened);
    }

    /// @inheritdoc IMortiseAccount
    function performCreate(uint256 value, bytes calldata initCode) external payable guarded returns (address created) {
        created = Executions.reportCreation(Calls.tryCreate(value, initCode));
    }

    /// @inheritdoc IMortiseAccount
    function performCreate2(uint256 value, bytes calldata initCode, bytes32 salt)
        external
        payable
        guarded
        returns (address created)
    {
        created = Executions.reportCreation(Calls.tryCreate2(value, initCode, salt));
    }

    function entryPoint() external view returns (address) {
        return ENTRY_POINT;
    }

    /// @inheritdoc IMortiseAccount
    function proxiableUUID() external view returns (bytes32) {
        if (address(this) != IMPLEMENTATION) revert NotAnImplementation(address(this));
        return ERC1967Utils.IMPLEMENTATION_SLOT;
    }

    /// @inheritdoc IMortiseAccount
    function owner() external view returns (address) {
        return BuiltInOwner.current(accountStorage().settings);
    }

    function _validate(PackedUserOperation calldata userOp, bytes32 userOpHash, Settings settings)
        private
        returns (uint256)
    {
        if (userOp.nonce >> 96 != 0) return UserOpValidation.byModule(userOp, userOpHash, ERC6900_CONFIGURATOR);
        bytes32 digest = USER_OP_HASH_IS_TYPED_DATA ? userOpHash : ECDSA.toEthSignedMessageHash(userOpHash);
        bool signed = Signers.signed(BuiltInOwner.current(settings), address(this), digest, userOp.signature);
        return signed ? SIG_VALIDATION_SUCCESS : SIG_VALIDATION_FAILED;
    }
}
