// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, VALIDATOR} from "../utils/Encode.sol";

contract RootsTest is AccountTest {
    bytes private noRootLeft = abi.encodeWithSelector(Errors.NoRootLeft.selector);

    function test_replacedOwnerLosesEveryRoute() public {
        vm.expectEmit(address(account));
        emit Config.OwnershipTransferred(owner, other);
        _call(owner, abi.encodeCall(Config.transferOwnership, (other)));

        _assertOwnerIsOut();
        _send(_signed(_op(address(0), 0, _store(7)), OTHER_KEY));
        _call(other, _store(8));
        assertEq(target.stored(), 8);
    }

    function test_refusesUnusableOwners() public {
        address[3] memory unusable = [address(0), address(account), address(entryPoint)];
        for (uint256 i; i < unusable.length; ++i) {
            bytes memory refusal = abi.encodeWithSelector(Errors.UnusableOwner.selector, unusable[i]);
            _assertCallReverts(owner, abi.encodeCall(Config.transferOwnership, (unusable[i])), refusal);
        }
    }

    function test_ownerIsDisabledOnlyWhileAnotherRootRemains() public {
        bytes memory disable = abi.encodeCall(Config.disableOwner, ());
        _assertCallReverts(owner, disable, noRootLeft);
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        _assertCallReverts(owner, disable, noRootLeft);

        _call(owner, abi.encodeCall(Config.setRoot, (_entity(validator), true)));
        _call(owner, disable);
        assertEq(account.owner(), address(0));
        _assertOwnerIsOut();

        _send(_op(validator, 0, abi.encodeCall(Config.transferOwnership, (owner))));
        _send(_ownerOp(_store(7)));
        assertEq(target.stored(), 7);
    }

    function test_failedRecoveryNeverMatchesADisabledOwner() public {
        _leaveToValidator();
        _assertWrongSignature(_op(address(0), 0, ""));
        assertEq(account.isValidSignature("hash", new bytes(85)), INVALID);
        _assertCallReverts(address(0), _store(1), abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, 0));
    }

    function test_lastRootCannotBeRemoved() public {
        address validator = _leaveToValidator();
        bytes memory isRoot = abi.encodeWithSelector(Errors.ValidationIsRoot.selector, _entity(validator));
        _assertReverts(_op(validator, 0, abi.encodeCall(Config.setRoot, (_entity(validator), false))), noRootLeft);
        _assertReverts(_op(validator, 0, abi.encodeCall(Config.uninstallModule, (VALIDATOR, validator, ""))), isRoot);
        _assertReverts(
            _op(validator, 0, abi.encodeCall(Config.forceUninstallModule, (VALIDATOR, validator, ""))), isRoot
        );
    }

    function test_namingARootTwiceCountsItOnce() public {
        address validator = _leaveToValidator();
        _send(_op(validator, 0, abi.encodeCall(Config.setRoot, (_entity(validator), true))));
        _assertReverts(_op(validator, 0, abi.encodeCall(Config.setRoot, (_entity(validator), false))), noRootLeft);
    }

    function test_rootKeepsItsKeysWhenItsOtherRoleIsRemoved() public {
        address module = _install(VALIDATOR, _mock("MockValidator"), "");
        vm.mockCall(module, abi.encodeWithSignature("isModuleType(uint256)", EXECUTOR), abi.encode(true));
        _install(EXECUTOR, module, "");
        _call(owner, abi.encodeCall(Config.setRoot, (_entity(module), true)));

        bytes memory isRoot = abi.encodeWithSelector(Errors.ValidationIsRoot.selector, _entity(module));
        _assertCallReverts(owner, abi.encodeCall(Config.uninstallModule, (EXECUTOR, module, "")), isRoot);
        vm.expectCall(module, abi.encodeWithSignature("onUninstall(bytes)"), 0);
        _call(owner, abi.encodeCall(Config.forceUninstallModule, (EXECUTOR, module, "")));
        assertFalse(account.isModuleEnabled(module));
        _assertCallReverts(owner, abi.encodeCall(Config.enableModule, (module)), isRoot);
    }

    function test_rightsNeedAnInstalledModule() public {
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.setRoot, (_entity(other), true)),
            abi.encodeWithSelector(Errors.ValidationNotInstalled.selector, _entity(other))
        );
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.setDelegatecallAllowed, (other, true)),
            abi.encodeWithSelector(Errors.ModuleNotInstalled.selector, EXECUTOR, other)
        );
    }

    function _leaveToValidator() private returns (address validator) {
        validator = _install(VALIDATOR, _mock("MockValidator"), "");
        _call(owner, abi.encodeCall(Config.setRoot, (_entity(validator), true)));
        _call(owner, abi.encodeCall(Config.disableOwner, ()));
    }

    function _assertOwnerIsOut() private {
        _assertWrongSignature(_ownerOp(""));
        _assertCallReverts(owner, _store(1), abi.encodeWithSelector(Errors.UnauthorizedCaller.selector, owner));
        assertEq(account.isValidSignature("hash", _sign(OWNER_KEY, _messageDigest(address(account), "hash"))), INVALID);
    }
}
