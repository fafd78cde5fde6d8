// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC1967Utils} from "@openzeppelin/contracts/proxy/ERC1967/ERC1967Utils.sol";
import {LowLevelCall} from "@openzeppelin/contracts/utils/LowLevelCall.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";

import {IAccountConfiguration as Config} from "../../contracts/interfaces/IAccountConfiguration.sol";
import {IAccountErrors as Errors} from "../../contracts/interfaces/IAccountErrors.sol";
import {MockHook} from "../mocks/MockHook.sol";
import {AccountTest} from "../utils/AccountTest.sol";
import {HOOK} from "../utils/Encode.sol";

interface ISimpleAccountFactory {
    function createAccount(address owner, uint256 salt) external returns (address);
    function accountImplementation() external view returns (address);
}

contract UpgradeTest is AccountTest {
    ISimpleAccountFactory private simpleFactory;
    address private simple;
    bytes[] private none;

    function setUp() public override {
        super.setUp();
        bytes memory initCode =
            bytes.concat(_packagedBytecode("account-abstraction-v07", "SimpleAccountFactory"), abi.encode(entryPoint));
        (, bytes memory created) = CREATE2_FACTORY.call(bytes.concat(bytes32(0), initCode));
        simpleFactory = ISimpleAccountFactory(address(bytes20(created)));
        simple = simpleFactory.accountImplementation();
    }

    function test_fromSimpleAccountAndBack() public {
        _use(simpleFactory.createAccount(owner, 0));
        _call(owner, _upgrade(implementation, abi.encodeCall(Config.initialize, (owner, none))));
        _send(_ownerOp(_store(7)));
        assertEq(target.stored(), 7);
        _assertCallReverts(
            other,
            abi.encodeCall(Config.initialize, (other, none)),
            abi.encodeWithSelector(Errors.AlreadyInitialized.selector)
        );

        _send(_ownerOp(_upgrade(simple, "")));
        _paySimply();
    }

    function test_toSimpleAccountAndBackKeepsOwnerAndHooks() public {
        MockHook hook = MockHook(_install(HOOK, _mock("MockHook"), ""));
        _call(owner, abi.encodeCall(Config.transferOwnership, (other)));
        _call(other, _upgrade(simple, abi.encodeWithSignature("initialize(address)", owner)));
        _paySimply();

        _call(owner, _upgrade(implementation, ""));
        assertEq(account.owner(), other);
        _assertWrongSignature(_ownerOp(""));
        uint256 before = hook.postCount();
        _call(other, _store(1));
        assertEq(hook.postCount(), before + 1);
    }

    function test_movesToTheOtherEntryPoint() public {
        _send(_ownerOp(_upgrade(deployed.accountV08, "")));
        assertEq(account.entryPoint(), deployed.entryPointV08);
        assertEq(account.owner(), owner);
    }

    function test_signerInAnotherVendorsProxyIsNotTrusted() public {
        _use(LibClone.deployERC1967(implementation, abi.encodePacked(hex"4d", bytes19(bytes20(other)))));
        assertEq(account.owner(), address(0));
        _use(LibClone.deployERC1967(implementation, abi.encodePacked(other, hex"4d", other)));
        assertEq(account.owner(), address(0));
    }

    function test_refusesWhatIsNoImplementation() public {
        address[3] memory impostors = [other, address(target), factory.createAccount(other, 0)];
        for (uint256 i; i < impostors.length; ++i) {
            _assertCallReverts(
                owner,
                _upgrade(impostors[i], ""),
                abi.encodeWithSelector(Errors.NotAnImplementation.selector, impostors[i])
            );
        }
    }

    function test_refusesAnImplementationOfAnotherProxySlot() public {
        vm.mockCall(address(target), abi.encodeWithSignature("proxiableUUID()"), abi.encode(ERC1967Utils.BEACON_SLOT));
        _assertCallReverts(
            owner, _upgrade(address(target), ""), abi.encodeWithSelector(Errors.NotAnImplementation.selector, target)
        );
    }

    function test_arrivingAccountNeedsAUsableOwner() public {
        _use(simpleFactory.createAccount(owner, 0));
        _assertCallReverts(
            owner,
            _upgrade(implementation, abi.encodeCall(Config.initialize, (address(entryPoint), none))),
            abi.encodeWithSelector(Errors.UnusableOwner.selector, entryPoint)
        );
    }

    function test_implementationNeedsEveryCompanion() public {
        for (uint256 i; i < 4; ++i) {
            address[4] memory companions = [
                deployed.accountConfigurator,
                deployed.erc6900Configurator,
                deployed.accountGateway,
                deployed.accountLens
            ];
            companions[i] = other;
            bytes memory initCode = bytes.concat(
                vm.getCode("MortiseAccount.sol:MortiseAccount"), abi.encode(entryPoint, false, companions)
            );
            assembly ("memory-safe") {
                pop(create(0, add(initCode, 32), mload(initCode)))
            }
            assertEq(LowLevelCall.returnData(), abi.encodeWithSelector(Errors.NoCodeAt.selector, other));
        }
    }

    function test_storageSitsInItsErc7201Namespace() public {
        bytes32 slot = keccak256(abi.encode(uint256(keccak256("mortise.account")) - 1)) & ~bytes32(uint256(0xff));
        vm.record();
        _call(owner, abi.encodeCall(Config.transferOwnership, (other)));
        (, bytes32[] memory writes) = vm.accesses(address(account));
        assertEq(writes.length, 1);
        assertEq(writes[0], slot);
    }

    function _upgrade(address to, bytes memory data) private pure returns (bytes memory) {
        return abi.encodeCall(Config.upgradeToAndCall, (to, data));
    }

    function _paySimply() private {
        assertEq(vm.load(address(account), ERC1967Utils.IMPLEMENTATION_SLOT), bytes32(uint256(uint160(simple))));
        _send(_ownerOp(abi.encodeWithSignature("execute(address,uint256,bytes)", other, 1 ether, "")));
        assertEq(other.balance, 1 ether);
    }
}
