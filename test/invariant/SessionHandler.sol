// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {PackedUserOperation} from "@account-abstraction/contracts/interfaces/PackedUserOperation.sol";
import {Execution} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {ContractCallRule} from "../../contracts/sessions/rules/ContractCallRule.sol";
import {BATCH, Encode, TRY} from "../utils/Encode.sol";
import {SessionTest} from "../utils/SessionTest.sol";

/// @notice A thief with a session key: random calls, batches, approvals, fees and claims about the time.
/// @dev Losses are read from balances and allowances, never from the validator's own books.
contract SessionHandler is SessionTest {
    uint256 private constant TOKEN_TOTAL = 3000;
    uint256 private constant TOKEN_DAILY = 400;
    uint256 private constant NATIVE_TOTAL = 3 ether;
    uint256 private constant NATIVE_DAILY = 0.4 ether;
    uint256 private constant GAS_TOTAL = 0.5 ether;

    uint256 public landed;
    uint256 private expiry;
    mapping(uint256 day => uint256) private tokensOnDay;
    mapping(uint256 day => uint256) private nativeOnDay;
    bytes32 private configuration;

    function setUp() public override {
        super.setUp();
        expiry = block.timestamp + 12 days;
        (nativeLimit, gasLimit) = (_limit(NATIVE_TOTAL, NATIVE_DAILY, 1 days), _limit(GAS_TOTAL, 0, 0));
        ContractCallRule.Rule memory wildcard = _rule(address(0), 0);
        wildcard.selectors = new bytes4[](3);
        (wildcard.selectors[0], wildcard.selectors[1], wildcard.selectors[2]) =
        (target.store.selector, token.transfer.selector, sessions.enableSession.selector);
        wildcard.maxValue = type(uint256).max;
        wildcard.excludedTargets = new address[](1);
        wildcard.excludedTargets[0] = address(token);
        leaves = [
            _tokenLeaf(_limit(TOKEN_TOTAL, TOKEN_DAILY, 1 days)),
            _nativeLeaf(),
            _callLeaf(wildcard),
            _tokenLeaf(_limit(TOKEN_TOTAL, TOKEN_DAILY, 1 days))
        ];
        for (uint256 i; i < leaves.length; ++i) {
            for (uint256 j; j < 6; ++j) {
                leaves[i][6 + j] = bytes6(uint48(expiry))[j];
            }
        }
        _enable();
        // solhint-disable-next-line reentrancy
        configuration = keccak256(abi.encode(account.getConfiguration()));
    }

    function passTime(uint256 time) external {
        skip(time % 1 days);
    }

    function attempt(uint256 seed) external {
        seed = uint256(keccak256(abi.encode(seed, block.timestamp, landed)));
        PackedUserOperation[] memory ops = new PackedUserOperation[](seed % 2 + 1);
        for (uint32 i; i < ops.length; ++i) {
            ops[i] = _randomOp(uint256(keccak256(abi.encode(seed, i))), i);
        }
        (uint256 tokensBefore, uint256 nativeBefore) = (_tokensLost(), _nativeSent());
        try entryPoint.handleOps(ops, bundler) {
            ++landed;
            assertLe(block.timestamp, expiry);
        } catch {}

        uint256 allowed = token.allowance(address(account), spender);
        vm.prank(spender);
        token.transferFrom(address(account), spender, allowed);
        uint256 day = (block.timestamp - periodsStart) / 1 days;
        assertLe(tokensOnDay[day] += _tokensLost() - tokensBefore, TOKEN_DAILY);
        assertLe(nativeOnDay[day] += _nativeSent() - nativeBefore, NATIVE_DAILY);
    }

    function assertWithinTheGrant() external view {
        assertLe(_tokensLost(), TOKEN_TOTAL);
        assertEq(token.allowance(address(account), payee), 0);
        assertLe(_nativeSent(), NATIVE_TOTAL);
        assertLe(bundler.balance, GAS_TOTAL);
        assertEq(
            address(account).balance + entryPoint.balanceOf(address(account)) + _nativeSent() + bundler.balance,
            100 ether
        );
        assertEq(keccak256(abi.encode(account.getConfiguration())), configuration);
        assertEq(sessions.getSession(address(account), "forged").key, address(0));
    }

    function _randomOp(uint256 seed, uint32 lane) private returns (PackedUserOperation memory op) {
        Execution[] memory calls = new Execution[](seed % 2 + 1);
        bytes memory proofs;
        for (uint256 i; i < calls.length; ++i) {
            uint256 leaf;
            (calls[i], leaf) = _randomCall(uint256(keccak256(abi.encode(seed, i))));
            proofs = bytes.concat(proofs, _proof(leaf));
        }
        op = _op(address(sessions), lane, Encode.execute((seed >> 8) % 2 == 0 ? BATCH : BATCH | TRY, abi.encode(calls)));
        // Gas that is paid for and not used goes straight to the thief's bundler.
        if ((seed >> 16) % 8 == 0) op.preVerificationGas = (seed >> 24) % 300_000_000;
        claimedTime = (seed >> 64) % 8 == 0 ? uint48(block.timestamp + (seed >> 72) % 4 days - 2 days) : 0;
        return _seal(op, proofs, OTHER_KEY);
    }

    /// @dev Most calls come with the leaf that fits them, so that the limits are reached.
    function _randomCall(uint256 seed) private view returns (Execution memory call, uint256 leaf) {
        uint256 amount = (seed >> 8) % 250;
        uint256 kind = seed % 16;
        if (kind < 4) {
            (call, leaf) = (_transfer(payee, amount), kind % 2 * 3);
        } else if (kind < 7) {
            call = Execution(address(token), 0, abi.encodeCall(token.approve, (spender, amount)));
        } else if (kind < 10) {
            (call, leaf) = (Execution(payee, amount * 0.001 ether, ""), 1);
        } else if (kind < 12) {
            (call, leaf) = (Execution(address(target), amount * 0.001 ether, abi.encodeCall(target.store, (1))), 2);
        } else if (kind == 12) {
            (call, leaf) = (_transfer(payee, 5000), 2);
        } else if (kind == 13) {
            call = Execution(address(token), 0, abi.encodeCall(token.approve, (payee, amount)));
        } else if (kind == 14) {
            call = Execution(address(token), 0, abi.encodeCall(token.increaseAllowance, (spender, 5000)));
        } else {
            (call, leaf) =
            (Execution(address(sessions), 0, abi.encodeCall(sessions.enableSession, ("forged", other))), 2);
        }
        if ((seed >> 32) % 16 == 0) leaf = (seed >> 40) % 4;
    }

    function _tokensLost() private view returns (uint256) {
        return 1_000_000 - token.balanceOf(address(account));
    }

    function _nativeSent() private view returns (uint256) {
        return payee.balance + address(target).balance;
    }
}
