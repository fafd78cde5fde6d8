// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {AccountConfiguration} from "../../contracts/interfaces/IAccountViews.sol";
import {IERC6900Execution} from "../../contracts/interfaces/IERC6900Account.sol";
import {ModuleEntity} from "../../contracts/libraries/ModuleEntity.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {BATCH, DELEGATE, EXECUTOR, Encode, HOOK, SINGLE, VALIDATOR} from "../utils/Encode.sol";
import {Erc6900Test} from "../utils/Erc6900Test.sol";

/// @notice Has random actors attempt random changes in both dialects, and keeps its own record of who may do what.
/// @dev Each attempt must succeed exactly when the record says so, which catches both a gained and a lost right.
contract AuthorityHandler is Erc6900Test {
    enum Need {
        Execute,
        Global,
        Delegatecall,
        Root
    }

    struct Rights {
        bool installed;
        uint8 flags;
        // ERC-6900's `execute`, granted by name.
        bool mayExecute;
        bool root;
        bool delegatecall;
    }

    // Positions in `entities`. The first four are validations.
    uint256 private constant ERC7579_VALIDATOR = 0;
    uint256 private constant DIRECT_CALLER = 3;
    uint256 private constant THE_EXECUTOR = 4;
    uint256 private constant ERC7579_HOOK = 5;
    uint256 private constant ERC6900_HOOK = 6;

    ModuleEntity[7] private entities;
    Rights[7] private rights;
    uint256 private ownerKey = OWNER_KEY;

    function setUp() public override {
        super.setUp();
        address erc6900 = _mock("Mock6900Validation");
        entities = [
            _entity(_mock("MockValidator")),
            _named(erc6900, 1),
            _named(erc6900, 2),
            _named(address(0xd1ec7), DIRECT),
            _entity(_mock("MockExecutor")),
            _entity(_mock("MockHook")),
            _entity(_mock("Mock6900Hook"))
        ];
    }

    function installModule(uint256 actor, uint256 pick) external {
        uint256 i = [ERC7579_VALIDATOR, THE_EXECUTOR, ERC7579_HOOK, ERC6900_HOOK][pick % 4];
        bytes memory data = i == ERC6900_HOOK
            ? abi.encodeWithSelector(account.installHook.selector, _config(entities[i], PRE | POST), "")
            : abi.encodeCall(Config.installModule, (_type(i), entities[i].module(), ""));
        if (_attempt(actor, data, i > THE_EXECUTOR ? Need.Root : Need.Global, !rights[i].installed)) {
            (rights[i].installed, rights[i].flags) = (true, ALL);
        }
    }

    function installValidation(uint256 actor, uint256 pick, uint8 flags, bool withSelector) external {
        uint256 i = pick % THE_EXECUTOR;
        flags = flags % 16 > ALL ? ALL : flags % 16;
        bytes4[] memory selectors = withSelector ? _selectors(IERC6900Execution.execute.selector) : noSelectors;
        if (_attempt(actor, _installCall(entities[i], flags, selectors, "", noHooks), Need.Global, !rights[i].root)) {
            (rights[i].installed, rights[i].flags) = (true, flags);
            if (withSelector) rights[i].mayExecute = true;
        }
    }

    function uninstall(uint256 actor, uint256 pick, bool byErc7579) external {
        uint256 i = pick % entities.length;
        bytes memory data = _uninstallCall(entities[i]);
        if (i == ERC6900_HOOK) {
            data = abi.encodeWithSelector(account.uninstallHook.selector, _config(entities[i], PRE | POST), "");
        } else if (i >= THE_EXECUTOR || (i == ERC7579_VALIDATOR && byErc7579)) {
            data = abi.encodeCall(Config.uninstallModule, (_type(i), entities[i].module(), ""));
        }
        Need need = i == ERC6900_HOOK ? Need.Root : Need.Global;
        if (_attempt(actor, data, need, rights[i].installed && !rights[i].root)) delete rights[i];
    }

    function setRoot(uint256 actor, uint256 pick, bool isRoot) external {
        uint256 i = pick % THE_EXECUTOR;
        Rights memory has = rights[i];
        bool eligible = has.flags & (GLOBAL | USER_OPS) == GLOBAL | USER_OPS && i != DIRECT_CALLER;
        bool possible = has.installed && (has.root == isRoot || (isRoot ? eligible : _rootCount() > 1));
        if (_attempt(actor, abi.encodeCall(Config.setRoot, (entities[i], isRoot)), Need.Root, possible)) {
            rights[i].root = isRoot;
        }
    }

    function allowDelegatecall(uint256 actor, bool allowed) external {
        bytes memory data = abi.encodeCall(Config.setDelegatecallAllowed, (entities[THE_EXECUTOR].module(), allowed));
        if (_attempt(actor, data, Need.Root, rights[THE_EXECUTOR].installed)) {
            rights[THE_EXECUTOR].delegatecall = allowed;
        }
    }

    function changeOwner(uint256 actor, uint256 pick) external {
        uint256 key = [0, OWNER_KEY, OTHER_KEY][pick % 3];
        bytes memory data = key == 0
            ? abi.encodeCall(Config.disableOwner, ())
            : abi.encodeCall(Config.transferOwnership, (vm.addr(key)));
        if (_attempt(actor, data, Need.Root, key != 0 || _rootCount() > (ownerKey == 0 ? 0 : 1))) ownerKey = key;
    }

    function spend(uint256 actor, uint256 pick) external {
        bytes memory delegated = Encode.execute(DELEGATE, abi.encodePacked(target, target.announce.selector));
        _attempt(actor, [_execute(other, ""), _store(1), delegated][pick % 3], Need(pick % 3), true);
    }

    function outcome(PackedUserOperation memory op) external returns (bool succeeded) {
        (succeeded,) = _outcome(op);
    }

    function assertTablesMatchTheRecord() external view {
        AccountConfiguration memory listed = account.getConfiguration();
        assertEq(listed.owner, ownerKey == 0 ? address(0) : vm.addr(ownerKey));
        uint256 installed;
        for (uint256 i; i < entities.length; ++i) {
            if (rights[i].installed) ++installed;
            if (i < THE_EXECUTOR) assertEq(account.getValidationData(entities[i]).validationFlags, rights[i].flags);
            MockHook hook = MockHook(entities[i].module());
            if (i > THE_EXECUTOR) assertEq(hook.preCount(), hook.postCount());
        }
        assertEq(listed.validations.length + listed.executors.length + listed.hooks.length, installed);
    }

    function assertARootStillWorks() external {
        bytes memory data = abi.encodeCall(Config.upgradeToAndCall, (implementation, ""));
        bool worked = ownerKey != 0 && _tryOperation(_signed(_op(address(0), 0, data), ownerKey));
        for (uint256 i; i < DIRECT_CALLER; ++i) {
            worked = worked || _tryOperation(_opBy(entities[i], data, hex"ff"));
        }
        assertTrue(worked);
    }

    /// @param seed Chooses the actor, its route, and the self-call that hides the call.
    /// @param possible Whether the change could succeed for someone with the right.
    function _attempt(uint256 seed, bytes memory data, Need need, bool possible) private returns (bool succeeded) {
        seed = uint256(keccak256(abi.encode(seed, data)));
        if (seed % 3 == 1) {
            data = _execute(address(account), data);
        } else if (seed % 3 == 2) {
            data = Encode.execute(BATCH, Encode.batch(other, "", address(account), data));
            if (need == Need.Execute) need = Need.Global;
        }
        bool entitled;
        uint256 actor = (seed >> 8) % 8;
        bool byOperation = (seed >> 16) & 1 == 1;
        (succeeded, entitled) = actor > THE_EXECUTOR
            ? _asKey(actor == 5 && ownerKey != 0 ? ownerKey : actor == 6 ? OWNER_KEY : OTHER_KEY, byOperation, data)
            : _asModule(actor, byOperation, data, need);
        assertEq(succeeded, entitled && possible);
    }

    function _asKey(uint256 key, bool byOperation, bytes memory data) private returns (bool succeeded, bool entitled) {
        succeeded = byOperation ? _tryOperation(_signed(_op(address(0), 0, data), key)) : _tryDirect(vm.addr(key), data);
        entitled = key == ownerKey;
    }

    function _asModule(uint256 i, bool byOperation, bytes memory data, Need need)
        private
        returns (bool succeeded, bool entitled)
    {
        Rights memory has = rights[i];
        entitled = has.root || (need == Need.Execute && has.mayExecute)
            || (need <= Need.Global && has.flags & GLOBAL != 0) || (need == Need.Delegatecall && has.delegatecall);
        if (i == THE_EXECUTOR) {
            data = abi.encodeCall(account.executeFromExecutor, (SINGLE, Encode.single(address(account), 0, data)));
        }
        if (i >= DIRECT_CALLER) return (_tryDirect(entities[i].module(), data), entitled);
        if (i != ERC7579_VALIDATOR && !byOperation) {
            return (_tryDirect(bundler, _runtime(entities[i], data, hex"ff")), entitled);
        }
        return (_tryOperation(_opBy(entities[i], data, hex"ff")), entitled && has.flags & USER_OPS != 0);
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

    function _rootCount() private view returns (uint256 count) {
        count = ownerKey == 0 ? 0 : 1;
        for (uint256 i; i < THE_EXECUTOR; ++i) {
            if (rights[i].root) ++count;
        }
    }

    function _type(uint256 i) private pure returns (uint256) {
        return i == ERC7579_VALIDATOR ? VALIDATOR : i == THE_EXECUTOR ? EXECUTOR : HOOK;
    }
}
