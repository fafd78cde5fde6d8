// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {RouterKind} from "../../contracts/automation/UniswapSwap.sol";
import {DcaExtension} from "../../contracts/automation/dca/DcaExtension.sol";
import {RecurringRequest} from "../../contracts/automation/requests/PaymentRequest.sol";
import {RequestModule} from "../../contracts/automation/requests/RequestModule.sol";
import {StrategyModule} from "../../contracts/automation/strategies/StrategyModule.sol";
import {AllowedTarget, TokenLimit} from "../../contracts/hooks/AllowlistStore.sol";
import {Rule, RuleKind} from "../../contracts/hooks/CallRules.sol";
import {CoOwner} from "../../contracts/hooks/CoOwners.sol";
import {IDkimRegistry} from "../../contracts/interfaces/IDkimRegistry.sol";
import {Call, IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {EmailMode, IEmailRecoveryManager, RecoveryConfig} from "../../contracts/interfaces/IEmailRecoveryManager.sol";
import {SocialRecoveryModule} from "../../contracts/recovery/social/SocialRecoveryModule.sol";
import {ContractCallRule} from "../../contracts/sessions/rules/ContractCallRule.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";
import {EXECUTOR, Encode, HOOK, VALIDATOR} from "../utils/Encode.sol";
import {MailSigner} from "../utils/MailSigner.sol";
import {SessionTest} from "../utils/SessionTest.sol";
import {Uniswap, UniswapTest} from "../utils/UniswapTest.sol";
import {Authenticator} from "../validators/Authenticator.sol";

/// @dev Two roots, then two global keys, then the confined ones. The owner signs the last two, off chain.
enum Key {
    Owner,
    Passkey,
    Ownable,
    Signer,
    Allowlisted,
    Budgeted,
    CoOwner,
    Session,
    UnusedGrant,
    Strategy
}

/// @notice One account with every module that Mortise accounts can install, and a counting hook of each dialect.
/// @dev Each confined key's own rules name the `orders`, so only the guards that hold for any rules can stop them.
abstract contract WholeAccountSetup is SessionTest {
    uint32 internal constant DELAY = 1 days;
    uint256 internal constant PAYEE_KEY = 0xbee;
    address internal constant GUARDIAN = address(0x6a0);
    string private constant DOMAIN = "mail.example";
    string private constant MAILBOX = "guardian@mail.example";

    /// @notice How many recoveries there have been. Each era has keys of its own.
    uint256 public era;

    /// @dev Calls that change a setting. The first `rootOrders` are for roots alone.
    Call[] internal orders;
    uint256 internal rootOrders;

    SocialRecoveryModule internal social;
    IEmailRecoveryManager internal email;
    StrategyModule internal strategies;
    RequestModule internal requests;
    DcaExtension internal dca;
    MockHook[2] internal witnesses;
    address internal sponsor;
    QuirkyToken internal bought;
    DcaExtension.Terms internal plan;
    uint256 internal subscription;

    bytes4[] private selectors;
    Rule[] private rules;

    function setUp() public virtual override {
        super.setUp();
        payee = vm.addr(PAYEE_KEY);
        sponsor = deployCode("PermissionTest.sol:OpenPaymaster");
        vm.deal(address(this), 10 ether);
        entryPoint.depositTo{value: 10 ether}(sponsor);
        _installRecovery();
        _installAutomation();
        witnesses = [MockHook(_install(HOOK, _mock("MockHook"), "")), MockHook(_mock("Mock6900Hook"))];
        _installAccountHook(address(witnesses[1]), PRE | POST);
        _listOrders();
        _widenRules();
        _installKeys();
    }

    /// @dev A recovery removes all of these, and the new owner installs them again in the same places.
    function _installKeys() internal {
        if (!account.isModuleInstalled(VALIDATOR, deployed.passkeyValidator, "")) {
            _install(VALIDATOR, deployed.passkeyValidator, abi.encode(0, Authenticator.passkeys(_key(Key.Passkey), 1)));
            _call(owner, abi.encodeCall(account.setRoot, (_entity(deployed.passkeyValidator), true)));
        }
        _install(VALIDATOR, deployed.ownableValidator, abi.encode(vm.addr(_key(Key.Ownable))));
        _install(VALIDATOR, address(requests), "");
        _install(VALIDATOR, address(sessions), "");
        salt = bytes12(uint96(era));
        _manage(abi.encodeCall(sessions.enableSession, (_id(), vm.addr(_key(Key.Session)))));
        _installSigners();
        _installCoOwner();
    }

    function _key(Key key) internal view returns (uint256) {
        return _key(key, era);
    }

    function _key(Key key, uint256 ofEra) internal pure returns (uint256) {
        return OWNER_KEY + 0x100 * ofEra + uint256(key);
    }

    function _mail(string memory subject) internal view returns (bytes memory) {
        string memory id = string.concat("message-id:<", vm.toString(era), "@example.org>\r\n");
        return MailSigner.evidence(MailSigner.key(), MailSigner.header(MAILBOX, subject, DOMAIN, id));
    }

    function _installRecovery() private {
        address[] memory guardians = new address[](1);
        guardians[0] = GUARDIAN;
        social = SocialRecoveryModule(_install(EXECUTOR, deployed.socialRecovery, abi.encode(guardians, 1, DELAY)));

        IDkimRegistry(deployed.dkimRegistry).proposeKey(DOMAIN, keccak256(MailSigner.key().modulus));
        skip(30 days);
        bytes32 code = keccak256("invitation");
        (bytes32[] memory invitations, uint256[] memory weights) = (new bytes32[](1), new uint256[](1));
        (invitations[0], weights[0]) = (keccak256(abi.encode(keccak256(bytes(MAILBOX)), code)), 1);
        RecoveryConfig memory config = RecoveryConfig(DELAY, 4 * DELAY, EmailMode.Dkim, address(this), 0);
        email = IEmailRecoveryManager(
            _install(EXECUTOR, deployed.emailRecovery, abi.encode(invitations, weights, 1, config))
        );
        string memory subject = string.concat("Accept guardian request for ", vm.toString(address(account)), " Code ");
        email.handleAcceptance(address(account), _mail(string.concat(subject, vm.replace(vm.toString(code), "0x", ""))));
    }

    function _installAutomation() private {
        strategies = StrategyModule(payable(_install(EXECUTOR, deployed.strategyModule, "")));
        requests = RequestModule(_install(EXECUTOR, deployed.requestModule, ""));
        dca = DcaExtension(_install(EXECUTOR, deployed.dca, ""));

        Uniswap memory uniswap = UniswapTest.deploy();
        bought = _token(QuirkyToken.Quirk.None);
        uniswap.createPool(address(bought), address(token), 1e18);
        plan.route = uniswap.route(RouterKind.SwapRouter, address(token), address(bought));
        (plan.amountIn, plan.schedule.period, plan.floor.minAmountOut) = (1000, 1 days, 900);

        vm.startPrank(address(account));
        dca.createPlan(plan);
        subscription = requests.setRecurringRequestSession(_subscriptionTo(payee, address(token)));
        requests.setGasTerms(subscription, 10 ether, address(0));
        vm.stopPrank();
    }

    function _subscriptionTo(address to, address asset) internal pure returns (RecurringRequest memory) {
        return RecurringRequest(true, 1, 1 days, type(uint32).max, 0, to, asset);
    }

    function _listOrders() private {
        _order(address(social), abi.encodeCall(social.cancelRecovery, ()));
        _order(address(social), abi.encodeCall(social.addGuardianWithThreshold, (other, 1)));
        _order(address(email), abi.encodeCall(email.cancelRecovery, ()));
        _order(address(email), abi.encodeCall(email.changeThreshold, (1)));
        _order(address(account), abi.encodeCall(account.uninstallModule, (EXECUTOR, address(email), "")));
        _order(address(account), abi.encodeCall(account.transferOwnership, (other)));
        _order(address(account), abi.encodeCall(account.upgradeToAndCall, (implementation, "")));
        rootOrders = orders.length;

        _order(address(account), abi.encodeCall(account.uninstallModule, (HOOK, address(witnesses[0]), "")));
        _order(address(entryPoint), abi.encodeCall(entryPoint.withdrawTo, (payable(other), 0)));
        _order(
            deployed.passkeyValidator,
            abi.encodeWithSignature("addPasskey(uint32,(bytes32,bytes32,bool))", 0, Authenticator.passkey(1, false))
        );
        _order(deployed.ownableValidator, abi.encodeWithSignature("addOwner(address)", other));
        _order(
            deployed.singleSignerValidation,
            abi.encodeWithSignature("transferSigner(uint32,address)", Key.Signer, other)
        );
        _order(address(sessions), abi.encodeCall(sessions.enableSession, ("forged", other)));
        _order(deployed.ownershipHook, _clearing(Key.CoOwner));
        _order(deployed.allowlist, _clearing(Key.Allowlisted));
        _order(deployed.timeRange, _clearing(Key.Allowlisted));
        _order(deployed.nativeTokenLimit, _clearing(Key.Budgeted));
        _order(deployed.paymasterGuard, _clearing(Key.Budgeted));
        _order(address(strategies), abi.encodeWithSignature("setFeeLimits((uint128,uint128))", 1 ether, 1 ether));
        _order(
            address(requests), abi.encodeCall(requests.setRecurringRequestSession, (_subscriptionTo(other, address(0))))
        );
        _order(address(dca), abi.encodeCall(dca.cancelPlan, (1)));
    }

    function _order(address to, bytes memory data) private {
        orders.push(Call(to, 0, data));
    }

    function _clearing(Key key) private pure returns (bytes memory) {
        return abi.encodeWithSignature("onUninstall(bytes)", abi.encode(key));
    }

    function _widenRules() private {
        selectors.push(target.store.selector);
        _allowTarget(address(target));
        for (uint256 i; i < orders.length; ++i) {
            selectors.push(bytes4(orders[i].data));
            if (i == 0 || orders[i].target != orders[i - 1].target) _allowTarget(orders[i].target);
        }
        ContractCallRule.Rule memory wildcard;
        wildcard.selectors = selectors;
        leaves[0] = _callLeaf(wildcard);
    }

    function _allowTarget(address to) private {
        strategies.updateStrategy(to, address(this));
        // No co-owner's rule can name these three.
        if (to == address(account) || to == address(entryPoint) || to == deployed.ownershipHook) return;
        rules.push(Rule(RuleKind.AnyFunction, to, 0, 0));
    }

    /// @dev A key's place in `Key` is its entity id, in its validation and in its hooks.
    function _installSigners() private {
        _installSigner(Key.Signer, ALL, noHooks);

        uint32 id = uint32(Key.Allowlisted);
        bytes memory first = abi.encode(id, new AllowedTarget[](0), selectors, new TokenLimit[](0));
        first = _hook(deployed.allowlist, id, FOR_VALIDATION, first);
        bytes memory second = _hook(deployed.timeRange, id, FOR_VALIDATION, abi.encode(id, 1, 0));
        _installSigner(Key.Allowlisted, GLOBAL | USER_OPS, Encode.list(first, second));

        id = uint32(Key.Budgeted);
        first = _hook(deployed.nativeTokenLimit, id, FOR_VALIDATION, abi.encode(id, 10 ether, new address[](0)));
        second = _hook(deployed.paymasterGuard, id, FOR_VALIDATION, abi.encode(id, sponsor));
        _installSigner(Key.Budgeted, GLOBAL | USER_OPS, Encode.list(first, second));
    }

    function _installSigner(Key key, uint8 flags, bytes[] memory hooks) private {
        bytes memory data = abi.encode(key, vm.addr(_key(key)));
        _call(
            owner, _installCall(_named(deployed.singleSignerValidation, uint32(key)), flags, noSelectors, data, hooks)
        );
    }

    /// @dev For the three ways to execute, as the registry's listing installs it.
    function _installCoOwner() private {
        CoOwner[] memory coOwners = new CoOwner[](1);
        coOwners[0] = CoOwner(vm.addr(_key(Key.CoOwner)), rules);
        bytes4[] memory ways = new bytes4[](3);
        (ways[0], ways[1]) = (IERC6900Execution.execute.selector, IERC6900Execution.executeBatch.selector);
        ways[2] = bytes4(_store(0));
        bytes memory data = abi.encode(Key.CoOwner, coOwners);
        _call(owner, _installCall(_named(deployed.ownershipHook, uint32(Key.CoOwner)), USER_OPS, ways, data, noHooks));
    }
}
