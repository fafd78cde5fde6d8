// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {Operation, StrategyTransaction} from "../../contracts/automation/strategies/StrategyTransactions.sol";
import {Call, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../contracts/libraries/ModuleEntity.sol";
import {BATCH, Encode} from "../utils/Encode.sol";
import {Authenticator} from "../validators/Authenticator.sol";
import {Key, WholeAccountSetup} from "./WholeAccountSetup.sol";

/// @notice Has any key, of any era, ask the account for a call.
/// @dev All is signed afresh, for the present nonces and epochs. A key that was lost could have signed those ahead.
abstract contract WholeAccountRoutes is WholeAccountSetup {
    uint32 private constant LANE = 1 << 31;

    uint96 private grants;

    /// @dev External, so that a refusal can be caught.
    function land(PackedUserOperation calldata op) external returns (bool succeeded) {
        (succeeded,) = _outcome(op);
    }

    /// @param form Picks one of four encodings, and a runtime call over an operation where the key can make one.
    /// @return Whether the call was made, and succeeded.
    function _attempt(Key key, uint256 ofEra, Call memory call, uint256 form) internal returns (bool) {
        if (key == Key.Strategy) return _runStrategy(_key(Key.Owner, ofEra), call);
        bytes memory data = _encode(call, form % 4);
        bool canCall = key == Key.Owner || key == Key.Signer || key == Key.Allowlisted || key == Key.CoOwner;
        if (canCall && form / 4 % 2 == 1) return _callAtRuntime(key, ofEra, data);
        if (key == Key.Session || key == Key.UnusedGrant) return _lands(_bySession(key, ofEra, data));
        return _lands(_byKey(key, ofEra, data));
    }

    function _lands(PackedUserOperation memory op) internal returns (bool) {
        try this.land(op) returns (bool succeeded) {
            return succeeded;
        } catch {
            return false;
        }
    }

    function _byKey(Key key, uint256 ofEra, bytes memory data) internal view returns (PackedUserOperation memory op) {
        ModuleEntity nonceKey = _validationOf(key);
        op = _op(nonceKey.module(), nonceKey.entityId(), data);
        if (key == Key.Budgeted) op.paymasterAndData = abi.encodePacked(sponsor, uint128(100_000), uint128(0));

        (uint256 secret, bytes32 hash) = (_key(key, ofEra), entryPoint.getUserOpHash(op));
        op.signature = key == Key.Passkey ? Authenticator.sign(secret, 0, hash) : _sign(secret, _eip191(hash));
        if (key == Key.CoOwner) op.signature = abi.encodePacked(vm.addr(secret), op.signature);
        if (key >= Key.Signer) op.signature = bytes.concat(hex"ff", op.signature);
    }

    function _callAtRuntime(Key key, uint256 ofEra, bytes memory data) private returns (bool succeeded) {
        if (key != Key.Owner) data = _runtime(_validationOf(key), data, hex"ff");
        vm.prank(vm.addr(_key(key, ofEra)));
        (succeeded,) = address(account).call(data);
    }

    function _bySession(Key key, uint256 ofEra, bytes memory data) private returns (PackedUserOperation memory op) {
        salt = key == Key.Session ? bytes12(uint96(ofEra)) : ~bytes12(++grants);
        if (key == Key.UnusedGrant) {
            grantedKey = vm.addr(_key(key, ofEra));
            data = bytes.concat(data, _signedGrant(ofEra));
        }
        op = _seal(_op(address(sessions), LANE, data), _proof(0), _key(key, ofEra));
        delete grantedKey;
    }

    function _signedGrant(uint256 ofEra) private view returns (bytes memory) {
        bytes25 config = _config(_entity(address(sessions)), GLOBAL | USER_OPS);
        bytes memory session = abi.encode(_policyHash(), grantedKey, sessions.epochOf(address(account)));
        bytes memory signature = _sign(_key(Key.Owner, ofEra), _grantDigest(config, session));
        bytes memory payload = abi.encodePacked(config, uint48(0), uint32(96), uint32(65), session, signature);
        return abi.encodePacked(payload, uint32(payload.length), bytes8(keccak256("mortise.deferred-install")));
    }

    function _grantDigest(bytes25 config, bytes memory session) private view returns (bytes32) {
        bytes32 typeHash = keccak256(
            "DeferredInstall(bytes25 config,bytes4[] selectors,bytes installData,bytes[] hooks,uint32 nonce,uint48 deadline)"
        );
        uint256 nonce = account.getDeferredInstallNonce(_entity(address(sessions)));
        bytes memory fields = abi.encode(typeHash, config, keccak256(""), keccak256(session), keccak256(""), nonce, 0);
        return _accountDigest(address(account), keccak256(fields));
    }

    function _runStrategy(uint256 secret, Call memory call) private returns (bool succeeded) {
        StrategyTransaction memory order = StrategyTransaction(Operation.Call, call.target, 0, call.data);
        bytes32 hash = strategies.getStrategyTxHash(order, strategies.getNonce(address(account)));
        bytes memory signature = _sign(secret, _messageDigest(address(account), hash));
        (succeeded,) =
            address(strategies).call(abi.encodeCall(strategies.executeStrategy, (address(account), order, signature)));
    }

    function _validationOf(Key key) private view returns (ModuleEntity) {
        if (key == Key.Owner) return _entity(address(0));
        if (key == Key.Passkey) return _named(deployed.passkeyValidator, LANE);
        if (key == Key.Ownable) return _named(deployed.ownableValidator, LANE);
        return _named(key == Key.CoOwner ? deployed.ownershipHook : deployed.singleSignerValidation, uint32(key));
    }

    function _encode(Call memory call, uint256 form) private pure returns (bytes memory) {
        if (form == 0) return Encode.call(call.target, 0, call.data);
        if (form == 1) return _execute(call.target, call.data);
        Call[] memory calls = new Call[](1);
        calls[0] = call;
        if (form == 2) return Encode.execute(BATCH, abi.encode(calls));
        return abi.encodeCall(IERC6900Execution.executeBatch, (calls));
    }
}
