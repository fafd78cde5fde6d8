// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {
    PaymentRequest,
    RecurringRequest,
    RequestData,
    Status
} from "../../../contracts/automation/requests/PaymentRequest.sol";
import {RequestModule} from "../../../contracts/automation/requests/RequestModule.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {AccountTest} from "../../utils/AccountTest.sol";
import {EXECUTOR, Encode, VALIDATOR} from "../../utils/Encode.sol";

/// @notice An account with tokens, and the module in both roles.
abstract contract RequestTest is AccountTest {
    uint256 internal constant PAYEE_KEY = 0xbee;
    uint256 internal constant AMOUNT = 100;
    uint48 internal constant PERIOD = 30 days;
    uint48 internal constant START = 1_800_000_000;
    uint48 internal constant END = START + 12 * PERIOD - 1;

    RequestModule internal requests;
    QuirkyToken internal token;
    address internal payer;
    address internal payee = vm.addr(PAYEE_KEY);

    function setUp() public virtual override {
        super.setUp();
        requests = RequestModule(deployed.requestModule);
        payer = address(account);
        _install(EXECUTOR, address(requests), "");
        _install(VALIDATOR, address(requests), "");
        token = _token(QuirkyToken.Quirk.None);
        token.mint(payer, 1e18);
    }

    function _token(QuirkyToken.Quirk quirk) internal returns (QuirkyToken) {
        return QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(quirk)));
    }

    function _grant(address to, address asset) internal returns (uint256) {
        vm.prank(payer);
        return requests.setRequestSession(RequestData(true, END, 0, AMOUNT, to, asset));
    }

    function _grant() internal returns (uint256) {
        return _grant(payee, address(token));
    }

    function _subscribe(address to, address asset) internal returns (uint256) {
        vm.prank(payer);
        return requests.setRecurringRequestSession(RecurringRequest(true, AMOUNT, PERIOD, END, START, to, asset));
    }

    function _subscribe() internal returns (uint256) {
        return _subscribe(payee, address(token));
    }

    function _ask() internal returns (uint256) {
        vm.prank(payee);
        return requests.newRequest(END, 0, AMOUNT, payer, address(token));
    }

    function _collect(uint256 id, uint256 amount) internal {
        vm.prank(payee);
        requests.execRequest(payer, id, amount);
    }

    function _charge(uint256 id, uint256 amount) internal {
        vm.prank(payee);
        requests.execRecurringRequest(payer, id, amount);
    }

    function _cancel(address by, uint256 id) internal {
        vm.prank(by);
        requests.cancelRequest(payer, id);
    }

    function _setGas(uint256 id, uint128 allowance, address sponsor) internal {
        vm.prank(payer);
        requests.setGasTerms(id, allowance, sponsor);
    }

    function _request(uint256 id) internal view returns (PaymentRequest memory) {
        return requests.getRequest(payer, id).request;
    }

    function _assertStatus(uint256 id, Status status) internal view {
        assertEq(uint8(_request(id).status), uint8(status), "status");
    }

    function _wrongStatus(uint256 id, Status status) internal pure returns (bytes memory) {
        return abi.encodeWithSignature("WrongRequestStatus(uint256,uint8)", id, status);
    }

    function _chargeCall(uint256 id, uint256 amount) internal view returns (bytes memory) {
        return Encode.call(address(requests), 0, abi.encodeCall(requests.execRecurringRequest, (payer, id, amount)));
    }

    function _payeeOp(bytes memory callData, uint32 lane, uint128 fee)
        internal
        view
        returns (PackedUserOperation memory op)
    {
        op = _op(address(requests), lane, callData);
        op.gasFees = bytes32(uint256(fee) << 128 | fee);
        return _signedByPayee(op);
    }

    function _signedByPayee(PackedUserOperation memory op) internal view returns (PackedUserOperation memory) {
        op.signature = _sign(PAYEE_KEY, _eip191(entryPoint.getUserOpHash(op)));
        return op;
    }

    /// @dev The payer's native coin, with its deposit for gas.
    function _wealth() internal view returns (uint256) {
        return payer.balance + entryPoint.balanceOf(payer);
    }
}
