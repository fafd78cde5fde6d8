// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Allowlist} from "../../contracts/hooks/Allowlist.sol";
import {AllowedTarget, AllowlistStore, TokenLimit} from "../../contracts/hooks/AllowlistStore.sol";
import {HookHalves} from "../../contracts/hooks/HookHalves.sol";
import {TokenTallyLib} from "../../contracts/hooks/TokenTally.sol";
import {Call, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {AbiSlice} from "../../contracts/libraries/AbiSlice.sol";
import {ProtectedTargets} from "../../contracts/libraries/ProtectedTargets.sol";
import {Target} from "../mocks/Counterparts.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";
import {Encode} from "../utils/Encode.sol";
import {PermissionTest} from "./PermissionTest.sol";

contract TokenPuller {
    function pull(QuirkyToken token, uint256 amount) external {
        token.transferFrom(msg.sender, address(this), amount);
    }
}

/// @notice The list has `target.store`, anything on the spender, `announce` anywhere, and 250 tokens at 100 a day.
contract AllowlistTest is PermissionTest {
    uint48 private constant START = 1_800_000_000 - 1 hours;
    uint256 private constant SUPPLY = 10_000;
    address private constant PAYEE = address(0xfee);

    QuirkyToken private token;
    address private spender;
    AllowedTarget[] private targets;
    bytes4[] private onAnyTarget;
    TokenLimit[] private limits;

    function setUp() public override {
        super.setUp();
        hook = deployed.allowlist;
        spender = address(new TokenPuller());
        targets.push(AllowedTarget(address(target), _selectors(Target.store.selector)));
        targets.push(AllowedTarget(spender, noSelectors));
        onAnyTarget.push(Target.announce.selector);
        limits.push(TokenLimit(address(0), 250, 100, 1 days, START, new address[](0)));
        limits[0].spenders.push(spender);
        _useToken(QuirkyToken.Quirk.None);
        _confine(Encode.list(_hook(hook, ENTITY, FOR_VALIDATION, _settings()), _hook(hook, ENTITY, PRE | POST, "")));
    }

    function testFuzz_allowsOnlyWhatIsListed(uint8 path, uint8 form, bytes4 selector) public {
        vm.assume(selector != Target.store.selector && selector != Target.announce.selector);
        Call memory listed = Call(address(target), 1, abi.encodeCall(Target.store, (1)));
        Call memory anywhere = Call(PAYEE, 0, abi.encodeCall(Target.announce, ()));
        _allow(_path(path), _batch(form, listed, anywhere));
        assertEq(address(target).balance, 1);

        Call memory unlisted = Call(address(target), 0, abi.encodePacked(selector));
        _refuse(_path(path), _batch(form, listed, unlisted), _notListed(address(target), selector));
        _refuse(_path(path), _execute(PAYEE, listed.data), _notListed(PAYEE, Target.store.selector));
    }

    function test_ethGoesOnlyToNamedTargets() public {
        _refuseEverywhere(Encode.call(PAYEE, 1, ""), _notListed(PAYEE, 0));
        bytes memory announce = abi.encodeCall(Target.announce, ());
        _refuseEverywhere(Encode.call(PAYEE, 1, announce), _notListed(PAYEE, Target.announce.selector));

        targets.push(AllowedTarget(PAYEE, noSelectors));
        _reconfigure(_settings());
        _allow(Path.Direct, Encode.call(PAYEE, 1, ""));
        assertEq(PAYEE.balance, 1);
    }

    function test_emptyBatchAuthorisesNothing() public {
        bytes memory empty = abi.encodeCall(IERC6900Execution.executeBatch, (new Call[](0)));
        _refuseEverywhere(empty, abi.encodePacked(Allowlist.NothingToAuthorize.selector));
    }

    function test_cannotBeEscaped() public {
        _assertNoWayRound(Target.announce.selector);
        _assertRefusesSignatures();
    }

    function test_limitedTokenIgnoresEveryOtherEntry() public {
        targets.push(AllowedTarget(address(token), noSelectors));
        onAnyTarget.push(token.increaseAllowance.selector);
        _reconfigure(_settings());

        bytes memory increase = abi.encodeCall(token.increaseAllowance, (spender, 1));
        _refuseEverywhere(_execute(address(token), increase), _uncountable(bytes4(increase)));
        _refuseEverywhere(Encode.call(address(token), 1, _transfer(1).data), _uncountable(token.transfer.selector));
        _refuseEverywhere(
            _execute(address(token), abi.encodeCall(token.approve, (PAYEE, 1))),
            abi.encodeWithSelector(Allowlist.SpenderNotAllowed.selector, PAYEE)
        );
        _refuseEverywhere(
            _execute(address(token), abi.encodeWithSelector(token.transfer.selector, PAYEE)),
            abi.encodePacked(AbiSlice.MalformedCalldata.selector)
        );
        _refuseAtExecution(Path.Direct, _one(_transfer(101)), _exceeded(101, 100));
    }

    function testFuzz_transfersAndApprovalsAddUpInABatch(uint8 path, uint8 form, uint256 sent) public {
        sent = bound(sent, 0, 100);
        _refuseAtExecution(_path(path), _batch(form, _transfer(sent), _approve(101 - sent)), _exceeded(101, 100));
        _allow(_path(path), _batch(form, _transfer(sent), _approve(100 - sent)));
        assertEq(token.balanceOf(PAYEE), sent);
        assertEq(_left(), 0);
    }

    function test_addsUpAcrossABundle() public {
        entryPoint.handleOps(_bundle(_one(_transfer(60))), bundler);
        assertEq(token.balanceOf(PAYEE), 60);
        assertEq(_left(), 40);
    }

    function test_periodRenewsOnItsBoundaryUntilTheTotalIsSpent() public {
        _allow(Path.Erc6900Op, _one(_transfer(100)));
        vm.warp(START + 1 days - 1);
        _refuseAtExecution(Path.Erc6900Op, _one(_transfer(1)), _exceeded(1, 0));
        vm.warp(START + 1 days);
        _allow(Path.Erc7579Op, _one(_transfer(100)));
        vm.warp(START + 9 days);
        _refuseAtExecution(Path.Runtime, _one(_transfer(51)), _exceeded(51, 50));
    }

    function test_totalWithoutAPeriodNeverRenews() public {
        (limits[0].perPeriod, limits[0].period) = (0, 0);
        _reconfigure(_settings());
        _allow(Path.Direct, _one(_transfer(200)));
        skip(365 days);
        _refuseAtExecution(Path.Direct, _one(_transfer(51)), _exceeded(51, 50));
    }

    function test_chargesEveryQuirkyTokenAtWhatLeft() public {
        for (uint256 i; i <= uint256(type(QuirkyToken.Quirk).max); ++i) {
            _useToken(QuirkyToken.Quirk(i));
            _reconfigure(_settings());
            _allow(_path(i), _one(_transfer(50)));
            assertEq(100 - _left(), SUPPLY - token.balanceOf(address(account)));
        }
    }

    function test_feeOnTopIsChargedOrRefused() public {
        _useToken(QuirkyToken.Quirk.FeeOnTop);
        _reconfigure(_settings());
        _refuseAtExecution(Path.Erc6900Op, _one(_transfer(100)), _exceeded(10, 0));
        _allow(Path.Erc6900Op, _batch(0, _transfer(50), _approve(20)));
        assertEq(_left(), 25);
    }

    function test_approvalThatIsUsedAtOnceCountsOnce() public {
        _allow(Path.Erc6900Op, _batch(0, _approve(60), _pull(60)));
        assertEq(_left(), 40);
    }

    function test_countsWhatATargetTakesUnderAnOlderApproval() public {
        _call(owner, _one(_approve(SUPPLY)));
        _refuseAtExecution(Path.Erc6900Op, _one(_pull(101)), _exceeded(101, 100));
    }

    function test_refusesATokenThatCannotBeMeasured() public {
        limits[0].token = PAYEE;
        _reconfigure(_settings());
        _refuse(Path.Direct, _store(1), abi.encodeWithSelector(TokenTallyLib.TokenUnreadable.selector, PAYEE));

        limits[0].token = address(token);
        _reconfigure(_settings());
        vm.mockCallRevert(address(token), token.balanceOf.selector, abi.encode(SUPPLY));
        _refuse(Path.Direct, _store(1), abi.encodeWithSelector(TokenTallyLib.TokenUnreadable.selector, token));
    }

    function test_tokenLimitsRefuseToRunWithoutTheWholeExecutionHook() public {
        erc6900 = _named(erc6900.module(), 2);
        _grant(erc6900, ALL, noSelectors, Encode.list(_hook(hook, ENTITY, FOR_VALIDATION, _settings())));
        bytes memory reason = abi.encodeWithSelector(HookHalves.ExecutionHookMissing.selector, ENTITY);
        _refuseEverywhere(_one(_transfer(1)), reason);

        _grant(erc6900, ALL, noSelectors, Encode.list(_hook(hook, ENTITY, PRE, _settings())));
        _refuseEverywhere(_one(_transfer(1)), reason);

        limits.pop();
        _reconfigure(_settings());
        _allow(Path.Erc6900Op, _store(1));
    }

    function test_tokenLimitsRefuseToRunWithOnlyTheLaterHalf() public {
        bytes[] memory hooks =
            Encode.list(_hook(hook, ENTITY, FOR_VALIDATION, _settings()), _hook(hook, ENTITY, POST, ""));
        _grant(_named(erc6900.module(), 2), ALL, noSelectors, hooks);
        _refuseEverywhere(_one(_transfer(1)), abi.encodeWithSelector(HookHalves.ExecutionHookMissing.selector, ENTITY));
    }

    function test_executionHookAloneStillChecksTheCalls() public {
        erc6900 = _named(erc6900.module(), 2);
        _grant(erc6900, ALL, noSelectors, Encode.list(_hook(hook, ENTITY, PRE | POST, _settings())));
        _refuseAtExecution(Path.Runtime, Encode.call(PAYEE, 1, ""), _notListed(PAYEE, 0));
    }

    function test_reinstallRevivesNothing() public {
        _allow(Path.Direct, _one(_transfer(60)));
        delete targets;
        delete onAnyTarget;
        limits[0].spenders.pop();
        _reconfigure(_settings());

        assertEq(_left(), 100);
        _refuseEverywhere(_store(1), _notListed(address(target), Target.store.selector));
        _refuseEverywhere(_one(_pull(1)), _notListed(spender, TokenPuller.pull.selector));
        _refuseEverywhere(
            _execute(PAYEE, abi.encodeCall(Target.announce, ())), _notListed(PAYEE, Target.announce.selector)
        );
        _refuseEverywhere(_one(_approve(1)), abi.encodeWithSelector(Allowlist.SpenderNotAllowed.selector, spender));
    }

    function test_usageIsApartForEachAccountAndEntity() public {
        vm.prank(other);
        Allowlist(hook).onInstall(_settings());
        _reconfigure(abi.encode(ENTITY + 1, targets, onAnyTarget, limits));
        _allow(Path.Direct, _one(_transfer(60)));
        assertEq(Allowlist(hook).getRemaining(other, ENTITY, address(token)), 100);
        assertEq(Allowlist(hook).getRemaining(address(account), ENTITY + 1, address(token)), 100);
    }

    function test_refusesBadSettingsAndKeepsTheOldOnes() public {
        _assertBadInstall(hex"07", abi.encodePacked(AbiSlice.MalformedCalldata.selector));
        _assertBadInstall(
            abi.encode(2 ** 32 + uint256(ENTITY), targets, onAnyTarget, limits),
            abi.encodePacked(AbiSlice.MalformedCalldata.selector)
        );
        _assertBadInstall(
            abi.encode(ENTITY, targets, onAnyTarget, new TokenLimit[](17)),
            abi.encodeWithSelector(AllowlistStore.TooManyTokens.selector, 17, 16)
        );
        limits.push(limits[0]);
        _assertBadInstall(_settings(), abi.encodeWithSelector(AllowlistStore.DuplicateToken.selector, token));
        limits[0].period = 0;
        _assertBadInstall(_settings(), abi.encodeWithSelector(AllowlistStore.IncompletePeriod.selector, token));
        limits[0].token = hook;
        _assertBadInstall(_settings(), abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, hook));
        targets[0].target = address(0);
        _assertBadInstall(_settings(), abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, 0));
        targets[0].target = address(account);
        _assertBadInstall(_settings(), abi.encodeWithSelector(ProtectedTargets.ProtectedTarget.selector, account));
        assertEq(_left(), 100);
    }

    function test_entityWithNoSettingsRefuses() public {
        _assertClearedEntityRefuses();
    }

    function _useToken(QuirkyToken.Quirk quirk) private {
        token = QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(quirk)));
        token.mint(address(account), SUPPLY);
        limits[0].token = address(token);
    }

    function _settings() private view returns (bytes memory) {
        return abi.encode(ENTITY, targets, onAnyTarget, limits);
    }

    function _left() private view returns (uint256) {
        return Allowlist(hook).getRemaining(address(account), ENTITY, address(token));
    }

    function _transfer(uint256 amount) private view returns (Call memory) {
        return Call(address(token), 0, abi.encodeCall(token.transfer, (PAYEE, amount)));
    }

    function _approve(uint256 amount) private view returns (Call memory) {
        return Call(address(token), 0, abi.encodeCall(token.approve, (spender, amount)));
    }

    function _pull(uint256 amount) private view returns (Call memory) {
        return Call(spender, 0, abi.encodeCall(TokenPuller.pull, (token, amount)));
    }

    function _exceeded(uint256 amount, uint256 left) private view returns (bytes memory) {
        return abi.encodeWithSelector(AllowlistStore.TokenLimitExceeded.selector, token, amount, left);
    }

    function _one(Call memory call) private pure returns (bytes memory) {
        return Encode.call(call.target, call.value, call.data);
    }

    function _notListed(address to, bytes4 selector) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Allowlist.NotOnAllowlist.selector, to, selector);
    }

    function _uncountable(bytes4 selector) private pure returns (bytes memory) {
        return abi.encodeWithSelector(Allowlist.NotATransferOrApproval.selector, selector);
    }
}
