// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {BATCH, DELEGATE, EXECUTOR, Encode, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";

/// @notice Has random actors attempt random changes, and keeps its own record of who may do what.
/// @dev Each attempt must succeed exactly when the record says so, which catches both a gained and a lost right.
contract AuthorityHandler is AccountTest {
    enum Need {
        Global,
        Delegatecall,
        Root
    }

    struct Rights {
        bool installed;
        bool root;
        bool delegatecall;
    }

    uint256 private constant EACH = 2;

    /// @dev Validators, then executors, then hooks.
    address[3 * EACH] public modules;
    mapping(address module => Rights) public rights;
    uint256 public ownerKey = OWNER_KEY;

    function setUp() public override {
        super.setUp();
        string[3] memory mocks = ["MockValidator", "MockExecutor", "MockHook"];
        for (uint256 i; i < modules.length; ++i) {
            modules[i] = _mock(mocks[i / EACH]);
        }
    }

    function install(uint256 actor, uint256 pick) external {
        (uint256 moduleType, address module) = _pick(pick);
        bytes memory data = abi.encodeCall(Config.installModule, (moduleType, module, ""));
        Need need = moduleType == HOOK ? Need.Root : Need.Global;
        if (_attempt(actor, data, need, !rights[module].installed)) rights[module].installed = true;
    }

    function uninstall(uint256 actor, uint256 pick, bool force) external {
        (uint256 moduleType, address module) = _pick(pick);
        bytes4 selector = force ? Config.forceUninstallModule.selector : Config.uninstallModule.selector;
        bool possible = rights[module].installed && !rights[module].root && !(force && moduleType == HOOK);
        if (_attempt(actor, abi.encodeWithSelector(selector, moduleType, module, ""), Need.Global, possible)) {
            delete rights[module];
        }
    }

    function setRoot(uint256 actor, uint256 pick, bool isRoot) external {
        address module = modules[pick % EACH];
        bool possible = rights[module].installed && (isRoot || !rights[module].root || rootCount() > 1);
        if (_attempt(actor, abi.encodeCall(Config.setRoot, (_entity(module), isRoot)), Need.Root, possible)) {
            rights[module].root = isRoot;
        }
    }

    function allowDelegatecall(uint256 actor, uint256 pick, bool allowed) external {
        address module = modules[EACH + pick % EACH];
        bytes memory data = abi.encodeCall(Config.setDelegatecallAllowed, (module, allowed));
        if (_attempt(actor, data, Need.Root, rights[module].installed)) rights[module].delegatecall = allowed;
    }

    function changeOwner(uint256 actor, uint256 pick) external {
        uint256 key = [0, OWNER_KEY, OTHER_KEY][pick % 3];
        bytes memory data = key == 0
            ? abi.encodeCall(Config.disableOwner, ())
            : abi.encodeCall(Config.transferOwnership, (vm.addr(key)));
        if (_attempt(actor, data, Need.Root, key != 0 || rootCount() > (ownerKey == 0 ? 0 : 1))) ownerKey = key;
    }

    function spend(uint256 actor, bool byDelegatecall) external {
        bytes memory delegated = Encode.execute(DELEGATE, abi.encodePacked(target, target.announce.selector));
        _attempt(actor, byDelegatecall ? delegated : _store(1), byDelegatecall ? Need.Delegatecall : Need.Global, true);
    }

    function assertTablesMatchTheRecord() external view {
        assertEq(account.owner(), ownerKey == 0 ? address(0) : vm.addr(ownerKey));
        uint256 installed;
        for (uint256 i; i < modules.length; ++i) {
            (uint256 moduleType, address module) = _pick(i);
            assertEq(account.isModuleInstalled(moduleType, module, ""), rights[module].installed);
            if (rights[module].installed) ++installed;
            if (moduleType == HOOK) assertEq(MockHook(module).preCount(), MockHook(module).postCount());
        }
        uint256 listed = account.getConfiguration().validations.length + account.getConfiguration().executors.length
            + account.getConfiguration().hooks.length;
        assertEq(listed, installed);
    }

    function assertARootStillWorks() external {
        bytes memory data = abi.encodeCall(Config.upgradeToAndCall, (implementation, ""));
        bool worked = ownerKey != 0 && _tryOperation(_signed(_op(address(0), 0, data), ownerKey));
        for (uint256 i; i < EACH; ++i) {
            worked = worked || _tryOperation(_op(modules[i], 0, data));
        }
        assertTrue(worked);
    }

    function rootCount() public view returns (uint256 count) {
        count = ownerKey == 0 ? 0 : 1;
        for (uint256 i; i < EACH; ++i) {
            if (rights[modules[i]].root) ++count;
        }
    }

    /// @param seed Chooses the actor, its route, and whether the call hides in a batch.
    /// @param possible Whether the change could succeed for someone with the right.
    function _attempt(uint256 seed, bytes memory data, Need need, bool possible) private returns (bool succeeded) {
        seed = uint256(keccak256(abi.encode(seed, data)));
        if (seed & 1 != 0) data = Encode.execute(BATCH, Encode.batch(other, "", address(account), data));
        uint256 actor = (seed >> 8) % (4 + 2 * EACH);
        bool entitled;
        if (actor < 4) {
            uint256 key = actor < 2 ? OWNER_KEY : OTHER_KEY;
            entitled = key == ownerKey;
            succeeded =
                actor % 2 == 0 ? _tryDirect(vm.addr(key), data) : _tryOperation(_signed(_op(address(0), 0, data), key));
        } else {
            address module = modules[actor - 4];
            Rights memory has = rights[module];
            entitled =
                has.installed && (has.root || need == Need.Global || (need == Need.Delegatecall && has.delegatecall));
            succeeded = actor - 4 < EACH
                ? _tryOperation(_op(module, 0, data))
                : _tryDirect(
                    module,
                    abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(address(account), 0, data)))
                );
        }
        assertEq(succeeded, entitled && possible);
    }

    function _tryDirect(address caller, bytes memory data) private returns (bool succeeded) {
        vm.prank(caller);
        (succeeded,) = address(account).call(data);
    }

    function _tryOperation(PackedUserOperation memory op) private returns (bool) {
        try this.outcome(op) returns (bool succeeded) {
            return succeeded;
        } catch {
            return false;
        }
    }

    function outcome(PackedUserOperation memory op) external returns (bool succeeded) {
        (succeeded,) = _outcome(op);
    }

    function _pick(uint256 pick) private view returns (uint256 moduleType, address module) {
        pick %= modules.length;
        return ([VALIDATOR, EXECUTOR, HOOK][pick / EACH], modules[pick]);
    }
}
