// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccount} from "@account-abstraction/contracts/interfaces/IAccount.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {CallContextChecker} from "solady/src/utils/CallContextChecker.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, Encode, HANDLER, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";

contract CallersTest is AccountTest {
    /// @dev Zero words decode as zeros and empty arrays, so they are valid arguments for every function.
    function test_strangersAndModulesReachNoFunctionThatWrites() public {
        address[5] memory callers = [
            other,
            _install(VALIDATOR, _mock("MockValidator"), ""),
            _install(HOOK, _mock("MockHook"), ""),
            _install(HANDLER, _mock("MockHandler"), hex"1234567800"),
            _install(EXECUTOR, _mock("MockExecutor"), "")
        ];
        string[] memory functions = _accountFunctions();
        for (uint256 i; i < functions.length; ++i) {
            bytes4 selector = bytes4(keccak256(bytes(functions[i])));
            if (_isView(selector)) continue;
            for (uint256 j; j < callers.length; ++j) {
                if (j == 4 && selector == account.executeFromExecutor.selector) continue;
                _assertCallReverts(callers[j], bytes.concat(selector, new bytes(512)), _refusal(selector, callers[j]));
            }
        }
    }

    function test_ownerCannotPoseAsEntryPointOrExecutor() public {
        PackedUserOperation memory op;
        bytes memory refusal = abi.encodeWithSelector(Errors.NotEntryPoint.selector, owner);
        _assertCallReverts(owner, abi.encodeCall(IAccount.validateUserOp, (op, 0, 1 ether)), refusal);
        _assertCallReverts(owner, abi.encodeCall(account.executeUserOp, (op, 0)), refusal);
        _assertCallReverts(
            owner,
            abi.encodeCall(account.executeFromExecutor, (SINGLE, "")),
            abi.encodeWithSelector(Errors.NotAnExecutor.selector, owner)
        );
    }

    function test_theOtherEntryPointIsAStranger() public {
        address caller = deployed.entryPointV08;
        _assertCallReverts(caller, _store(1), abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, caller));
    }

    function test_ownerCallsDirectly() public {
        _call(owner, Encode.call(other, 1 ether, ""));
        assertEq(other.balance, 1 ether);
    }

    function test_companionsThatWriteRefuseDirectCalls() public {
        _assertRefusesDirectCalls("AccountConfigurator", deployed.accountConfigurator);
        _assertRefusesDirectCalls("Erc6900Configurator", deployed.erc6900Configurator);
        _assertRefusesDirectCalls("AccountGateway", deployed.accountGateway);
    }

    function _assertRefusesDirectCalls(string memory name, address companion) private {
        string[] memory functions = vm.parseJsonKeys(
            vm.readFile(string.concat(".cache/forge/out/", name, ".sol/", name, ".json")), ".methodIdentifiers"
        );
        _use(companion);
        assertGt(functions.length, 0);
        for (uint256 i; i < functions.length; ++i) {
            bytes memory data = bytes.concat(bytes4(keccak256(bytes(functions[i]))), new bytes(512));
            _assertCallReverts(other, data, abi.encodeWithSelector(CallContextChecker.UnauthorizedCallContext.selector));
        }
    }

    function _refusal(bytes4 selector, address caller) private view returns (bytes memory) {
        if (selector == IAccount.validateUserOp.selector || selector == account.executeUserOp.selector) {
            return abi.encodeWithSelector(Errors.NotEntryPoint.selector, caller);
        }
        if (selector == account.executeFromExecutor.selector) {
            return abi.encodeWithSelector(Errors.NotAnExecutor.selector, caller);
        }
        if (selector == account.recover.selector) {
            return abi.encodeWithSelector(Errors.NotARecoveryModule.selector, caller);
        }
        // Open to anyone with an authorization, which these zero words are not.
        bytes4 earlierName = bytes4(keccak256("executeWithAuthorization(bytes,bytes)"));
        if (selector == account.executeWithRuntimeValidation.selector || selector == earlierName) {
            return abi.encodeWithSelector(Errors.MalformedSegments.selector);
        }
        if (selector == Config.initialize.selector) return abi.encodeWithSelector(Errors.AlreadyInitialized.selector);
        return abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, caller);
    }

    /// @dev A view answers a stranger's STATICCALL, or refuses these particular arguments.
    function _isView(bytes4 selector) private view returns (bool) {
        (bool answered, bytes memory reply) =
            address(account).staticcall{gas: 1_000_000}(bytes.concat(selector, new bytes(512)));
        bytes4 reason = bytes4(reply);
        return (answered && reply.length != 0) || reason == Errors.InvalidPage.selector
            || selector == account.proxiableUUID.selector;
    }
}
