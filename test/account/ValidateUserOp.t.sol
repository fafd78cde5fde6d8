// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {MockValidator} from "../mocks/MockValidator.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, Encode, VALIDATOR} from "../utils/Encode.sol";

contract ValidateUserOpTest is AccountTest {
    function test_deploysAndPaysInOneOperation() public {
        _use(factory.getAddress(owner, 1));
        PackedUserOperation memory op = _op(address(0), 0, Encode.call(other, 1 ether, ""));
        op.initCode = abi.encodePacked(factory, abi.encodeCall(factory.createAccount, (owner, 1)));
        _send(_signed(op, OWNER_KEY));
        assertEq(other.balance, 1 ether);
    }

    function test_acceptsCompactSignature() public {
        PackedUserOperation memory op = _op(address(0), 0, _store(7));
        (bytes32 r, bytes32 vs) = vm.signCompact(OWNER_KEY, _ownerDigest(op));
        op.signature = abi.encodePacked(r, vs);
        _send(op);
        assertEq(target.stored(), 7);
    }

    function test_refusesTheOtherEntryPointsDigest() public {
        PackedUserOperation memory op = _op(address(0), 0, "");
        bytes32 hash = entryPoint.getUserOpHash(op);
        op.signature = _sign(OWNER_KEY, _isV08() ? _eip191(hash) : hash);
        _assertWrongSignature(op);
    }

    function test_acceptsContractOwner() public {
        _use(factory.createAccount(deployCode("Counterparts.sol:ContractSigner", abi.encode(other)), 0));
        _assertWrongSignature(_ownerOp(""));
        _send(_signed(_op(address(0), 0, _store(7)), OTHER_KEY));
        assertEq(target.stored(), 7);
    }

    function testFuzz_lanesRunInParallel(uint32 lane) public {
        vm.assume(lane != 0);
        PackedUserOperation memory first = _ownerOp(_store(1));
        _send(_signed(_op(address(0), lane, _store(2)), OWNER_KEY));
        _send(first);
        assertEq(target.stored(), 1);
        _assertFails(first, "AA25 invalid account nonce");
    }

    function testFuzz_refusesArbitrarySignature(bytes calldata signature) public {
        PackedUserOperation memory op = _op(address(0), 0, "");
        op.signature = signature;
        _assertWrongSignature(op);
    }

    function test_wrongSignaturePaysPrefundAndCostsAboutTheSame() public {
        (uint256 rightResult, uint256 rightGas) = _validateAsEntryPoint(OWNER_KEY);
        (uint256 wrongResult, uint256 wrongGas) = _validateAsEntryPoint(OTHER_KEY);
        assertEq(rightResult, 0);
        assertEq(wrongResult, 1);
        // A wrong signature also asks the owner as a contract, which is at most one cold access dearer.
        assertGe(wrongGas, rightGas);
        assertLe(wrongGas, rightGas + 3500);
    }

    function testFuzz_nonceKeySelectsValidatorOnAnyLane(uint32 lane) public {
        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        _send(_op(validator, lane, _store(7)));
        assertEq(target.stored(), 7);
    }

    function test_passesOnTheValidatorsResult() public {
        MockValidator validator = MockValidator(_install(VALIDATOR, _mock("MockValidator"), ""));
        validator.setValidationData(address(account), 1);
        _assertWrongSignature(_op(address(validator), 0, ""));
        validator.setValidationData(address(account), (block.timestamp - 1) << 160);
        _assertFails(_op(address(validator), 0, ""), "AA22 expired or not due");
    }

    function test_refusesModuleNotInstalledAsValidator() public {
        address executor = _install(EXECUTOR, _mock("MockExecutor"), "");
        _assertRefused(
            _op(executor, 5, ""),
            abi.encodeWithSelector(Errors.ValidationNotInstalled.selector, ModuleEntityLib.pack(executor, 5))
        );
    }

    function test_executeUserOpRunsTheInnerCall() public {
        _send(_ownerOp(bytes.concat(account.executeUserOp.selector, _store(7))));
        assertEq(target.stored(), 7);
    }

    function _validateAsEntryPoint(uint256 key) private returns (uint256 result, uint256 gasUsed) {
        PackedUserOperation memory op = _signed(_op(address(0), 0, ""), key);
        bytes32 hash = entryPoint.getUserOpHash(op);
        uint256 deposit = entryPoint.balanceOf(address(account));
        // The first call warms what both runs share.
        vm.startPrank(address(entryPoint));
        account.validateUserOp(op, hash, 1);
        result = account.validateUserOp(op, hash, 1 ether);
        gasUsed = vm.lastCallGas().gasTotalUsed;
        vm.stopPrank();
        assertEq(entryPoint.balanceOf(address(account)), deposit + 1 ether + 1);
    }
}

contract ValidateUserOpV08Test is ValidateUserOpTest {
    function _isV08() internal pure override returns (bool) {
        return true;
    }
}
