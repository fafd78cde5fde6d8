// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {RouterKind} from "../../contracts/automation/UniswapSwap.sol";
import {DcaExtension as Dca} from "../../contracts/automation/dca/DcaExtension.sol";
import {DcaTest} from "../automation/dca/DcaTest.sol";

/// @notice A keeper runs plans at any moment for any tip, while the pool, the oracle and the account's mind change.
/// @dev The model judges each run from its own books and the tokens' balances, and never from the module's views.
contract DcaHandler is DcaTest {
    struct Model {
        uint256 id;
        uint256 start;
        uint256 period;
        uint256 end;
        uint256 swapsLeft;
        uint256 amount;
        uint256 limit;
        bool usesOracle;
        bool paused;
        bool ended;
    }

    uint256 public swaps;

    Model[] private plans;
    mapping(uint256 id => mapping(uint256 period => bool)) private used;
    uint256 private poolPrice = PRICE;
    uint256 private oraclePrice;
    uint256 private publishedAt;
    uint256 private spent;
    uint256 private tipped;
    uint256 private bought;

    function setUp() public override {
        super.setUp();
        create(0);
    }

    function create(uint256 seed) public {
        Dca.Terms memory terms = seed & 1 == 1 ? _oracleTerms() : _terms();
        terms.route = uniswap.route(RouterKind(seed >> 1 & 1), address(usd), address(eth));
        terms.amountIn = uint128(10e6 + (seed >> 8) % 90e6);
        terms.floor.minAmountOut = seed & 5 == 5 ? 0 : terms.amountIn * 1e12 / 2030;
        terms.schedule.start = uint48(vm.getBlockTimestamp() - 1 days + (seed >> 40) % 2 days);
        terms.schedule.period = uint32(6 hours + (seed >> 72) % 1 days);
        if (seed & 8 != 0) terms.schedule.end = uint48(vm.getBlockTimestamp() + 2 days);
        if (seed & 16 != 0) terms.schedule.maxSwaps = 2;

        Model storage plan = plans.push();
        (plan.id, plan.start, plan.period) = (_create(terms), terms.schedule.start, terms.schedule.period);
        plan.end = seed & 8 != 0 ? terms.schedule.end : type(uint256).max;
        plan.swapsLeft = seed & 16 != 0 ? 2 : type(uint256).max;
        (plan.amount, plan.limit, plan.usesOracle) = (terms.amountIn, terms.floor.minAmountOut, seed & 1 == 1);
    }

    function run(uint256 planSeed, uint256 tip, bool bringsPrice) external {
        Model storage plan = _recent(planSeed);
        tip %= TIP + TIP / 8;
        if (bringsPrice) publish(planSeed);
        uint256 time = vm.getBlockTimestamp();
        bool allowed = !plan.paused && _isLive(plan) && time >= plan.start && tip <= TIP
            && !used[plan.id][(time - plan.start) / plan.period] && (!plan.usesOracle || time <= publishedAt + MAX_AGE);

        vm.prank(keeper);
        try dca.runPlan(wallet, plan.id, tip) {
            assertTrue(allowed, "a plan ran that should not have");
            uint256 received = eth.balanceOf(wallet) - bought;
            assertGe(received, _minimum(plan), "a swap brought less than its minimum");
            used[plan.id][(time - plan.start) / plan.period] = true;
            (spent, tipped, bought) = (spent + plan.amount, tipped + tip, bought + received);
            --plan.swapsLeft;
            ++swaps;
        } catch {
            // The pool's fee is 0.3%, and these swaps barely move its price.
            if (allowed) assertLt(plan.amount * 0.996e30 / poolPrice, _minimum(plan), "a due plan did not run");
        }
    }

    function publish(uint256 seed) public {
        (oraclePrice, publishedAt) = (1990e18 + seed % 40e18, vm.getBlockTimestamp());
        _publish(oraclePrice);
    }

    function movePool(uint256 seed) external {
        poolPrice = 1970e18 + seed % 70e18;
        uniswap.movePrice(address(eth), address(usd), poolPrice);
    }

    function passTime(uint256 seed) external {
        Model storage plan = _recent(seed >> 8);
        uint256 time = vm.getBlockTimestamp();
        uint256 opening = time < plan.start ? plan.start : time + plan.period - (time - plan.start) % plan.period;
        vm.warp([opening - 1, opening, time + seed % 300, time + seed % 2 days][seed % 4]);
    }

    function manage(uint256 planSeed, uint256 action) external {
        Model storage plan = _recent(planSeed);
        if (action % 16 == 15) {
            _uninstall();
            _install(MODULE_TYPE_EXECUTOR, address(dca), "");
            for (uint256 i; i < plans.length; ++i) {
                plans[i].ended = true;
            }
        } else if (_isLive(plan) && action % 4 == 2) {
            _order(dca.cancelPlan, plan.id);
            plan.ended = true;
        } else if (_isLive(plan)) {
            _order(plan.paused ? dca.resumePlan : dca.pausePlan, plan.id);
            plan.paused = !plan.paused;
        }
    }

    function assertMatchesTheModel() external view {
        assertEq(usd.balanceOf(wallet), FUNDS - spent - tipped, "the account's dollars");
        assertEq(usd.balanceOf(keeper), tipped, "the keeper's tips");
        assertEq(eth.balanceOf(wallet), bought, "the account's ether");
        assertEq(usd.allowance(wallet, uniswap.router) + usd.allowance(wallet, uniswap.router02), 0, "an allowance");

        uint256 live;
        for (uint256 i; i < plans.length; ++i) {
            if (_isLive(plans[i])) ++live;
        }
        assertEq(_liveIds(0, plans.length).length, live, "the list of live plans");
    }

    function _recent(uint256 seed) private view returns (Model storage) {
        return plans[plans.length - 1 - seed % 3 % plans.length];
    }

    function _isLive(Model storage plan) private view returns (bool) {
        uint256 time = vm.getBlockTimestamp();
        if (plan.ended || plan.swapsLeft == 0 || time >= plan.end) return false;
        if (time < plan.start) return true;
        uint256 period = (time - plan.start) / plan.period;
        return !used[plan.id][period] || plan.start + (period + 1) * plan.period < plan.end;
    }

    function _minimum(Model storage plan) private view returns (uint256) {
        uint256 fromOracle = plan.usesOracle ? plan.amount * 0.99e30 / oraclePrice : 0;
        return fromOracle > plan.limit ? fromOracle : plan.limit;
    }
}
