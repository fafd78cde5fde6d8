// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {MockHandler} from "../mocks/MockHandler.sol";
import {MockModule} from "../mocks/MockModule.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {HANDLER, VALIDATOR} from "../utils/Encode.sol";

contract FallbackTest is AccountTest {
    address private handler;

    function setUp() public override {
        super.setUp();
        handler = _mock("MockHandler");
    }

    function testFuzz_handlerLearnsTheOriginalCaller(address caller, address claimed) public {
        _route(MockHandler.whoCalled.selector, 0xfe);
        bytes memory reply = _call(caller, abi.encodePacked(MockHandler.whoCalled.selector, claimed));
        assertEq(abi.decode(reply, (address)), caller);
    }

    function test_callHandlerWritesAndValueStaysInTheAccount() public {
        _route(MockHandler.bump.selector, 0x00);
        (, bytes memory reply) = address(account).call{value: 1 ether}(abi.encodeCall(MockHandler.bump, ()));
        assertEq(reply, abi.encode(1));
        assertEq(address(account).balance, 101 ether);

        address validator = _install(VALIDATOR, _mock("MockValidator"), "");
        _send(_op(validator, 0, abi.encodeCall(MockHandler.bump, ())));
        assertEq(MockHandler(handler).count(), 2);
    }

    function test_staticHandlerCannotWrite() public {
        _route(MockHandler.bump.selector, 0xfe);
        (bool succeeded,) = address(account).call{gas: 200_000}(abi.encodeCall(MockHandler.bump, ()));
        assertFalse(succeeded);
    }

    function test_handlersReasonComesBack() public {
        _route(MockHandler.refuse.selector, 0x00);
        _assertCallReverts(
            other, abi.encodeCall(MockHandler.refuse, ()), abi.encodeWithSelector(MockModule.Misbehaved.selector)
        );
    }

    function test_unknownAndShortSelectorsRevert() public {
        _route(0x12340000, 0x00);
        _assertCallReverts(
            other, hex"1234", abi.encodeWithSelector(Errors.UnknownSelector.selector, bytes4(0x12340000))
        );
        _assertCallReverts(
            other, hex"abcdef01", abi.encodeWithSelector(Errors.UnknownSelector.selector, bytes4(0xabcdef01))
        );
        assertFalse(account.isModuleInstalled(HANDLER, handler, hex"1234"));
    }

    function test_refusesEveryNativeSelector() public {
        string[] memory functions = _accountFunctions();
        assertGt(functions.length, 0);
        for (uint256 i; i < functions.length; ++i) {
            _assertReserved(functions[i]);
        }
    }

    function test_refusesCallbackSelectors() public {
        _assertReserved("onInstall(bytes)");
        _assertReserved("onUninstall(bytes)");
        _assertReserved("isModuleType(uint256)");
        _assertReserved("preCheck(address,uint256,bytes)");
        _assertReserved("postCheck(bytes)");
        _assertReserved("validateUserOp((address,uint256,bytes,bytes,bytes32,uint256,bytes32,bytes,bytes),bytes32)");
        _assertReserved("postOp(uint8,bytes,uint256,uint256)");
    }

    function test_refusesATakenSelector() public {
        _route(0x12345678, 0x00);
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.installModule, (HANDLER, _mock("MockHandler"), hex"1234567800")),
            abi.encodeWithSelector(Errors.SelectorTaken.selector, bytes4(0x12345678), handler)
        );
    }

    function test_refusesDelegateHandlersAndShortData() public {
        bytes memory malformed = abi.encodeWithSelector(Errors.MalformedHandlerData.selector);
        _assertCallReverts(owner, abi.encodeCall(Config.installModule, (HANDLER, handler, hex"12345678ff")), malformed);
        _assertCallReverts(owner, abi.encodeCall(Config.installModule, (HANDLER, handler, hex"12345678")), malformed);
        _assertCallReverts(owner, abi.encodeCall(Config.uninstallModule, (HANDLER, handler, hex"123456")), malformed);
    }

    function _route(bytes4 selector, bytes1 callType) private {
        _install(HANDLER, handler, bytes.concat(selector, callType));
    }

    function _assertReserved(string memory signature) private {
        bytes4 selector = bytes4(keccak256(bytes(signature)));
        _assertCallReverts(
            owner,
            abi.encodeCall(Config.installModule, (HANDLER, handler, bytes.concat(selector, hex"00"))),
            abi.encodeWithSelector(Errors.SelectorReserved.selector, selector)
        );
    }
}
