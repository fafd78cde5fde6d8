// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {SIG_VALIDATION_SUCCESS} from "@account-abstraction/contracts/core/Helpers.sol";
import {IAccountExecute} from "@account-abstraction/contracts/interfaces/IAccountExecute.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";

import {IERC6900ExecutionHookModule} from "../interfaces/IERC6900Modules.sol";
import {AbiSlice} from "../libraries/AbiSlice.sol";
import {AccountCalls, CallList} from "../libraries/AccountCalls.sol";
import {ProtectedTargets} from "../libraries/ProtectedTargets.sol";
import {AllowlistStore} from "./AllowlistStore.sol";
import {HookHalves} from "./HookHalves.sol";
import {PermissionHook} from "./PermissionHook.sol";
import {TokenTally, TokenTallyLib} from "./TokenTally.sol";

/// @notice Holds a validation to listed targets and selectors, and to ERC-20 limits. Whatever is not listed is refused.
/// @dev Install data is `abi.encode(uint32 entityId, AllowedTarget[], bytes4[] onAnyTarget, TokenLimit[])`. The
/// validation hook checks the calls. Tokens are counted in the execution hook, which may read the clock and the token,
/// so an entity with token limits must be both, and needs a Mortise account to confirm that it is.
contract Allowlist is IERC6900ExecutionHookModule, AllowlistStore {
    using AbiSlice for bytes;

    /// @dev Where `callData` is among a `PackedUserOperation`'s fields.
    uint256 private constant CALL_DATA_FIELD = 3;

    error NothingToAuthorize();
    error NotOnAllowlist(address target, bytes4 selector);
    /// @notice Only `transfer` and `approve`, with no value, can be counted.
    error NotATransferOrApproval(bytes4 selector);
    error SpenderNotAllowed(address spender);

    function preUserOpValidationHook(uint32 entityId, PackedUserOperation calldata userOp, bytes32)
        external
        view
        returns (uint256)
    {
        _validate(entityId, userOp.callData);
        return SIG_VALIDATION_SUCCESS;
    }

    function preRuntimeValidationHook(uint32 entityId, address, uint256, bytes calldata data, bytes calldata)
        external
        view
    {
        _validate(entityId, data);
    }

    /// @notice Charges the amounts that the calls name.
    /// @dev It checks the calls again, because an earlier operation of the bundle may have replaced the list.
    function preExecutionHook(uint32 entityId, address, uint256, bytes calldata data) external returns (bytes memory) {
        if (bytes4(data) == IAccountExecute.executeUserOp.selector) {
            data = AbiSlice.tailAt(data[4:], 0).bytesAt(CALL_DATA_FIELD);
        }
        CallList calls = _requireAllowed(entityId, data);

        address[] memory tokens = getLimitedTokens(msg.sender, entityId);
        TokenTally[] memory tallies = new TokenTally[](tokens.length);
        for (uint256 i; i < tokens.length; ++i) {
            tallies[i] = TokenTallyLib.open(msg.sender, tokens[i], calls);
            _spend(entityId, tokens[i], tallies[i].named);
        }
        return abi.encode(tallies);
    }

    /// @notice Charges whatever else left: a fee on top, or tokens that a listed target took under an older approval.
    function postExecutionHook(uint32 entityId, bytes calldata preExecHookData) external {
        TokenTally[] memory tallies = abi.decode(preExecHookData, (TokenTally[]));
        for (uint256 i; i < tallies.length; ++i) {
            _spend(entityId, tallies[i].token, TokenTallyLib.excess(tallies[i], msg.sender));
        }
    }

    function moduleId() external pure returns (string memory) {
        return "mortise.allowlist.1.0.0";
    }

    function supportsInterface(bytes4 interfaceId) public pure override(IERC165, PermissionHook) returns (bool) {
        return interfaceId == type(IERC6900ExecutionHookModule).interfaceId || super.supportsInterface(interfaceId);
    }

    function _validate(uint32 entityId, bytes calldata data) private view {
        _requireAllowed(entityId, data);
        if (_lists[entityId][msg.sender].tokenCount != 0) HookHalves.requireBoth(msg.sender, entityId);
    }

    function _requireAllowed(uint32 entityId, bytes calldata data) private view returns (CallList calls) {
        if (!_lists[entityId][msg.sender].configured) revert NotConfigured(entityId);
        calls = AccountCalls.decode(data);
        if (calls.count() == 0) revert NothingToAuthorize();
        for (uint256 i; i < calls.count(); ++i) {
            (address target, uint256 value, bytes calldata callData) = calls.callAt(i);
            ProtectedTargets.requireOrdinary(msg.sender, target);
            ProtectedTargets.requireNoModule(msg.sender, target);
            if (_isLimited(entityId, target)) _requireCountable(entityId, target, value, callData);
            else if (!_isListed(entityId, target, value, callData)) revert NotOnAllowlist(target, bytes4(callData));
        }
    }

    function _requireCountable(uint32 entityId, address token, uint256 value, bytes calldata data) private view {
        bytes4 selector = bytes4(data);
        if (value != 0 || (selector != IERC20.transfer.selector && selector != IERC20.approve.selector)) {
            revert NotATransferOrApproval(selector);
        }
        if (data.length < 68) revert AbiSlice.MalformedCalldata();
        address party = AbiSlice.addressAt(data[4:], 0);
        if (selector == IERC20.approve.selector && !_has(entityId, Entry.Spender, token, bytes20(party))) {
            revert SpenderNotAllowed(party);
        }
    }

    function _isListed(uint32 entityId, address target, uint256 value, bytes calldata data)
        private
        view
        returns (bool)
    {
        if (_has(entityId, Entry.AnyFunction, target, 0)) return true;
        if (data.length < 4) return false;
        if (_has(entityId, Entry.Function, target, bytes4(data))) return true;
        // An EOA accepts every selector, so with value this entry would let ETH go to anyone.
        return value == 0 && _has(entityId, Entry.AnyTarget, address(0), bytes4(data));
    }
}
