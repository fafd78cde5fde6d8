// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {EXECUTOR, HOOK, VALIDATOR} from "../utils/Encode.sol";

contract ViewsTest is AccountTest {
    function test_describesItself() public view {
        assertEq(account.accountId(), "mortise.account.1.0.0");
        (bytes1 fields, string memory name, string memory version, uint256 chainId, address verifier,,) =
            account.eip712Domain();
        assertEq(
            abi.encode(fields, name, version, chainId, verifier),
            abi.encode(bytes1(0x0f), "Mortise", "1", block.chainid, account)
        );
    }

    function test_supportsItsInterfacesAndNoOthers() public view {
        bytes4[4] memory wellKnown = [bytes4(0x01ffc9a7), 0x150b7a02, 0x4e2312e0, 0x1626ba7e];
        for (uint256 i; i < wellKnown.length; ++i) {
            assertTrue(account.supportsInterface{gas: 30_000}(wellKnown[i]));
        }
        assertFalse(account.supportsInterface{gas: 30_000}(0xffffffff));
    }

    function testFuzz_supportsFourModuleTypes(uint8 moduleType) public {
        bool expected = moduleType >= 1 && moduleType <= 4;
        assertEq(account.supportsModule(moduleType), expected);
        if (expected) return;
        bytes memory refusal = abi.encodeWithSelector(Errors.UnsupportedModuleType.selector, moduleType);
        _assertCallReverts(
            owner, abi.encodeCall(Config.installModule, (moduleType, deployed.ownableValidator, "")), refusal
        );
    }

    function testFuzz_pagesCoverEachModuleOnce(uint8 count, uint8 size, bool executors) public {
        address[] memory modules = new address[](count % 7);
        for (uint256 i; i < modules.length; ++i) {
            modules[i] = executors
                ? _install(EXECUTOR, _mock("MockExecutor"), "")
                : _install(VALIDATOR, _mock("MockValidator"), "");
        }
        uint256 seen;
        address cursor = address(1);
        do {
            address[] memory page;
            (page, cursor) =
                (executors ? account.getExecutorsPaginated : account.getValidatorsPaginated)(cursor, size % 4 + 1);
            assertLe(page.length, size % 4 + 1);
            for (uint256 i; i < page.length; ++i) {
                assertEq(page[i], modules[seen++]);
            }
        } while (cursor != address(1));
        assertEq(seen, modules.length);
    }

    function test_refusesAnUnknownCursorOrEmptyPage() public {
        vm.expectRevert(abi.encodeWithSelector(Errors.InvalidPage.selector, other, 1));
        account.getValidatorsPaginated(other, 1);
        vm.expectRevert(abi.encodeWithSelector(Errors.InvalidPage.selector, address(1), 0));
        account.getValidatorsPaginated(address(1), 0);
    }

    function test_activeHookIsTheFirst() public {
        assertEq(account.getActiveHook(), address(0));
        address first = _install(HOOK, _mock("MockHook"), "");
        _install(HOOK, _mock("MockHook"), "");
        assertEq(account.getActiveHook(), first);
    }
}
