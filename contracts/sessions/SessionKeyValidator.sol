// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IERC6900AccountView} from "../interfaces/IERC6900Account.sol";
import {IERC7579Validator} from "../interfaces/IERC7579Validator.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountCalls, CallList} from "../libraries/AccountCalls.sol";
import {ERC1271_INVALID} from "../libraries/AccountDomain.sol";
import {DeferredInstall, DeferredInstallLib} from "../libraries/DeferredInstall.sol";
import {GasCost} from "../libraries/GasCost.sol";
import {Limit, LimitLib, Usage} from "../libraries/Limit.sol";
import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";
import {Signers} from "../libraries/Signers.sol";
import {ValidationData} from "../libraries/ValidationData.sol";
import {SessionGrants} from "./SessionGrants.sol";
import {SessionContext, SessionSignature} from "./SessionSignature.sol";
import {SessionStore} from "./SessionStore.sol";
import {Erc20Check} from "./rules/Erc20Check.sol";

/// @notice An ERC-7579 validator for keys that may do only what a Merkle tree of rules allows, within limits.
/// @dev Each session has its own root, stored as part of its id. `SessionSignature` gives the formats. The key signs the
/// EIP-191 form of the operation's hash. Spending is recorded during validation, so it adds up across a bundle, and it
/// stays recorded if the calls then fail.
contract SessionKeyValidator is IERC7579Validator, SessionStore {
    using SessionSignature for bytes;
    using ValidationData for uint256;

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

    /// @param data Empty, or a first session as `abi.encode(sessionId, key, epoch)`.
    function onInstall(bytes calldata data) external {
        if (data.length == 0) return;
        (bytes32 sessionId, address key, uint256 epoch) = abi.decode(data, (bytes32, address, uint256));
        _enable(sessionId, key, epoch);
    }

    function onUninstall(bytes calldata) external {
        revokeAllSessions();
    }

    /// @dev A wrong key or a wrong grant signature gives the failure code. Anything outside the grant reverts.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external returns (uint256) {
        SessionContext memory context;
        bytes calldata keySignature;
        Session storage session;
        {
            bytes calldata proofs;
            bytes calldata leaf;
            bytes calldata signature = userOp.signature;
            (keySignature, proofs) = signature.readHead(context);
            (context.root, leaf, proofs) = proofs.readProof(context.salt);
            session = _open(context, signature.idOf(context.root), userOp);
            if (context.key == address(0)) return SIG_VALIDATION_FAILED;
            _checkCalldata(context, userOp.callData, leaf, proofs);
        }
        bool signed = Signers.signed(context.key, msg.sender, ECDSA.toEthSignedMessageHash(userOpHash), keySignature);
        _payForGas(context, session, userOp, signed);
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
    /// @dev The context's key stays zero if the account did not sign that grant.
    function _open(SessionContext memory context, bytes32 sessionId, PackedUserOperation calldata userOp)
        private
        returns (Session storage session)
    {
        context.storageKey = _storageKey(msg.sender, sessionId);
        session = _sessions[context.storageKey][msg.sender];
        (address key, bool revoked) = (session.key, session.revoked);
        if (revoked) revert SessionIsRevoked(sessionId);
        context.key = key;
        if (key == address(0)) _enableFromGrant(context, sessionId, userOp.callData);
    }

    function _enableFromGrant(SessionContext memory context, bytes32 sessionId, bytes calldata callData) private {
        if (!DeferredInstallLib.isCarriedBy(callData)) revert UnknownSession(sessionId);
        (DeferredInstall memory grant, bool signed) = SessionGrants.check(msg.sender, callData);
        if (!signed) return;
        (bytes32 grantedId, address key, uint256 epoch) = abi.decode(grant.installData, (bytes32, address, uint256));
        if (grantedId != sessionId) revert UnknownSession(sessionId);
        _enable(sessionId, key, epoch);
        (context.key, context.window) = (key, ValidationData.until(grant.deadline));
    }

    function _checkCalldata(
        SessionContext memory context,
        bytes calldata callData,
        bytes calldata leaf,
        bytes calldata proofs
    ) private {
        context.window = context.window.intersect(leaf.windowOf());
        address module = leaf.moduleOf();
        if (module == ACCOUNT_FUNCTION) {
            _checkAccountFunction(callData, bytes4(leaf.dataOf()));
        } else if (module == CO_OWNER) {
            if (uint48(leaf.windowOf() >> 160) == 0) revert CoOwnerMustExpire();
        } else {
            CallList calls = AccountCalls.decode(callData);
            uint256 count = calls.count();
            if (count == 0) revert NoCalls();
            _checkCall(context, calls, 0, leaf);
            for (uint256 i = 1; i < count; ++i) {
                bytes32 root;
                (root, leaf, proofs) = proofs.readProof(context.salt);
                if (root != context.root) revert ProofFromAnotherSession(i);
                context.window = context.window.intersect(leaf.windowOf());
                _checkCall(context, calls, i, leaf);
            }
        }
        if (proofs.length != 0) revert SessionSignature.MalformedSessionSignature();
    }

    function _checkCall(SessionContext memory context, CallList calls, uint256 index, bytes calldata leaf) private {
        (address target, uint256 value, bytes calldata data) = calls.callAt(index);
        ProtectedTargets.requireOrdinary(msg.sender, target);
        if (value != 0) _spend(context, NATIVE, value, context.nativeLimit);
        (uint256 amount, Limit limit) = leaf.moduleOf() == ERC20_RULE
            ? Erc20Check.run(target, value, data, leaf.dataOf())
            : leaf.askRule(target, value, data);
        if (amount != 0) _spend(context, target, amount, limit);
    }

    function _spend(SessionContext memory context, address asset, uint256 amount, Limit limit) private {
        uint256 periodIndex = _enterPeriod(context, limit);
        Counter storage counter = _usage[context.storageKey][_counter(asset, limit)][msg.sender];
        Usage usage = counter.usage;
        uint256 left = limit.left(usage, periodIndex);
        if (amount > left) revert LimitExceeded(asset, amount, left);
        counter.usage = LimitLib.spend(usage, amount, periodIndex);
    }

    /// @dev Gas counts under a paymaster too, since one that charges in tokens charges by the same gas and fee.
    /// @param signed False for a bundler's estimate, which must get past the limit. It fails on its signature anyway.
    function _payForGas(
        SessionContext memory context,
        Session storage session,
        PackedUserOperation calldata userOp,
        bool signed
    ) private {
        if (context.paymaster != address(0) && address(bytes20(userOp.paymasterAndData)) != context.paymaster) {
            revert PaymasterRequired(context.paymaster);
        }
        uint256 cost = GasCost.maximum(userOp);
        uint256 left =
            _spendGas(session, context.storageKey, context.gasLimit, _enterPeriod(context, context.gasLimit), cost);
        if (cost > left && signed) revert LimitExceeded(GAS, cost, left);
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
    function _enterPeriod(SessionContext memory context, Limit limit) private pure returns (uint256 index) {
        uint256 period = limit.period();
        if (period == 0) return 0;
        // A period that ended at time zero would read as one without an end.
        if (context.time < context.periodsStart || context.time == 0) {
            revert TimeBeforePeriodsStart(context.periodsStart);
        }
        index = (context.time - context.periodsStart) / period;
        uint256 start = context.periodsStart + index * period;
        context.window = context.window.intersect(ValidationData.between(start, start + period - 1));
    }
}
