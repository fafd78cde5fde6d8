// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_FAILED} from "@account-abstraction/contracts/core/Helpers.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {MODULE_TYPE_VALIDATOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";
import {ECDSA} from "solady/src/utils/ECDSA.sol";

import {IERC6900AccountView} from "../interfaces/IERC6900Account.sol";
import {IERC7579Validator} from "../interfaces/IERC7579Validator.sol";
import {ISessionRule} from "../interfaces/ISessionRule.sol";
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

/// @notice An ERC-7579 validator for keys that may do only what a Merkle tree of rules allows, within limits.
/// @dev Each session has its own root, stored as part of its id. `SessionSignature` gives the formats. The key signs the
/// EIP-191 form of the operation's hash. Spending is recorded during validation, so it adds up across a bundle, and it
/// stays recorded if the calls then fail.
contract SessionKeyValidator is IERC7579Validator, SessionStore {
    using SessionSignature for bytes;
    using ValidationData for uint256;

    /// @notice As a leaf's module: any calldata at all, which makes the key a co-owner until the leaf expires.
    address public constant CO_OWNER = address(0);
    /// @notice As a leaf's module: one function that a module serves on the account. The leaf's data is its selector.
    address public constant ACCOUNT_FUNCTION = address(1);

    error NoCalls();
    /// @notice A proof leads to another root than the first one does.
    error ProofFromAnotherSession(uint256 callIndex);
    error AccountFunctionNotAllowed(bytes4 selector);
    error PaymasterRequired(address paymaster);
    /// @notice `asset` is a token, or `NATIVE`.
    error LimitExceeded(address asset, uint256 amount, uint256 left);
    error TimeBeforePeriodsStart(uint48 periodsStart);

    /// @param data Empty, or a first session as `abi.encode(sessionId, key, epoch)`.
    function onInstall(bytes calldata data) external {
        if (data.length == 0) return;
        (bytes32 sessionId, address key, uint256 epoch) = abi.decode(data, (bytes32, address, uint256));
        _enable(sessionId, key, epoch);
    }

    function onUninstall(bytes calldata) external {
        revokeAllSessions();
    }

    /// @dev A wrong key, a wrong grant signature and too much gas give the failure code. A call outside the grant reverts.
    function validateUserOp(PackedUserOperation calldata userOp, bytes32 userOpHash) external returns (uint256) {
        (SessionContext memory context, bytes calldata keySignature, bytes calldata proofs) =
            userOp.signature.readHead();
        bytes calldata leaf;
        (context.root, leaf, proofs) = proofs.readProof(context.salt);
        address key = _open(context, userOp);
        if (key == address(0)) return SIG_VALIDATION_FAILED;

        context.window = context.window.intersect(leaf.windowOf());
        _checkCalldata(context, userOp.callData, leaf, proofs);
        bool valid = _payForGas(context, userOp);
        valid = Signers.signed(key, msg.sender, ECDSA.toEthSignedMessageHash(userOpHash), keySignature) && valid;
        return valid ? context.window : context.window | SIG_VALIDATION_FAILED;
    }

    /// @dev A message can be a permit for everything in the account, and no limit would see it.
    function isValidSignatureWithSender(address, bytes32, bytes calldata) external pure returns (bytes4) {
        return ERC1271_INVALID;
    }

    function isModuleType(uint256 moduleTypeId) external pure returns (bool) {
        return moduleTypeId == MODULE_TYPE_VALIDATOR;
    }

    /// @notice Finds the session, and enables it first if the operation carries its grant.
    /// @return key Zero if the account did not sign that grant.
    function _open(SessionContext memory context, PackedUserOperation calldata userOp) private returns (address key) {
        bytes32 sessionId = userOp.signature.idOf(context.root);
        context.storageKey = _storageKey(msg.sender, sessionId);
        Session storage session = _sessions[context.storageKey][msg.sender];
        key = session.key;
        if (session.revoked) revert SessionIsRevoked(sessionId);
        if (key != address(0)) return key;
        if (!DeferredInstallLib.isCarriedBy(userOp.callData)) revert UnknownSession(sessionId);

        (DeferredInstall memory grant, bool signed) = SessionGrants.check(msg.sender, userOp.callData);
        if (!signed) return address(0);
        bytes32 grantedId;
        uint256 epoch;
        (grantedId, key, epoch) = abi.decode(grant.installData, (bytes32, address, uint256));
        if (grantedId != sessionId) revert UnknownSession(sessionId);
        _enable(sessionId, key, epoch);
        context.window = ValidationData.until(grant.deadline);
    }

    function _checkCalldata(
        SessionContext memory context,
        bytes calldata callData,
        bytes calldata leaf,
        bytes calldata proofs
    ) private {
        if (leaf.moduleOf() == ACCOUNT_FUNCTION) {
            _checkAccountFunction(callData, bytes4(leaf[32:]));
        } else if (leaf.moduleOf() != CO_OWNER) {
            CallList calls = AccountCalls.decode(callData);
            if (calls.count() == 0) revert NoCalls();
            _checkCall(context, calls, 0, leaf);
            for (uint256 i = 1; i < calls.count(); ++i) {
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
        (uint256 amount, Limit limit) = _askRule(leaf, target, value, data);
        if (amount != 0) _spend(context, target, amount, limit);
    }

    function _spend(SessionContext memory context, address asset, uint256 amount, Limit limit) private {
        uint256 periodIndex = _enterPeriod(context, limit);
        mapping(address => Usage) storage usageByAccount = _usage[context.storageKey][asset];
        Usage usage = usageByAccount[msg.sender];
        uint256 left = limit.left(usage, periodIndex);
        if (amount > left) revert LimitExceeded(asset, amount, left);
        usageByAccount[msg.sender] = LimitLib.spend(usage, amount, periodIndex);
    }

    /// @dev Gas counts under a paymaster too, since one that charges in tokens charges by the same gas and fee.
    function _payForGas(SessionContext memory context, PackedUserOperation calldata userOp) private returns (bool) {
        if (context.paymaster != address(0) && address(bytes20(userOp.paymasterAndData)) != context.paymaster) {
            revert PaymasterRequired(context.paymaster);
        }
        uint256 periodIndex = _enterPeriod(context, context.gasLimit);
        return _spendGas(context.storageKey, context.gasLimit, periodIndex, GasCost.maximum(userOp));
    }

    /// @dev The account's own functions execute or configure, so only a module's are for sessions.
    function _checkAccountFunction(bytes calldata callData, bytes4 granted) private view {
        if (bytes4(callData) == IAccountExecute.executeUserOp.selector) callData = callData[4:];
        (bytes4 selector,) = AbiSlice.splitSelector(callData);
        if (selector != granted) revert AccountFunctionNotAllowed(selector);
        address module = IERC6900AccountView(msg.sender).getExecutionData(selector).module;
        if (module == msg.sender || module == address(0)) revert AccountFunctionNotAllowed(selector);
    }

    function _askRule(bytes calldata leaf, address target, uint256 value, bytes calldata data)
        private
        view
        returns (uint256, Limit)
    {
        return ISessionRule(leaf.moduleOf()).validateSessionUserOp(msg.sender, target, value, data, leaf[32:]);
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
