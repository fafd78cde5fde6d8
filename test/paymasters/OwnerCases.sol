// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IPaymaster} from "@account-abstraction/contracts/interfaces/IPaymaster.sol";
import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";

import {OperatedPaymaster as Operated} from "../../contracts/paymasters/OperatedPaymaster.sol";
import {PaymasterFactory} from "../../contracts/paymasters/PaymasterFactory.sol";
import {TokenCustody} from "../../contracts/paymasters/TokenCustody.sol";
import {PaymasterTest} from "./PaymasterTest.sol";

/// @notice Who may call what.
abstract contract OwnerCases is PaymasterTest {
    function test_PM2_onlyTheEntryPointValidatesAndSettles() public {
        bytes[2] memory calls = [
            abi.encodeCall(IPaymaster.validatePaymasterUserOp, (_approved(_draft(""), _payment()), 0, 1)),
            abi.encodeCall(IPaymaster.postOp, (IPaymaster.PostOpMode.opSucceeded, "", 1, 1))
        ];
        address[3] memory callers = [operator, signer, _isV08() ? deployed.entryPoint : deployed.entryPointV08];
        for (uint256 i; i < 6; ++i) {
            bytes memory reason = abi.encodeWithSelector(Operated.CallerIsNotEntryPoint.selector, callers[i / 2]);
            _assertDenied(callers[i / 2], address(sponsor), calls[i % 2], reason);
            _assertDenied(callers[i / 2], address(paymaster), calls[i % 2], reason);
        }
    }

    function test_PM2_signerHasNoOtherPower() public {
        bytes[6] memory calls = [
            abi.encodeCall(Operated.withdrawDeposit, (payable(signer), 1)),
            abi.encodeCall(Operated.addStake, (1)),
            abi.encodeCall(Operated.unlockStake, ()),
            abi.encodeCall(Operated.withdrawStake, (payable(signer))),
            abi.encodeCall(Operated.setSigner, (other, true)),
            abi.encodeCall(Ownable.transferOwnership, (other))
        ];
        bytes memory reason = abi.encodeWithSelector(Ownable.OwnableUnauthorizedAccount.selector, signer);
        for (uint256 i; i < calls.length; ++i) {
            _assertDenied(signer, address(sponsor), calls[i], reason);
            _assertDenied(signer, address(paymaster), calls[i], reason);
        }
        bytes memory data = abi.encodeCall(TokenCustody.withdrawEarnings, (address(token), signer, 0));
        _assertDenied(signer, address(paymaster), data, reason);
        data = abi.encodeCall(TokenCustody.sendRefund, (address(token), signer, 0));
        reason = abi.encodeWithSelector(TokenCustody.CallerIsNotPaymaster.selector, signer);
        _assertDenied(signer, address(paymaster), data, reason);
    }

    function test_PM2_noKeyIsBothOwnerAndSigner() public {
        vm.startPrank(operator);
        vm.expectRevert(abi.encodeWithSelector(Operated.InvalidPaymasterSigner.selector, operator));
        sponsor.setSigner(operator, true);
        vm.expectRevert(abi.encodeWithSelector(Operated.InvalidPaymasterSigner.selector, 0));
        sponsor.setSigner(address(0), true);
        vm.expectRevert(Operated.PaymasterNeedsOwner.selector);
        sponsor.renounceOwnership();
        sponsor.transferOwnership(signer);
        vm.startPrank(signer);
        vm.expectRevert(abi.encodeWithSelector(Operated.InvalidPaymasterSigner.selector, signer));
        sponsor.acceptOwnership();
    }

    function test_signersOverlapDuringARotation() public {
        vm.prank(operator);
        sponsor.setSigner(other, true);
        _send(_approved(_draft(""), _sponsorship()));
        vm.prank(operator);
        sponsor.setSigner(signer, false);
        _assertFails(_approved(_draft(""), _sponsorship()), "AA34 signature error");
        _send(_attach(_draft(""), _sponsorship(), _sign(OTHER_KEY, _digest(_draft(""), _sponsorship()))));
    }

    function test_ownerStakesAndWithdraws() public {
        vm.deal(operator, 1 ether);
        vm.startPrank(operator);
        sponsor.addStake{value: 1 ether}(1 days);
        sponsor.unlockStake();
        skip(1 days);
        vm.expectRevert(Operated.ZeroPayoutAddress.selector);
        sponsor.withdrawStake(payable(0));
        sponsor.withdrawStake(payable(other));
        sponsor.withdrawDeposit(payable(other), 2 ether);
        assertEq(other.balance, 3 ether);
    }

    function test_factoryDeploysOnceAtTheAddressItNames() public {
        PaymasterFactory maker = PaymasterFactory(deployed.paymasterFactory);
        PaymasterFactory.Kind kind = PaymasterFactory.Kind.Token;
        assertEq(maker.getPaymasterAddress(kind, address(entryPoint), operator, signer, 0), address(paymaster));
        assertEq(_create(kind, 0), address(paymaster));
        vm.expectRevert(abi.encodeWithSelector(Operated.EntryPointHasNoCode.selector, other));
        maker.createPaymaster(kind, other, operator, signer, 0);
    }

    function _assertDenied(address caller, address to, bytes memory data, bytes memory expected) private {
        vm.prank(caller);
        (bool succeeded, bytes memory reason) = to.call(data);
        assertFalse(succeeded);
        assertEq(reason, expected);
    }
}
