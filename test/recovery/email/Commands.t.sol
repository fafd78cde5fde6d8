// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Test} from "forge-std/Test.sol";

import {IEmailRecoveryCommandHandler as IHandler} from "../../../contracts/interfaces/IEmailRecoveryCommandHandler.sol";
import {IEmailRecoveryManager} from "../../../contracts/interfaces/IEmailRecoveryManager.sol";
import {CommandTemplates} from "../../../contracts/recovery/email/CommandTemplates.sol";
import {
    AccountHidingRecoveryCommandHandler as HidingHandler
} from "../../../contracts/recovery/email/handlers/AccountHidingRecoveryCommandHandler.sol";
import {CommandHandler} from "../../../contracts/recovery/email/handlers/CommandHandler.sol";
import {MortiseDeployment} from "../../../script/MortiseDeployment.sol";
import {Encode} from "../../utils/Encode.sol";

contract EmailCommandsTest is Test, MortiseDeployment {
    address private constant ACCOUNT = address(0xabcdef);
    string private constant ACCEPT = "Accept guardian request for ";

    Contracts private deployed;
    IEmailRecoveryManager private universal;
    IEmailRecoveryManager private hiding;

    function setUp() public {
        deployed = _deployAll();
        universal = IEmailRecoveryManager(deployed.emailRecovery);
        hiding = IEmailRecoveryManager(deployed.accountHidingEmailRecovery);
    }

    function test_templates() public view {
        _assertTemplates(
            deployed.emailCommandHandler, "{ethAddr}", "Recover account {ethAddr} using recovery hash {string}"
        );
        _assertTemplates(
            deployed.accountHidingCommandHandler, "{string}", "Recover account {string} using recovery hash {string}"
        );
        _assertTemplates(
            deployed.safeCommandHandler,
            "{ethAddr}",
            "Recover account {ethAddr} from old owner {ethAddr} to new owner {ethAddr} using recovery hash {string}"
        );
    }

    function testFuzz_readsHexInAnyCase(address account, bytes32 hash, uint256 cases) public view {
        (string memory name, string memory word) = (_mix(vm.toString(account), cases), _mix(vm.toString(hash), cases));
        (uint256 index, bytes[] memory params) =
            universal.parseRecoveryCommand(string.concat("Recover account ", name, " using recovery hash ", word));
        assertEq(params, Encode.list(abi.encode(account), abi.encode(word)));

        IHandler handler = IHandler(deployed.emailCommandHandler);
        assertEq(handler.extractRecoveredAccountFromRecoveryCommand(params, index), account);
        assertEq(handler.validateRecoveryCommand(index, params), account);
        assertEq(handler.parseRecoveryDataHash(index, params), hash);
    }

    function test_onlyTheTwentyTwoHexDigitsAreDigits() public view {
        bytes memory command = bytes(string.concat(ACCEPT, vm.toString(ACCOUNT)));
        bytes memory taken;
        for (uint256 char; char < 256; ++char) {
            command[command.length - 1] = bytes1(uint8(char));
            try universal.parseAcceptanceCommand(string(command)) {
                taken = abi.encodePacked(taken, uint8(char));
            } catch {}
        }
        assertEq(string(taken), "0123456789ABCDEFabcdef");
    }

    function testFuzz_noByteOfTheWordingCanChange(uint256 place, uint8 flip) public {
        bytes memory command = bytes(string.concat(ACCEPT, vm.toString(ACCOUNT)));
        command[place % (bytes(ACCEPT).length + 2)] ^= bytes1(uint8(bound(flip, 1, 255)));
        _assertUnknown(universal, string(command));
    }

    function testFuzz_noByteCanBeAddedOrDropped(uint256 place, bytes1 char) public {
        bytes memory command = bytes(string.concat(ACCEPT, vm.toString(ACCOUNT)));
        (bytes memory longer, bytes memory shorter) = ("", "");
        for (uint256 i; i <= command.length; ++i) {
            if (i == place % (command.length + 1)) longer = bytes.concat(longer, char);
            if (i == command.length) break;
            longer = bytes.concat(longer, command[i]);
            if (i != place % command.length) shorter = bytes.concat(shorter, command[i]);
        }
        _assertUnknown(universal, string(longer));
        _assertUnknown(universal, string(shorter));
    }

    function test_aStringIsExactlyOneWord() public {
        (, bytes[] memory params) = hiding.parseAcceptanceCommand(string.concat(ACCEPT, "x"));
        assertEq(params, Encode.list(abi.encode("x")));
        string[4] memory endings = ["", " x", "x ", "x y"];
        for (uint256 i; i < endings.length; ++i) {
            _assertUnknown(hiding, string.concat(ACCEPT, endings[i]));
        }
        _assertUnknown(hiding, "");
        _assertUnknown(universal, string.concat(ACCEPT, "{ethAddr}"));
    }

    function test_aHashIsSixtyFourHexDigits() public {
        string memory zeros = vm.toString(bytes32(0));
        string[5] memory words = [
            "0x00",
            string.concat(zeros, "0"),
            vm.replace(zeros, "0x", ""),
            vm.replace(zeros, "0x", "0X"),
            vm.replace(zeros, "0x0", "0xg")
        ];
        for (uint256 i; i < words.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(CommandHandler.MalformedHash.selector, words[i]));
            IHandler(deployed.emailCommandHandler)
                .validateRecoveryCommand(0, Encode.list(abi.encode(ACCOUNT), abi.encode(words[i])));
        }
    }

    function test_handlersRefuseAnotherTemplateOrCountOfBlanks() public {
        address[3] memory handlers =
            [deployed.emailCommandHandler, deployed.accountHidingCommandHandler, deployed.safeCommandHandler];
        bytes[] memory one = Encode.list(abi.encode(ACCOUNT));
        for (uint256 i; i < handlers.length; ++i) {
            vm.expectRevert(abi.encodeWithSelector(CommandHandler.InvalidTemplateIndex.selector, 1));
            IHandler(handlers[i]).validateAcceptanceCommand(1, one);
            vm.expectRevert(abi.encodeWithSelector(CommandHandler.InvalidCommandParams.selector, 1, i == 2 ? 4 : 2));
            IHandler(handlers[i]).validateRecoveryCommand(0, one);
            vm.expectRevert(abi.encodeWithSelector(CommandHandler.InvalidCommandParams.selector, 1, i == 2 ? 4 : 2));
            IHandler(handlers[i]).extractRecoveredAccountFromRecoveryCommand(one, 0);
        }
    }

    function testFuzz_anAccountHashMustBeStoredAndPointsAtOneAccount(address account, address another) public {
        vm.assume(account != address(0) && another != account);
        HidingHandler handler = HidingHandler(deployed.accountHidingCommandHandler);
        bytes32 hash = keccak256(abi.encodePacked(account));
        bytes[] memory params = Encode.list(abi.encode(vm.toString(hash)));
        vm.prank(account);
        handler.storeAccountHash(another);
        vm.expectRevert(abi.encodeWithSelector(HidingHandler.AccountHashNotStored.selector, hash));
        handler.validateAcceptanceCommand(0, params);

        handler.storeAccountHash(account);
        vm.prank(another);
        handler.storeAccountHash(account);
        assertEq(handler.validateAcceptanceCommand(0, params), account);
    }

    function _assertUnknown(IEmailRecoveryManager manager, string memory command) private {
        vm.expectRevert(abi.encodeWithSelector(CommandTemplates.UnknownCommand.selector, command));
        manager.parseAcceptanceCommand(command);
    }

    function _assertTemplates(address handler, string memory blank, string memory recovery) private pure {
        string[][] memory expected = new string[][](1);
        expected[0] = vm.split(string.concat(ACCEPT, blank), " ");
        assertEq(abi.encode(IHandler(handler).acceptanceCommandTemplates()), abi.encode(expected));
        expected[0] = vm.split(recovery, " ");
        assertEq(abi.encode(IHandler(handler).recoveryCommandTemplates()), abi.encode(expected));
    }

    /// @dev Each bit of `cases` picks the case of one digit.
    function _mix(string memory word, uint256 cases) private pure returns (string memory) {
        (bytes memory mixed, bytes memory upper) = (bytes(vm.toLowercase(word)), bytes(vm.toUppercase(word)));
        for (uint256 i = 2; i < mixed.length; ++i) {
            if (cases >> i & 1 == 1) mixed[i] = upper[i];
        }
        return string(mixed);
    }
}
