// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {StrategyTransaction} from "../../contracts/automation/strategies/StrategyTransactions.sol";
import {StrategyTest} from "../automation/strategies/StrategyTest.sol";
import {Target} from "../mocks/Counterparts.sol";
import {EXECUTOR} from "../utils/Encode.sol";

/// @notice Signs, runs, replays and cancels strategies, while fees, caps, balances and recipients change.
contract StrategyHandler is StrategyTest {
    struct Signed {
        bytes run;
        uint256 nonce;
        uint256 value;
        bool fails;
        bool isLive;
    }

    address[3] private earners = [keeper, developer, other];
    Signed[] private signed;
    uint128 private cap;
    uint256 private claimed;
    uint256 public charged;

    /// @param kind Plain, behind a trigger that `flipTrigger` controls, or failing.
    function sign(uint8 kind, uint48 value) external {
        bool fails = kind % 5 == 0;
        StrategyTransaction memory order =
            _calling(address(target), fails ? abi.encodeCall(Target.refuse, (1)) : abi.encodeCall(Target.announce, ()));
        order.value = value;
        // The helpers take the nonce after this one.
        uint256 nonce = _nonce(NEVER) + 1;
        bytes memory run =
            kind % 2 == 0 ? _toRun(order) : _toRun(_when(order, address(target), abi.encodeCall(target.stored, ())));
        signed.push(Signed(run, nonce, value, fails, true));
    }

    function attempt(uint256 index, uint32 gasPrice, uint40 sent) external {
        if (signed.length == 0) return;
        Signed storage strategy = signed[signed.length - 1 - index % 3 % signed.length];
        vm.fee(gasPrice / 2);
        vm.txGasPrice(gasPrice);
        uint256 held = address(account).balance;
        bool isMet = bytes4(strategy.run) == module.executeStrategy.selector || target.stored() == 1;
        (bool succeeded, bytes memory reply) = _try(strategy.run, sent, 3_000_000);

        bool executed = succeeded && abi.decode(reply, (bool));
        assertEq(executed, strategy.isLive && isMet && !strategy.fails && strategy.value <= held + sent, "ran");
        if (!executed) return assertEq(address(account).balance, held, "charged without a run");
        strategy.isLive = false;
        uint256 fee = held + sent - strategy.value - address(account).balance;
        assertLe(fee, cap, "fees passed the cap");
        charged += fee;
    }

    function flipTrigger() external {
        target.store(1 - target.stored());
    }

    function changeTerms(uint56 newCap, uint56 fee, uint56 balance, uint8 earner) external {
        _limitFees(cap = newCap, 1 gwei);
        _charge(fee);
        vm.deal(address(account), balance);
        vm.prank(module.getStrategy(address(target)).developer);
        module.updateStrategy(address(target), earners[earner % 3]);
    }

    function cancel(uint256 index) external {
        if (signed.length == 0 || !signed[index %= signed.length].isLive) return;
        vm.prank(address(account));
        module.cancelStrategy(signed[index].nonce);
        signed[index].isLive = false;
    }

    function endEpoch(bool reinstalls) external {
        for (uint256 i; i < signed.length; ++i) {
            signed[i].isLive = false;
        }
        vm.prank(address(account));
        if (!reinstalls) return module.cancelAllStrategies();
        account.uninstallModule(EXECUTOR, address(module), "");
        _install(EXECUTOR, address(module), "");
        cap = 0;
    }

    function claim(uint8 index) external {
        address earner = earners[index % 3];
        if (module.fees(earner) == 0) return;
        uint256 held = earner.balance;
        vm.prank(earner);
        module.claim();
        claimed += earner.balance - held;
    }

    function assertBooksBalance() external view {
        uint256 owed = module.fees(earners[0]) + module.fees(earners[1]) + module.fees(earners[2]);
        assertEq(address(module).balance, owed, "the balance is not what is owed");
        assertEq(owed + claimed, charged, "what was charged is not what was earned");
    }
}
