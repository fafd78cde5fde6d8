// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PaymasterGuard} from "../../contracts/hooks/PaymasterGuard.sol";
import {PermissionTest} from "./PermissionTest.sol";

contract PaymasterGuardTest is PermissionTest {
    address private paymaster;

    function setUp() public override {
        super.setUp();
        paymaster = _paymaster();
        _confineAtValidation(deployed.paymasterGuard, abi.encode(ENTITY, paymaster));
    }

    function test_operationsMustUseTheNamedPaymaster() public {
        _send(_paidBy(_confinedOp(_store(1)), paymaster));
        assertEq(address(account).balance, 100 ether);

        address another = _paymaster();
        _assertRefused(_paidBy(_confinedOp(_store(1)), another), _wrong(another, paymaster));
        _refuse(Path.Erc6900Op, _store(1), _wrong(address(0), paymaster));
        _refuse(Path.Erc7579Op, _store(1), _wrong(address(0), paymaster));
    }

    function test_reinstallReplacesThePaymaster() public {
        _reconfigure(abi.encode(ENTITY, other));
        assertEq(PaymasterGuard(hook).getPaymaster(address(account), ENTITY), other);
        _assertRefused(_paidBy(_confinedOp(_store(1)), paymaster), _wrong(paymaster, other));
    }

    function test_allowsCallsThatTheSenderPaysForButNoSignatures() public {
        _allow(Path.Runtime, _store(1));
        _allow(Path.Direct, _store(2));
        _assertRefusesSignatures();
    }

    function test_refusesTheZeroPaymaster() public {
        _assertBadInstall(abi.encode(ENTITY, 0), abi.encodePacked(PaymasterGuard.PaymasterRequired.selector));
    }

    function test_entityWithNoSettingsRefuses() public {
        _assertClearedEntityRefuses();
    }

    function _wrong(address used, address required) private pure returns (bytes memory) {
        return abi.encodeWithSelector(PaymasterGuard.WrongPaymaster.selector, used, required);
    }
}
