// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IERC6900AccountView} from "../interfaces/IERC6900Account.sol";
import {IERC7579Validator} from "../interfaces/IERC7579Validator.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountCalls, CallList} from "../libraries/AccountCalls.sol";
import {ERC1271_INVALID} from "../libraries/AccountDomain.sol";
import {DeferredInstallLib} from "../libraries/DeferredInstall.sol";
import {GasCost} from "../libraries/GasCost.sol";
import {Limit, LimitLib, Usage} from "../libraries/Limit.sol";
import {OperationFields} from "../libraries/OperationFields.sol";
import {PlainCall} from "../libraries/PlainCall.sol";
import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";
import {Signers} from "../libraries/Signers.sol";
import {ValidationData} from "../libraries/ValidationData.sol";
import {SessionGrants} from "./SessionGrants.sol";
import {SessionHead} from "./SessionHead.sol";
import {
    SESSION_ENABLED,
    SESSION_KEY_STORED,
    SESSION_REVOKED,
    SessionRecord,
    SessionRecordLib
} from "./SessionRecord.sol";
import {SessionSignature} from "./SessionSignature.sol";
import {SessionStore} from "./SessionStore.sol";
import {Erc20Check} from "./rules/Erc20Check.sol";

/// @notice An ERC-7579 validator for keys that may do only what a Merkle tree of rules allows, within limits.
/// @dev Each session has its own root, stored as part of its id. `SessionSignature` gives the formats. The key signs the
/// EIP-191 form of the operation's hash. Spending is recorded during validation, so it adds up across a bundle, and it
/// stays recorded if the calls then fail.
contract SessionKeyValidator is IERC7579Validator, SessionStore {
    using OperationFields for PackedUserOperation;
    using SessionSignature for bytes;
    using ValidationData for uint256;

    /// @dev Where one operation has got to.
    /// @param record Stored once, at the end. Until then only static calls are made, so nothing else can change it.
    /// @param window ERC-4337 validation data, narrowed by each leaf and period that the operation uses.
    struct Context {
        SessionHead head;
        bytes32 root;
        bytes32 storageKey;
        SessionRecord record;
        uint256 window;
    }

    /// @notice As a leaf's module: any calldata at all, which makes the key a co-owner until the leaf expires, as it must.
    address public constant CO_OWNER = address(2);
    /// @notice As a leaf's module: one function that a module serves on the account. The leaf's data is its selector.
    address public constant ACCOUNT_FUNCTION = address(1);

    /// @dev The commonest rule. Its code runs here, from the same library, which spares each operation a cold call.
    address private immutable ERC20_RULE;

    error NoCalls();
    error CoOwnerMustExpire();
    /// @notice A proof leads to another root than the first one does.
    error ProofFromAnotherSession(uint256 callIndex);
    error AccountFunctionNotAllowed(bytes4 selector);
    error PaymasterRequired(address paymaster);
    /// @notice `asset` is a token, `NATIVE` or `GAS`.
    error LimitExceeded(address asset, uint256 amount, uint256 left);
    error TimeBeforePeriodsStart(uint48 periodsStart);

    constructor(address erc20Rule) {
        ERC20_RULE = erc20Rule;
    }

    /// @param data Empty, or a first session as `abi.encode(policyHash, key, epoch)`.
    function onInstall(bytes calldata data) external {
        if (data.length == 0) return;
        (bytes32 policyHash, address key, uint256 epoch) = abi.decode(data, (bytes32, address, uint256));
        _enable(_idOf(policyHash, key), key, epoch);
    }

    function onUninstall(bytes calldata) external {
        revokeAllSessions();
    }

    /// @dev A wrong key or a wrong grant signature gives the failure code. Anything outside the grant reverts.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external returns (uint256) {
        Context memory context;
        bytes calldata keySignature;
        StoredSession storage session;
        {
            bytes calldata proofs;
            bytes calldata leaf;
            (context.head, keySignature, proofs) = SessionSignature.readHead(userOp.signatureOf());
            (context.root, leaf, proofs) = proofs.readProof(context.head);
            session = _open(context, userOp);
            if (context.window == SIG_VALIDATION_FAILED) return SIG_VALIDATION_FAILED;
            _checkCalldata(context, userOp.callDataOf(), leaf, proofs);
        }
        address key = context.record.has(SESSION_KEY_STORED) ? session.key : context.head.key();
        bool signed = Signers.signed(key, msg.sender, ECDSA.toEthSignedMessageHash(userOpHash), keySignature);
        session.record = _payForGas(context, userOp, signed);
        return signed ? context.window : context.window | SIG_VALIDATION_FAILED;
    }

    /// @dev A message can be a permit for everything in the account, and no limit would see it.
    function isValidSignatureWithSender(address, bytes32, bytes calldata) external pure returns (bytes4) {
        return ERC1271_INVALID;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_VALIDATOR;
    }

    /// @notice Finds the session, and enables it first if the operation carries its grant.
    /// @dev The context's window becomes the failure code if the account did not sign that grant.
    function _open(Context memory context, PackedUserOperation calldata userOp)
        private
        returns (StoredSession storage session)
    {
        SessionHead head = context.head;
        bytes32 sessionId = _idOf(head.policyHash(context.root), head.key());
        session = _sessions[context.storageKey = _storageKey(msg.sender, sessionId)][msg.sender];
        SessionRecord record = session.record;
        if (record.has(SESSION_REVOKED)) revert SessionIsRevoked(sessionId);
        if (!record.has(SESSION_ENABLED)) {
            context.window = _enableFromGrant(sessionId, userOp.callDataOf());
            record = session.record;
        }
        context.record = record;
    }

    /// @return Validation data that ends at the grant's deadline, or the failure code.
    function _enableFromGrant(bytes32 sessionId, bytes calldata callData) private returns (uint256) {
        if (!DeferredInstallLib.isCarriedBy(callData)) revert UnknownSession(sessionId);
        bytes calldata grant = DeferredInstallLib.payloadOf(callData);
        if (!SessionGrants.isSigned(msg.sender, grant)) return SIG_VALIDATION_FAILED;
        (bytes32 policyHash, address key, uint256 epoch) =
            abi.decode(DeferredInstallLib.installDataOf(grant), (bytes32, address, uint256));
        if (_idOf(policyHash, key) != sessionId) revert UnknownSession(sessionId);
        _enable(sessionId, key, epoch);
        return ValidationData.until(DeferredInstallLib.deadlineOf(grant));
    }

    function _checkCalldata(Context memory context, bytes calldata callData, bytes calldata leaf, bytes calldata proofs)
        private
    {
        context.window = context.window.intersect(leaf.windowOf());
        address module = leaf.moduleOf();
        if (module == ACCOUNT_FUNCTION) {
            _checkAccountFunction(callData, bytes4(leaf.dataOf()));
        } else if (module == CO_OWNER) {
            if (uint48(leaf.windowOf() >> 160) == 0) revert CoOwnerMustExpire();
        } else if (PlainCall.isIn(callData)) {
            (address target, uint256 value, bytes calldata data) = PlainCall.read(callData);
            _checkCall(context, leaf, target, value, data);
        } else {
            proofs = _checkCalls(context, AccountCalls.decode(callData), leaf, proofs);
        }
        if (proofs.length != 0) revert SessionSignature.MalformedSessionSignature();
    }

    /// @param leaf The first call's, which is proved already.
    /// @return What is left of `proofs`.
    function _checkCalls(Context memory context, CallList calls, bytes calldata leaf, bytes calldata proofs)
        private
        returns (bytes calldata)
    {
        if (calls.count() == 0) revert NoCalls();
        for (uint256 i; i < calls.count(); ++i) {
            if (i != 0) {
                bytes32 root;
                (root, leaf, proofs) = proofs.readProof(context.head);
                if (root != context.root) revert ProofFromAnotherSession(i);
                context.window = context.window.intersect(leaf.windowOf());
            }
            _checkCallAt(context, leaf, calls, i);
        }
        return proofs;
    }

    function _checkCallAt(Context memory context, bytes calldata leaf, CallList calls, uint256 index) private {
        (address target, uint256 value, bytes calldata data) = calls.callAt(index);
        _checkCall(context, leaf, target, value, data);
    }

    function _checkCall(Context memory context, bytes calldata leaf, address target, uint256 value, bytes calldata data)
        private
    {
        ProtectedTargets.requireOrdinary(msg.sender, target);
        if (value != 0) _spend(context, NATIVE, value, context.head.nativeLimit());
        (uint256 amount, Limit limit) = leaf.moduleOf() == ERC20_RULE
            ? Erc20Check.run(target, value, data, leaf.dataOf())
            : leaf.askRule(target, value, data);
        if (amount != 0) _spend(context, target, amount, limit);
    }

    function _spend(Context memory context, address asset, uint256 amount, Limit limit) private {
        SessionRecord record = context.record;
        uint256 tag = SessionRecordLib.tagOf(context.storageKey, asset);
        uint256 left;
        if (record.counts(tag, limit)) {
            left = record.assetLeft(limit);
            if (amount <= left) context.record = record.spendAsset(tag, amount);
        } else {
            left = _spendFromCounter(context, asset, amount, limit);
        }
        if (amount > left) revert LimitExceeded(asset, amount, left);
    }

    /// @return left What was left before. If `amount` is more, it spends just that, and the caller must fail the operation.
    function _spendFromCounter(Context memory context, address asset, uint256 amount, Limit limit)
        private
        returns (uint256 left)
    {
        uint256 periodIndex = _enterPeriod(context, limit);
        Counter storage counter = _usage[context.storageKey][_counter(asset, limit)][msg.sender];
        Usage usage = counter.usage;
        left = limit.left(usage, periodIndex);
        counter.usage = LimitLib.spend(usage, amount < left ? amount : left, periodIndex);
    }

    /// @dev Gas counts under a paymaster too, since one that charges in tokens charges by the same gas and fee.
    /// @param signed False for a bundler's estimate. With its huge gas limits it spends just what is left, so that it still
    /// takes the real path. It fails on its signature, which undoes that.
    function _payForGas(Context memory context, PackedUserOperation calldata userOp, bool signed)
        private
        returns (SessionRecord)
    {
        address paymaster = context.head.paymaster();
        if (paymaster != address(0) && address(bytes20(userOp.paymasterAndData)) != paymaster) {
            revert PaymasterRequired(paymaster);
        }
        uint256 cost = GasCost.maximum(userOp);
        Limit limit = context.head.gasLimit();
        uint256 left = context.record.gasLeft(limit);
        if (limit.period() != 0) left = Math.min(left, _spendFromCounter(context, GAS, cost, limit));
        if (cost > left) {
            if (signed) revert LimitExceeded(GAS, cost, left);
            cost = left;
        }
        return context.record.spendGas(cost);
    }

    /// @dev The account's own functions execute or configure, so only a module's are for sessions.
    function _checkAccountFunction(bytes calldata callData, bytes4 granted) private view {
        if (bytes4(callData) == IAccountExecute.executeUserOp.selector) callData = callData[4:];
        (bytes4 selector,) = AbiSlice.splitSelector(callData);
        if (selector != granted) revert AccountFunctionNotAllowed(selector);
        address module = IERC6900AccountView(msg.sender).getExecutionData(selector).module;
        if (module == msg.sender || module == address(0)) revert AccountFunctionNotAllowed(selector);
    }

    /// @notice Takes the sender's word for the period, and makes the operation valid only within it.
    function _enterPeriod(Context memory context, Limit limit) private pure returns (uint256 index) {
        uint256 period = limit.period();
        if (period == 0) return 0;
        (uint48 time, uint48 periodsStart) = (context.head.time(), context.head.periodsStart());
        // A period that ended at time zero would read as one without an end.
        if (time < periodsStart || time == 0) revert TimeBeforePeriodsStart(periodsStart);
        index = (time - periodsStart) / period;
        uint256 start = periodsStart + index * period;
        context.window = context.window.intersect(ValidationData.between(start, start + period - 1));
    }
}
