// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IEntryPoint} from "@account-abstraction/contracts/interfaces/IEntryPoint.sol";
import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Test} from "forge-std/Test.sol";
import {Vm} from "forge-std/Vm.sol";

import {IMortiseAccount} from "../../contracts/interfaces/IMortiseAccount.sol";
import {IMortiseAccountFactory} from "../../contracts/interfaces/IMortiseAccountFactory.sol";
import {ModuleEntity, ModuleEntityLib} from "../../contracts/libraries/ModuleEntity.sol";
import {MortiseDeployment} from "../../script/MortiseDeployment.sol";
import {Target} from "../mocks/Counterparts.sol";
import {Encode} from "./Encode.sol";

/// @notice A funded account on the real EntryPoint, made from the bytecode that ships at the addresses that it ships to.
abstract contract AccountTest is Test, MortiseDeployment {
    bytes4 internal constant VALID = 0x1626ba7e;
    bytes4 internal constant INVALID = 0xffffffff;
    uint256 internal constant OWNER_KEY = 0xa11ce;
    uint256 internal constant OTHER_KEY = 0xb0b;

    Contracts internal deployed;
    IEntryPoint internal entryPoint;
    IMortiseAccountFactory internal factory;
    address internal implementation;
    IMortiseAccount internal account;
    Target internal target;
    address internal owner = vm.addr(OWNER_KEY);
    address internal other = vm.addr(OTHER_KEY);
    address payable internal bundler = payable(address(0xb0d1e7));

    function setUp() public virtual {
        vm.warp(1_800_000_000);
        deployed = _deployAll();
        entryPoint = IEntryPoint(_isV08() ? deployed.entryPointV08 : deployed.entryPoint);
        factory = IMortiseAccountFactory(_isV08() ? deployed.factoryV08 : deployed.factory);
        implementation = _isV08() ? deployed.accountV08 : deployed.account;
        _use(factory.createAccount(owner, 0));
        target = Target(deployCode("Counterparts.sol:Target"));
    }

    /// @dev A suite runs on EntryPoint 0.8 by overriding this.
    function _isV08() internal pure virtual returns (bool) {
        return false;
    }

    function _use(address newAccount) internal {
        account = IMortiseAccount(newAccount);
        vm.deal(newAccount, 100 ether);
    }

    function _delegateOwner() internal {
        vm.signAndAttachDelegation(implementation, OWNER_KEY);
        _use(owner);
        // The delegation takes effect with the next call.
        account.entryPoint();
    }

    function _mock(string memory name) internal returns (address) {
        return deployCode(string.concat(name, ".sol:", name));
    }

    function _install(uint256 moduleType, address module, bytes memory data) internal returns (address) {
        vm.prank(owner);
        account.installModule(moduleType, module, data);
        return module;
    }

    function _entity(address module) internal pure returns (ModuleEntity) {
        return ModuleEntityLib.pack(module, 0);
    }

    function _store(uint256 value) internal view returns (bytes memory) {
        return Encode.call(address(target), 0, abi.encodeCall(Target.store, (value)));
    }

    function _op(address module, uint32 lane, bytes memory callData)
        internal
        view
        returns (PackedUserOperation memory op)
    {
        op.sender = address(account);
        op.nonce = entryPoint.getNonce(address(account), uint192(uint160(module)) << 32 | lane);
        op.callData = callData;
        op.accountGasLimits = bytes32(uint256(2_000_000) << 128 | 2_000_000);
        op.gasFees = bytes32(uint256(1 gwei) << 128 | 1 gwei);
    }

    function _ownerOp(bytes memory callData) internal view returns (PackedUserOperation memory) {
        return _signed(_op(address(0), 0, callData), OWNER_KEY);
    }

    function _signed(PackedUserOperation memory op, uint256 key) internal view returns (PackedUserOperation memory) {
        op.signature = _sign(key, _ownerDigest(op));
        return op;
    }

    function _ownerDigest(PackedUserOperation memory op) internal view returns (bytes32) {
        bytes32 hash = entryPoint.getUserOpHash(op);
        return _isV08() ? hash : _eip191(hash);
    }

    function _eip191(bytes32 hash) internal pure returns (bytes32) {
        return keccak256(abi.encodePacked("\x19Ethereum Signed Message:\n32", hash));
    }

    function _sign(uint256 key, bytes32 digest) internal pure returns (bytes memory) {
        (uint8 v, bytes32 r, bytes32 s) = vm.sign(key, digest);
        return abi.encodePacked(r, s, v);
    }

    /// @dev ERC-7739's digest for a plain message, with forge's own EIP-712 encoder for the domain.
    function _messageDigest(address verifier, bytes32 hash) internal view returns (bytes32) {
        return _accountDigest(verifier, keccak256(abi.encode(keccak256("PersonalSign(bytes prefixed)"), hash)));
    }

    function _accountDigest(address verifier, bytes32 structHash) internal view returns (bytes32) {
        bytes32 domainType =
            vm.eip712HashType("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        bytes32 domain =
            keccak256(abi.encode(domainType, keccak256("Mortise"), keccak256("1"), block.chainid, verifier));
        return keccak256(abi.encodePacked(hex"1901", domain, structHash));
    }

    function _handle(PackedUserOperation memory op) internal {
        PackedUserOperation[] memory ops = new PackedUserOperation[](1);
        ops[0] = op;
        entryPoint.handleOps(ops, bundler);
    }

    /// @return succeeded Whether the operation's calls did.
    /// @return reason Why not.
    function _outcome(PackedUserOperation memory op) internal returns (bool succeeded, bytes memory reason) {
        vm.recordLogs();
        _handle(op);
        Vm.Log[] memory logs = vm.getRecordedLogs();
        for (uint256 i; i < logs.length; ++i) {
            if (logs[i].topics[0] == IEntryPoint.UserOperationRevertReason.selector) {
                (, reason) = abi.decode(logs[i].data, (uint256, bytes));
            } else if (logs[i].topics[0] == IEntryPoint.UserOperationEvent.selector) {
                (, succeeded) = abi.decode(logs[i].data, (uint256, bool));
            }
        }
    }

    function _send(PackedUserOperation memory op) internal {
        (bool succeeded, bytes memory reason) = _outcome(op);
        assertTrue(succeeded, vm.toString(reason));
    }

    function _assertReverts(PackedUserOperation memory op, bytes memory expected) internal {
        (bool succeeded, bytes memory reason) = _outcome(op);
        assertFalse(succeeded, "the calls succeeded");
        assertEq(reason, expected);
    }

    function _assertFails(PackedUserOperation memory op, string memory code) internal {
        vm.expectRevert(abi.encodeWithSelector(IEntryPoint.FailedOp.selector, 0, code));
        _handle(op);
    }

    function _assertWrongSignature(PackedUserOperation memory op) internal {
        _assertFails(op, "AA24 signature error");
    }

    function _assertRefused(PackedUserOperation memory op, bytes memory reason) internal {
        vm.expectRevert(abi.encodeWithSelector(IEntryPoint.FailedOpWithRevert.selector, 0, "AA23 reverted", reason));
        _handle(op);
    }

    function _assertCallReverts(address caller, bytes memory data, bytes memory expected) internal {
        vm.prank(caller);
        (bool succeeded, bytes memory reason) = address(account).call(data);
        assertFalse(succeeded, "the call succeeded");
        assertEq(reason, expected);
    }

    function _call(address caller, bytes memory data) internal returns (bytes memory reply) {
        vm.prank(caller);
        bool succeeded;
        (succeeded, reply) = address(account).call(data);
        assertTrue(succeeded, vm.toString(reply));
    }

    /// @dev Every function of the shipped ABI, so that a new one cannot escape the tests that walk it.
    function _accountFunctions() internal view returns (string[] memory) {
        return
            vm.parseJsonKeys(
                vm.readFile(".cache/forge/out/MortiseAccount.sol/MortiseAccount.json"), ".methodIdentifiers"
            );
    }
}
