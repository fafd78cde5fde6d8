// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {PermissionHook} from "../../contracts/hooks/PermissionHook.sol";
import {Call, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {IERC6900Module} from "../../contracts/interfaces/IERC6900Modules.sol";
import {AccountCalls} from "../../contracts/libraries/AccountCalls.sol";
import {ModuleEntity} from "../../contracts/libraries/ModuleEntity.sol";
import {ProtectedTargets} from "../../contracts/libraries/ProtectedTargets.sol";
import {BATCH, Encode, SINGLE, TRY} from "../utils/Encode.sol";
import {Erc6900Test} from "../utils/Erc6900Test.sol";

/// @notice Pays for any operation.
contract OpenPaymaster {
    function validatePaymasterUserOp(PackedUserOperation calldata, bytes32, uint256)
        external
        pure
        returns (bytes memory context, uint256 validationData)
    {}
}

/// @notice One hook entity confines three global validations that approve everything, so any refusal is the hook's.
abstract contract PermissionTest is Erc6900Test {
    enum Path {
        Erc6900Op,
        Erc7579Op,
        Runtime,
        Direct
    }

    uint32 internal constant ENTITY = 7;
    uint256 internal constant PATHS = 4;
    address private constant ENTRY_POINT_V06 = 0x5FF137D4b0FDCD49DcA30c7CF57E578a026d2789;

    address internal hook;
    ModuleEntity internal erc6900;
    ModuleEntity internal erc7579;

    function setUp() public virtual override {
        super.setUp();
        erc6900 = _named(_mock("Mock6900Validation"), 1);
        erc7579 = _entity(_mock("MockValidator"));
    }

    function _confine(bytes[] memory hooks) internal {
        _grant(erc6900, ALL, noSelectors, hooks);
        _grant(erc7579, ALL, noSelectors, hooks);
        _grant(_named(other, DIRECT), GLOBAL, noSelectors, hooks);
    }

    function _confineAtValidation(address module, bytes memory data) internal {
        hook = module;
        _confine(Encode.list(_hook(module, ENTITY, FOR_VALIDATION, data)));
    }

    function _reconfigure(bytes memory data) internal {
        _call(owner, _execute(hook, abi.encodeCall(IERC6900Module.onInstall, (data))));
    }

    function _assertBadInstall(bytes memory data, bytes memory reason) internal {
        _assertCallReverts(owner, _execute(hook, abi.encodeCall(IERC6900Module.onInstall, (data))), reason);
    }

    function _confinedOp(bytes memory data) internal view returns (PackedUserOperation memory) {
        return _opBy(erc6900, _viaUserOp(data), hex"ff");
    }

    function _allow(Path path, bytes memory data) internal {
        if (path < Path.Runtime) _send(_opOn(path, data));
        else _call(other, path == Path.Direct ? data : _runtime(erc6900, data, hex"ff"));
    }

    function _refuse(Path path, bytes memory data, bytes memory reason) internal {
        if (path < Path.Runtime) _assertRefused(_opOn(path, data), reason);
        else _assertCallReverts(other, path == Path.Direct ? data : _runtime(erc6900, data, hex"ff"), reason);
    }

    function _refuseAtExecution(Path path, bytes memory data, bytes memory reason) internal {
        if (path < Path.Runtime) _assertReverts(_opOn(path, data), reason);
        else _refuse(path, data, reason);
    }

    function _refuseEverywhere(bytes memory data, bytes memory reason) internal {
        for (uint256 i; i < PATHS; ++i) {
            _refuse(Path(i), data, reason);
        }
    }

    function _assertNoWayRound(bytes4 selector) internal {
        address[6] memory guarded =
            [hook, ENTRY_POINT_V06, address(entryPoint), deployed.entryPointV08, erc6900.module(), erc7579.module()];
        for (uint256 i; i < guarded.length; ++i) {
            _refuseEverywhere(_execute(guarded[i], abi.encodePacked(selector)), _protected(guarded[i]));
        }
        _refuseEverywhere(_execute(address(account), _store(1)), _protected(address(account)));
        _refuseEverywhere(_execute(address(0), ""), _protected(address(0)));
        bytes memory uninstall = _uninstallCall(erc7579);
        _refuseEverywhere(uninstall, abi.encodeWithSelector(AccountCalls.NotAnExecution.selector, bytes4(uninstall)));
    }

    function _assertClearedEntityRefuses() internal {
        _call(owner, _execute(hook, abi.encodeCall(IERC6900Module.onUninstall, (abi.encode(ENTITY)))));
        _refuseEverywhere(_store(1), abi.encodeWithSelector(PermissionHook.NotConfigured.selector, ENTITY));
    }

    function _checkSignature() internal view returns (bytes memory) {
        bytes memory signature = abi.encodePacked(ModuleEntity.unwrap(erc6900), hex"ff", abi.encode(other, bytes32(0)));
        return abi.encodeCall(account.isValidSignature, (0, signature));
    }

    function _assertRefusesSignatures() internal {
        _assertCallReverts(other, _checkSignature(), abi.encodePacked(PermissionHook.SignaturesRefused.selector));
    }

    function _paymaster() internal returns (address paymaster) {
        paymaster = address(new OpenPaymaster());
        entryPoint.depositTo{value: 1 ether}(paymaster);
    }

    function _paidBy(PackedUserOperation memory op, address paymaster)
        internal
        pure
        returns (PackedUserOperation memory)
    {
        op.paymasterAndData = abi.encodePacked(paymaster, uint128(100_000), uint128(50_000));
        return op;
    }

    function _bundle(bytes memory data) internal view returns (PackedUserOperation[] memory ops) {
        ops = new PackedUserOperation[](2);
        (ops[0], ops[1]) = (_confinedOp(data), _confinedOp(data));
        ++ops[1].nonce;
    }

    /// @param form Picks ERC-7579's batch, its try mode, or `executeBatch`.
    function _batch(uint256 form, Call memory first, Call memory second) internal pure returns (bytes memory) {
        Call[] memory calls = new Call[](2);
        (calls[0], calls[1]) = (first, second);
        if (form % 3 == 2) return abi.encodeCall(IERC6900Execution.executeBatch, (calls));
        return Encode.execute(BATCH | (form % 3 == 0 ? SINGLE : TRY), abi.encode(calls));
    }

    function _path(uint256 seed) internal pure returns (Path) {
        return Path(seed % PATHS);
    }

    function _protected(address subject) private pure returns (bytes memory) {
        return abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, subject);
    }

    function _opOn(Path path, bytes memory data) private view returns (PackedUserOperation memory) {
        return _opBy(path == Path.Erc6900Op ? erc6900 : erc7579, _viaUserOp(data), hex"ff");
    }
}
