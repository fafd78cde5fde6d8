// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Vm} from "forge-std/Vm.sol";

import {PaymasterFactory} from "../../contracts/paymasters/PaymasterFactory.sol";
import {TokenPaymaster} from "../../contracts/paymasters/TokenPaymaster.sol";
import {TokenTerms} from "../../contracts/paymasters/TokenTerms.sol";
import {VerifyingPaymaster} from "../../contracts/paymasters/VerifyingPaymaster.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {Encode} from "../utils/Encode.sol";
import {GasBurner, GasToken} from "./PaymasterMocks.sol";

/// @notice One operator's two paymasters, and an account that has no ether but has approved a token.
abstract contract PaymasterTest is AccountTest {
    struct Approval {
        address paymaster;
        uint128 postOpLimit;
        uint48 validAfter;
        uint48 validUntil;
        TokenTerms terms;
        bytes permit;
    }

    struct Result {
        bool succeeded;
        /// In wei, as the EntryPoint billed it.
        uint256 cost;
        uint256 charge;
    }

    uint256 internal constant SIGNER_KEY = 0x5167;
    uint128 internal constant VERIFICATION_LIMIT = 200_000;
    uint256 internal constant BALANCE = 1e30;
    string private constant OPERATION = "Operation(address sender,uint256 nonce,bytes initCode,address delegate,"
        "bytes callData,bytes32 accountGasLimits,uint256 preVerificationGas,bytes32 gasFees,"
        "uint128 paymasterVerificationGasLimit,uint128 paymasterPostOpGasLimit)";

    address internal operator = makeAddr("operator");
    address internal signer = vm.addr(SIGNER_KEY);
    VerifyingPaymaster internal sponsor;
    TokenPaymaster internal paymaster;
    GasToken internal token;
    address internal burner;

    function setUp() public virtual override {
        super.setUp();
        sponsor = VerifyingPaymaster(_create(PaymasterFactory.Kind.Verifying, 0));
        paymaster = TokenPaymaster(_create(PaymasterFactory.Kind.Token, 0));
        token = GasToken(deployCode("PaymasterMocks.sol:GasToken"));
        burner = deployCode("PaymasterMocks.sol:GasBurner");
        vm.deal(address(account), 0);
        _supply(address(token));
    }

    function _create(PaymasterFactory.Kind kind, bytes32 salt) internal returns (address created) {
        created = PaymasterFactory(deployed.paymasterFactory)
            .createPaymaster(kind, address(entryPoint), operator, signer, salt);
        vm.deal(address(this), 100 ether);
        entryPoint.depositTo{value: 100 ether}(created);
    }

    function _supply(address anyToken) internal {
        GasToken(anyToken).mint(address(account), BALANCE);
        vm.prank(address(account));
        (bool approved,) = anyToken.call(abi.encodeCall(IERC20.approve, (address(paymaster), BALANCE)));
        assertTrue(approved);
    }

    function _sponsorship() internal view returns (Approval memory approval) {
        approval.paymaster = address(sponsor);
        (approval.validAfter, approval.validUntil) = (1_700_000_000, 1_900_000_000);
    }

    /// @dev One unit of the token is one wei.
    function _payment() internal view returns (Approval memory approval) {
        approval = _sponsorship();
        approval.paymaster = address(paymaster);
        approval.postOpLimit = uint128(paymaster.minPostOpGasLimit(30_000));
        approval.terms = TokenTerms(address(token), 1 ether, type(uint128).max, 30_000);
    }

    function _draft(bytes memory callData) internal view returns (PackedUserOperation memory op) {
        op = _op(address(0), 0, callData);
        op.accountGasLimits = bytes32(uint256(VERIFICATION_LIMIT) << 128 | 300_000);
        op.preVerificationGas = 50_000;
    }

    function _burn(uint256 gas, bool thenRevert) internal view returns (bytes memory) {
        return Encode.call(burner, 0, abi.encodeCall(GasBurner.burn, (gas, thenRevert)));
    }

    function _approved(PackedUserOperation memory op, Approval memory approval)
        internal
        view
        returns (PackedUserOperation memory)
    {
        return _attach(op, approval, _sign(SIGNER_KEY, _digest(op, approval)));
    }

    function _attach(PackedUserOperation memory op, Approval memory a, bytes memory signature)
        internal
        view
        returns (PackedUserOperation memory)
    {
        bytes memory terms;
        if (a.terms.token != address(0)) {
            terms = abi.encodePacked(a.terms.token, a.terms.rate, a.terms.maxCharge, a.terms.refundGas, a.permit);
        }
        bytes memory head = abi.encodePacked(a.paymaster, VERIFICATION_LIMIT, a.postOpLimit, a.validAfter, a.validUntil);
        op.paymasterAndData = bytes.concat(head, signature, terms);
        return _signed(op, OWNER_KEY);
    }

    function _digest(PackedUserOperation memory op, Approval memory a) internal view returns (bytes32) {
        bytes memory fields = abi.encode(_hashOperation(op, a.postOpLimit), a.validAfter, a.validUntil);
        string memory name = "Sponsorship(Operation operation,uint48 validAfter,uint48 validUntil)";
        if (a.terms.token != address(0)) {
            fields = bytes.concat(fields, abi.encode(a.terms, keccak256(a.permit)));
            name = "TokenPayment(Operation operation,uint48 validAfter,uint48 validUntil,address token,uint128 rate,"
                "uint128 maxCharge,uint32 refundGas,bytes permit)";
        }
        bytes32 structHash = keccak256(bytes.concat(vm.eip712HashType(string.concat(name, OPERATION)), fields));
        return keccak256(abi.encodePacked(hex"1901", _domain(a.paymaster), structHash));
    }

    function _run(PackedUserOperation memory op) internal returns (Result memory result) {
        vm.recordLogs();
        _handle(op);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        for (uint256 i; i < logs.length; ++i) {
            if (logs[i].topics[0] == IEntryPoint.UserOperationEvent.selector) {
                (, result.succeeded, result.cost) = abi.decode(logs[i].data, (uint256, bool, uint256));
            } else if (logs[i].topics[0] == TokenPaymaster.GasPaidInTokens.selector) {
                result.charge = abi.decode(logs[i].data, (uint256));
            }
            assertNotEq(logs[i].topics[0], IEntryPoint.PostOpRevertReason.selector, "postOp reverted");
        }
    }

    function _maxCost(PackedUserOperation memory op, Approval memory approval) internal pure returns (uint256) {
        uint256 limits = uint256(op.accountGasLimits);
        uint256 gas = (limits >> 128) + uint128(limits) + op.preVerificationGas + VERIFICATION_LIMIT;
        return (gas + approval.postOpLimit) * uint128(uint256(op.gasFees));
    }

    function _assertPaymasterRefuses(PackedUserOperation memory op, bytes memory reason) internal {
        vm.expectRevert(abi.encodeWithSelector(IEntryPoint.FailedOpWithRevert.selector, 0, "AA33 reverted", reason));
        _handle(op);
    }

    function _domain(address verifier) private view returns (bytes32) {
        bytes32 typeHash =
            vm.eip712HashType("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        return keccak256(abi.encode(typeHash, keccak256("MortisePaymaster"), keccak256("1"), block.chainid, verifier));
    }

    function _hashOperation(PackedUserOperation memory op, uint256 postOpLimit) private view returns (bytes32) {
        address delegate = op.sender == owner ? implementation : address(0);
        bytes memory origin = abi.encode(op.sender, op.nonce, keccak256(op.initCode), delegate, keccak256(op.callData));
        bytes memory limits =
            abi.encode(op.accountGasLimits, op.preVerificationGas, op.gasFees, VERIFICATION_LIMIT, postOpLimit);
        return keccak256(bytes.concat(vm.eip712HashType(OPERATION), origin, limits));
    }
}
