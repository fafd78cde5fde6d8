// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {SessionKeyValidator} from "../../contracts/sessions/SessionKeyValidator.sol";
import {ContractCallRule} from "../../contracts/sessions/rules/ContractCallRule.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";
import {BATCH, Encode, VALIDATOR} from "./Encode.sol";
import {Erc6900Test} from "./Erc6900Test.sol";

/// @notice Builds one session of up to four leaves, without the validator's own libraries. `other` holds its key.
abstract contract SessionTest is Erc6900Test {
    uint256 internal constant UNLIMITED = type(uint112).max;

    SessionKeyValidator internal sessions;
    QuirkyToken internal token;
    address internal payee = address(0x9a7ee);
    address internal spender = address(0x59e2de2);

    bytes[4] internal leaves;
    bytes12 internal salt = "first";
    address internal paymaster;
    uint256 internal nativeLimit;
    uint256 internal gasLimit = _limit(UNLIMITED, 0, 0);
    uint48 internal periodsStart;
    /// @dev The time that operations claim, if not the true one.
    uint48 internal claimedTime;
    /// @dev The key that the id names, if not `other`.
    address internal grantedKey;

    function setUp() public virtual override {
        super.setUp();
        sessions = SessionKeyValidator(deployed.sessionKeyValidator);
        periodsStart = uint48(block.timestamp - 10);
        token = _token(QuirkyToken.Quirk.None);
    }

    function _token(QuirkyToken.Quirk quirk) internal returns (QuirkyToken created) {
        created = QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(quirk)));
        created.mint(address(account), 1_000_000);
    }

    function _limit(uint256 total, uint256 perPeriod, uint256 period) internal pure returns (uint256) {
        return uint256(bytes32(abi.encodePacked(uint112(total), uint112(perPeriod), uint32(period))));
    }

    function _leaf(address module, bytes memory data) internal pure returns (bytes memory) {
        return abi.encodePacked(uint48(0), uint48(0), module, data);
    }

    /// @dev Transfers to anyone, and approvals to `spender`.
    function _tokenLeaf(uint256 limit) internal view returns (bytes memory) {
        return _leaf(deployed.erc20Rule, abi.encodePacked(token, limit, uint8(0), spender));
    }

    function _nativeLeaf() internal view returns (bytes memory) {
        return _leaf(deployed.nativeTransferRule, abi.encode(new address[](0)));
    }

    function _rule(address to, bytes4 selector) internal pure returns (ContractCallRule.Rule memory rule) {
        rule.target = to;
        if (selector != 0) rule.selectors = _selectors(selector);
    }

    function _callLeaf(ContractCallRule.Rule memory rule) internal view returns (bytes memory) {
        return _leaf(deployed.contractCallRule, abi.encode(rule));
    }

    function _id() internal view returns (bytes32) {
        return keccak256(abi.encode(_policyHash(), _namedKey()));
    }

    /// @dev What a grant's install data starts with.
    function _policyHash() internal view returns (bytes32) {
        bytes32 root = _pair(_pair(_hash(0), _hash(1)), _pair(_hash(2), _hash(3)));
        return keccak256(abi.encodePacked(root, _terms()));
    }

    function _enable() internal {
        if (!account.isModuleInstalled(VALIDATOR, address(sessions), "")) _install(VALIDATOR, address(sessions), "");
        _manage(abi.encodeCall(sessions.enableSession, (_id(), other)));
    }

    function _manage(bytes memory data) internal {
        _call(owner, Encode.call(address(sessions), 0, data));
    }

    function _proof(uint256 i) internal view returns (bytes memory) {
        return abi.encodePacked(
            uint16(leaves[i].length), uint8(2), leaves[i], _hash(i ^ 1), _pair(_hash(i ^ 2), _hash(i ^ 3))
        );
    }

    function _transfer(address to, uint256 amount) internal view returns (Execution memory) {
        return Execution(address(token), 0, abi.encodeCall(token.transfer, (to, amount)));
    }

    function _single(Execution memory call) internal pure returns (bytes memory) {
        return Encode.call(call.target, call.value, call.callData);
    }

    function _both(Execution memory first, Execution memory second) internal pure returns (bytes memory) {
        Execution[] memory calls = new Execution[](2);
        (calls[0], calls[1]) = (first, second);
        return Encode.execute(BATCH, abi.encode(calls));
    }

    function _sessionOp(bytes memory callData, bytes memory proofs) internal view returns (PackedUserOperation memory) {
        return _seal(_op(address(sessions), 1 << 31, callData), proofs, OTHER_KEY);
    }

    /// @dev A transfer under leaf 0.
    function _pay(uint256 amount) internal view returns (PackedUserOperation memory) {
        return _sessionOp(_single(_transfer(payee, amount)), _proof(0));
    }

    function _seal(PackedUserOperation memory op, bytes memory proofs, uint256 key)
        internal
        view
        returns (PackedUserOperation memory)
    {
        uint48 time = claimedTime == 0 ? uint48(block.timestamp) : claimedTime;
        bytes memory head = abi.encodePacked(_terms(), _namedKey(), time, uint16(65));
        op.signature = bytes.concat(head, _sign(key, _eip191(entryPoint.getUserOpHash(op))), proofs);
        return op;
    }

    function _exceeded(address asset, uint256 amount, uint256 left) internal pure returns (bytes memory) {
        return abi.encodeWithSelector(SessionKeyValidator.LimitExceeded.selector, asset, amount, left);
    }

    function _namedKey() private view returns (address) {
        return grantedKey == address(0) ? other : grantedKey;
    }

    function _terms() private view returns (bytes memory) {
        return abi.encodePacked(salt, paymaster, nativeLimit, gasLimit, periodsStart);
    }

    function _hash(uint256 i) private view returns (bytes32) {
        return keccak256(abi.encode(keccak256(abi.encodePacked(salt, leaves[i]))));
    }

    function _pair(bytes32 a, bytes32 b) private pure returns (bytes32) {
        return a < b ? keccak256(abi.encode(a, b)) : keccak256(abi.encode(b, a));
    }
}
