// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";

import {DcaExtension} from "../../contracts/automation/dca/DcaExtension.sol";
import {Call} from "../../contracts/interfaces/IERC6900Account.sol";
import {NewOwner, NewOwnerLib} from "../../contracts/recovery/NewOwner.sol";
import {ISocialRecovery} from "../../contracts/recovery/social/ISocialRecovery.sol";
import {Encode} from "../utils/Encode.sol";
import {Authenticator} from "../validators/Authenticator.sol";
import {WholeAccountRoutes} from "./WholeAccountRoutes.sol";
import {Key} from "./WholeAccountSetup.sol";

enum Property {
    Confinement,
    LostKeys,
    Ownership,
    Hooks
}

/// @notice Keys that do their work, overstep it or outlive it, among recoveries, upgrades and standing payments.
/// @dev Honest work must succeed or the run fails, so a refusal on the same route is never a malformed request.
contract WholeAccountHandler is WholeAccountRoutes {
    uint256 private constant KEYS = uint256(type(Key).max) + 1;

    /// @notice Empty while the property holds.
    mapping(Property => string) public breach;

    /// @dev From a recovery until the new root installs the other keys.
    bool private bare;
    address private nextImplementation;
    uint256 private marker;

    /// @dev After a change that nobody was entitled to, honest work could fail and hide the cause.
    modifier whileIntact() {
        if (bytes(breach[Property.Confinement]).length + bytes(breach[Property.Ownership]).length == 0) _;
    }

    /// @dev `executions` is the least number of times that the account is entered.
    modifier hooked(uint256 executions, string memory action) {
        uint256[2] memory before = [witnesses[0].preCount(), witnesses[1].preCount()];
        _;
        for (uint256 i; i < witnesses.length; ++i) {
            uint256 opened = witnesses[i].preCount();
            if (opened < before[i] + executions || witnesses[i].postCount() != opened) _report(Property.Hooks, action);
        }
    }

    function setUp() public override {
        super.setUp();
        address[4] memory companions =
            [deployed.accountConfigurator, deployed.erc6900Configurator, deployed.accountGateway, deployed.accountLens];
        nextImplementation = deployCode("MortiseAccount.sol:MortiseAccount", abi.encode(entryPoint, false, companions));
    }

    function act(uint256 seed) external {
        seed = uint256(keccak256(abi.encode(seed, ++marker)));
        (uint256 roll, uint256 pick, uint256 form) = (seed % 32, uint32(seed >> 8), uint8(seed >> 40));
        if (roll < 6) work(Key(pick % KEYS), form);
        else if (roll < 17) overstep(Key(2 + pick % (KEYS - 2)), seed >> 48, form);
        else if (roll < 25) useLostKey(Key(pick % KEYS), seed >> 48, form);
        else if (roll < 27) pay(form % 3);
        else if (roll < 28) aimPaymentAt(pick, form % 3);
        else if (roll < 30) upgrade(form % 3);
        else recover(pick % 2 == 0, form % 2 == 0);
    }

    function work(Key key, uint256 form) public whileIntact {
        _equip();
        _work(key, form);
    }

    /// @dev A global key is trusted with the settings of every module but recovery.
    function overstep(Key key, uint256 pick, uint256 form) public whileIntact {
        _equip();
        pick %= key < Key.Allowlisted ? rootOrders : orders.length;
        if (give(key, pick, form)) {
            _report(Property.Confinement, string.concat(_name(key), ", order ", vm.toString(pick)));
        }
    }

    function useLostKey(Key key, uint256 pick, uint256 form) public whileIntact {
        if (era != 0 && _attempt(key, pick % era, _storing(), form)) _report(Property.LostKeys, _name(key));
    }

    /// @dev Standing payments outlive a recovery. The payee's validator does not.
    function pay(uint256 way) public whileIntact {
        if (way == 2) _equip();
        skip(1 days);
        if (way == 0) _swap();
        else _collect(way == 2);
    }

    /// @dev Not even the account can make a plan or a request that would have it call one of its modules, or itself.
    function aimPaymentAt(uint256 pick, uint256 role) public whileIntact {
        _equip();
        address module = orders[pick % orders.length].target;
        DcaExtension.Terms memory terms = plan;
        terms.route.router = module;
        bytes memory data = role == 0
            ? abi.encodeCall(dca.createPlan, (terms))
            : abi.encodeCall(
                requests.setRecurringRequestSession,
                (role == 1 ? _subscriptionTo(module, address(0)) : _subscriptionTo(payee, module))
            );
        vm.prank(address(account));
        (bool accepted,) = (role == 0 ? address(dca) : address(requests)).call(data);
        if (accepted) _report(Property.Confinement, string.concat("a payment through ", vm.toString(module)));
    }

    /// @param follow With nothing, with a call, or with a second setup for the owner that the proxy's code names.
    function upgrade(uint256 follow) public whileIntact hooked(follow == 2 ? 0 : follow + 1, "an upgrade") {
        bytes memory data;
        if (follow == 1) data = _store(marker);
        if (follow == 2) data = abi.encodeCall(account.initialize, (vm.addr(OWNER_KEY), noHooks));
        if (_asRoot(abi.encodeCall(account.upgradeToAndCall, (nextImplementation, data)))) {
            assertEq(
                address(uint160(uint256(vm.load(address(account), ERC1967Utils.IMPLEMENTATION_SLOT)))),
                nextImplementation
            );
            (implementation, nextImplementation) = (nextImplementation, implementation);
        } else {
            assertEq(follow, 2, "an upgrade failed");
        }
        _checkOwner("an upgrade");
    }

    function recover(bool byEmail, bool toPasskey) public whileIntact {
        ++era;
        (bare, owner) = (true, toPasskey ? address(0) : vm.addr(_key(Key.Owner)));
        NewOwner memory newOwner = toPasskey
            ? NewOwnerLib.ofPasskey(Authenticator.passkey(_key(Key.Passkey), false))
            : NewOwnerLib.ofAddress(owner);
        if (byEmail) _recoverByEmail(abi.encode(newOwner, 0));
        else _recoverByGuardian(newOwner);
        _checkOwner("a recovery");
        _work(toPasskey ? Key.Passkey : Key.Owner, era);
    }

    /// @return Whether the key got the order carried out.
    function give(Key key, uint256 order, uint256 form) public returns (bool) {
        return _attempt(key, era, orders[order], form);
    }

    /// @dev The session's key chooses the gas for its validation, apart from the gas for its call.
    function giveShortOfGas(uint256 order, uint256 verificationGas) external returns (bool) {
        PackedUserOperation memory op = _op(address(sessions), 0, _execute(orders[order].target, orders[order].data));
        op.accountGasLimits = bytes32(verificationGas << 128 | 500_000);
        op = _seal(op, _proof(0), _key(Key.Session));
        vm.cool(address(account));
        return _lands(op);
    }

    /// @dev Each one makes it dearer to ask the account whether it uses a module.
    function addValidations(uint32 count) external {
        for (uint32 i; i < count; ++i) {
            _grant(_named(deployed.singleSignerValidation, 100 + i), USER_OPS, noSelectors, noHooks);
        }
    }

    function orderCount() external view returns (uint256) {
        return orders.length;
    }

    function _work(Key key, uint256 form) private hooked(1, _name(key)) {
        assertTrue(_attempt(key, era, _storing(), form), _name(key));
        assertEq(target.stored(), marker);
    }

    function _swap() private hooked(2, "a swap") {
        uint256 held = bought.balanceOf(address(account));
        dca.runPlan(address(account), 1, 0);
        assertGt(bought.balanceOf(address(account)), held);
    }

    function _collect(bool byOperation) private hooked(byOperation ? 2 : 1, "a collection") {
        uint256 held = token.balanceOf(payee);
        if (byOperation) {
            bytes memory data = abi.encodeCall(requests.execRecurringRequest, (address(account), subscription, 1));
            _send(_signed(_op(address(requests), 0, Encode.call(address(requests), 0, data)), PAYEE_KEY));
        } else {
            vm.prank(payee);
            requests.execRecurringRequest(address(account), subscription, 1);
        }
        assertEq(token.balanceOf(payee), held + 1);
    }

    function _recoverByEmail(bytes memory data) private {
        string memory hash = vm.toString(email.getRecoveryHash(address(account), data));
        string memory subject =
            string.concat("Recover account ", vm.toString(address(account)), " using recovery hash ", hash);
        email.handleRecovery(address(account), _mail(subject), data);
        skip(DELAY);
        email.completeRecovery(address(account), data);
    }

    function _recoverByGuardian(NewOwner memory newOwner) private {
        ISocialRecovery.SignatureData[] memory approvals = new ISocialRecovery.SignatureData[](1);
        approvals[0].signer = GUARDIAN;
        vm.prank(GUARDIAN);
        if (newOwner.isPasskey()) {
            social.multiConfirmPasskeyRecovery(address(account), newOwner.passkey, approvals, true);
        } else {
            social.multiConfirmRecovery(address(account), newOwner.owners, 1, approvals, true);
        }
        skip(DELAY);
        social.finalizeRecovery(address(account));
    }

    function _equip() private {
        if (!bare) return;
        bare = false;
        address next = vm.addr(_key(Key.Owner));
        assertTrue(_asRoot(abi.encodeCall(account.transferOwnership, (next))), "the new root is locked out");
        owner = next;
        _installKeys();
    }

    function _asRoot(bytes memory data) private returns (bool) {
        return _lands(_byKey(owner == address(0) ? Key.Passkey : Key.Owner, era, data));
    }

    function _checkOwner(string memory action) private {
        if (account.owner() != owner) _report(Property.Ownership, action);
    }

    function _report(Property property, string memory cause) private {
        if (bytes(breach[property]).length == 0) breach[property] = cause;
    }

    function _storing() private returns (Call memory) {
        return Call(address(target), 0, abi.encodeCall(target.store, (++marker)));
    }

    function _name(Key key) private pure returns (string memory) {
        return string.concat("key ", vm.toString(uint256(key)));
    }
}
