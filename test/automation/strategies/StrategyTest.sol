// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {FeeLimits} from "../../../contracts/automation/strategies/StrategyFees.sol";
import {StrategyModule} from "../../../contracts/automation/strategies/StrategyModule.sol";
import {StrategyTrust} from "../../../contracts/automation/strategies/StrategySettings.sol";
import {
    Operation,
    StrategyTransaction,
    TriggeredStrategyTransaction
} from "../../../contracts/automation/strategies/StrategyTransactions.sol";
import {ModuleAttestations} from "../../../contracts/registry/ModuleAttestations.sol";
import {Target} from "../../mocks/Counterparts.sol";
import {AccountTest} from "../../utils/AccountTest.sol";
import {EXECUTOR} from "../../utils/Encode.sol";

/// @notice An account with the module, and `target` listed as a called strategy.
/// @dev A "run" is the calldata that a keeper sends. Digests are made without the module.
abstract contract StrategyTest is AccountTest {
    uint256 internal constant CALLED = 30;
    uint256 internal constant DELEGATECALLED = 31;
    uint32 internal constant NEVER = type(uint32).max;

    StrategyModule internal module;
    address internal keeper = address(0xcee9e2);
    address internal developer = address(0xde7);
    address internal attester = address(0xa77e57);
    uint32 private _salt;

    function setUp() public virtual override {
        super.setUp();
        module = StrategyModule(payable(deployed.strategyModule));
        _install(EXECUTOR, address(module), "");
        module.updateStrategy(address(target), developer);
    }

    function _listed(string memory mock) internal returns (address strategy) {
        strategy = deployCode(string.concat("StrategyMocks.sol:", mock));
        module.updateStrategy(strategy, developer);
    }

    function _trust(bool allowsDelegatecall, bool attestsCalls) internal view returns (StrategyTrust memory trust) {
        trust = StrategyTrust(allowsDelegatecall, attestsCalls, deployed.extensionRegistry, 1, new address[](1));
        trust.attesters[0] = attester;
    }

    function _configure(StrategyTrust memory trust) internal {
        vm.prank(address(account));
        module.onInstall(abi.encode(FeeLimits(0, 0), trust));
    }

    function _allowDelegatecall(address strategy) internal {
        _configure(_trust(true, false));
        vm.prank(owner);
        account.setDelegatecallAllowed(address(module), true);
        _attest(attester, strategy, DELEGATECALLED);
    }

    function _attest(address by, address strategy, uint256 moduleType) internal {
        uint256[] memory types = new uint256[](1);
        types[0] = moduleType;
        vm.prank(by);
        ModuleAttestations(deployed.extensionRegistry).attest(strategy, types, 0, "");
    }

    function _limitFees(uint128 cap, uint128 maxPriorityFee) internal {
        vm.prank(address(account));
        module.setFeeLimits(FeeLimits(cap, maxPriorityFee));
    }

    function _charge(uint96 fee) internal {
        vm.prank(module.getStrategy(address(target)).developer);
        module.setStrategyFee(address(target), fee);
    }

    function _nonce(uint32 deadline) internal returns (uint256) {
        return uint256(bytes32(abi.encodePacked(account, module.epochOf(address(account)), deadline, ++_salt)));
    }

    function _storing(uint256 value) internal view returns (StrategyTransaction memory) {
        return _calling(address(target), abi.encodeCall(Target.store, (value)));
    }

    function _calling(address strategy, bytes memory data) internal pure returns (StrategyTransaction memory) {
        return StrategyTransaction(Operation.Call, strategy, 0, data);
    }

    function _delegating(address strategy, bytes memory data) internal pure returns (StrategyTransaction memory) {
        return StrategyTransaction(Operation.DelegateCall, strategy, 0, data);
    }

    function _when(StrategyTransaction memory order, address trigger, bytes memory data)
        internal
        pure
        returns (TriggeredStrategyTransaction memory)
    {
        return TriggeredStrategyTransaction(
            order.operation, order.strategy, order.value, order.strategyData, trigger, data
        );
    }

    function _digest(StrategyTransaction memory order, uint256 nonce) internal view returns (bytes32) {
        return _inDomain(
            "ExecuteStrategy(uint8 operation,address strategy,uint256 value,bytes strategyData,uint256 nonce)",
            abi.encode(order.operation, order.strategy, order.value, keccak256(order.strategyData), nonce)
        );
    }

    function _digest(TriggeredStrategyTransaction memory order, uint256 nonce) internal view returns (bytes32) {
        return _inDomain(
            "ExecuteTriggeredStrategy(uint8 operation,address strategy,uint256 value,bytes strategyData,"
            "address trigger,bytes triggerData,uint256 nonce)",
            bytes.concat(
                abi.encode(order.operation, order.strategy, order.value, keccak256(order.strategyData)),
                abi.encode(order.trigger, keccak256(order.triggerData), nonce)
            )
        );
    }

    function _byOwner(bytes32 digest) internal view returns (bytes memory) {
        return _sign(OWNER_KEY, _messageDigest(address(account), digest));
    }

    function _toRun(StrategyTransaction memory order) internal returns (bytes memory) {
        return _toRun(order, _nonce(NEVER));
    }

    function _toRun(StrategyTransaction memory order, uint256 nonce) internal view returns (bytes memory) {
        return _toRun(order, abi.encodePacked(nonce, _byOwner(_digest(order, nonce))));
    }

    function _toRun(StrategyTransaction memory order, bytes memory signatures) internal view returns (bytes memory) {
        return abi.encodeCall(module.executeStrategy, (address(account), order, signatures));
    }

    function _toRun(TriggeredStrategyTransaction memory order) internal returns (bytes memory) {
        uint256 nonce = _nonce(NEVER);
        bytes memory signatures = abi.encodePacked(nonce, _byOwner(_digest(order, nonce)));
        return abi.encodeCall(module.executeTriggeredStrategy, (address(account), order, signatures));
    }

    function _try(bytes memory run, uint256 value, uint256 gasLimit) internal returns (bool, bytes memory) {
        vm.deal(keeper, keeper.balance + value);
        vm.prank(keeper);
        return address(module).call{value: value, gas: gasLimit}(run);
    }

    function _run(bytes memory run) internal returns (bool executed, uint256 gasUsed, bytes memory returnData) {
        (bool succeeded, bytes memory reply) = _try(run, 0, 3_000_000);
        assertTrue(succeeded, vm.toString(reply));
        return abi.decode(reply, (bool, uint256, bytes));
    }

    function _executes(bytes memory run) internal returns (bool executed) {
        (executed,,) = _run(run);
    }

    function _reasonOf(bytes memory run) internal returns (bytes memory reason) {
        bool succeeded;
        (succeeded, reason) = _try(run, 0, 3_000_000);
        assertFalse(succeeded, "the run succeeded");
    }

    function _assertRunFails(bytes memory run, bytes4 selector) internal {
        assertEq(bytes4(_reasonOf(run)), selector);
    }

    function _inDomain(string memory messageType, bytes memory fields) private view returns (bytes32) {
        bytes32 domainType =
            vm.eip712HashType("EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)");
        bytes32 domain =
            keccak256(abi.encode(domainType, keccak256("StrategyModule"), keccak256("0.2.0"), block.chainid, module));
        bytes32 message = keccak256(bytes.concat(vm.eip712HashType(messageType), fields));
        return keccak256(abi.encodePacked(hex"1901", domain, message));
    }
}
