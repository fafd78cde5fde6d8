// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";

import {StakedFactory} from "../../contracts/account/StakedFactory.sol";
import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {Encode, VALIDATOR} from "../utils/Encode.sol";

contract FactoryTest is AccountTest {
    bytes[] private none;
    bytes private initialized = abi.encodeWithSelector(Errors.AlreadyInitialized.selector);

    function testFuzz_addressFollowsOwnerAndSalt(address anyOwner, uint256 salt) public {
        vm.assume(anyOwner != address(0) && anyOwner != address(entryPoint) && anyOwner != other);
        address predicted = factory.getAddress(anyOwner, salt);
        _use(factory.createAccount(anyOwner, salt));
        assertEq(address(account), predicted);
        assertEq(account.owner(), anyOwner);
        assertNotEq(factory.getAddress(other, salt), predicted);
        assertNotEq(factory.getAddress(anyOwner, salt ^ 1), predicted);
    }

    function test_addressFollowsTheWholeSetup() public {
        address validator = _mock("MockValidator");
        bytes[] memory setup = _rootSetup(validator, "a");
        address predicted = factory.getAddressWithSetup(address(0), setup, 0);
        assertNotEq(factory.getAddressWithSetup(owner, setup, 0), predicted);
        assertNotEq(factory.getAddressWithSetup(address(0), setup, 1), predicted);
        assertNotEq(factory.getAddressWithSetup(address(0), _rootSetup(validator, "b"), 0), predicted);

        _use(factory.createAccountWithSetup(address(0), setup, 0));
        assertEq(address(account), predicted);
        assertEq(account.owner(), address(0));
        _send(_op(validator, 0, _store(7)));
        assertEq(target.stored(), 7);
    }

    function test_existingAccountIsReturnedAndGetsTheValue() public {
        assertEq(factory.createAccount{value: 1 ether}(owner, 0), address(account));
        assertEq(address(account).balance, 101 ether);

        address withSetup = factory.createAccountWithSetup{value: 1 ether}(owner, none, 0);
        assertEq(factory.createAccountWithSetup{value: 2 ether}(owner, none, 0), withSetup);
        assertEq(withSetup.balance, 3 ether);
        assertEq(address(factory).balance, 0);
    }

    function test_refusesAnAccountWithoutAUsableRoot() public {
        address[2] memory unusable = [address(0), address(entryPoint)];
        for (uint256 i; i < unusable.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(Errors.UnusableOwner.selector, unusable[i]));
            factory.createAccount(unusable[i], 0);
            vm.expectRevert(abi.encodeWithSelector(Errors.UnusableOwner.selector, unusable[i]));
            factory.getAddress(unusable[i], 0);
        }
        vm.expectRevert(abi.encodeWithSelector(Errors.UnusableOwner.selector, entryPoint));
        factory.createAccountWithSetup(address(entryPoint), none, 0);
        vm.expectRevert(Errors.NoRootLeft.selector);
        factory.getAddressWithSetup(address(0), none, 0);

        bytes[] memory noRoot =
            Encode.list(abi.encodeCall(Config.installModule, (VALIDATOR, _mock("MockValidator"), "")));
        vm.expectRevert(Errors.NoRootLeft.selector);
        factory.createAccountWithSetup(address(0), noRoot, 0);
    }

    function test_setupMakesTheOrdinaryChecks() public {
        address executor = _mock("MockExecutor");
        vm.expectRevert(abi.encodeWithSelector(Errors.NotAModuleOfType.selector, VALIDATOR, executor));
        factory.createAccountWithSetup(owner, _rootSetup(executor, ""), 0);
    }

    function test_nothingCanBeInitialisedAgain() public {
        bytes memory initialize = abi.encodeCall(Config.initialize, (other, none));
        _assertCallReverts(other, initialize, initialized);
        _use(factory.createAccountWithSetup(address(0), _rootSetup(_mock("MockValidator"), ""), 0));
        _assertCallReverts(other, initialize, initialized);
        _use(implementation);
        _assertCallReverts(other, initialize, initialized);
        assertEq(account.owner(), address(0));

        vm.expectRevert(Errors.AlreadyInitialized.selector);
        factory.createAccountWithSetup(address(0), Encode.list(initialize), 0);
    }

    function test_stakedFactoryGivesTheSameAddressesAndReturnsItsStake() public {
        StakedFactory staked = StakedFactory(deployCode("StakedFactory.sol:StakedFactory", abi.encode(factory, this)));
        assertEq(staked.createAccount{value: 1}(owner, 1), factory.getAddress(owner, 1));
        assertEq(staked.createAccountWithSetup{value: 2}(owner, none, 1), factory.getAddressWithSetup(owner, none, 1));
        assertEq(factory.getAddress(owner, 1).balance + factory.getAddressWithSetup(owner, none, 1).balance, 3);

        staked.addStake{value: 1 ether}(1 days);
        assertTrue(entryPoint.getDepositInfo(address(staked)).staked);

        _use(address(staked));
        bytes memory notOwner = abi.encodeWithSelector(Ownable.OwnableUnauthorizedAccount.selector, other);
        _assertCallReverts(other, abi.encodeCall(staked.addStake, (2 days)), notOwner);
        _assertCallReverts(other, abi.encodeCall(staked.unlockStake, ()), notOwner);
        _assertCallReverts(other, abi.encodeCall(staked.withdrawStake, (bundler)), notOwner);

        staked.unlockStake();
        skip(1 days);
        staked.withdrawStake(bundler);
        assertEq(bundler.balance, 1 ether);
    }

    function _rootSetup(address validator, bytes memory data) private pure returns (bytes[] memory) {
        return Encode.list(
            abi.encodeCall(Config.installModule, (VALIDATOR, validator, data)),
            abi.encodeCall(Config.setRoot, (_entity(validator), true))
        );
    }
}
