// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";

import {IPriceFeed} from "../../interfaces/IPriceFeed.sol";
import {AccountOrders} from "../AccountOrders.sol";
import {AutomationModule} from "../AutomationModule.sol";
import {SwapRoute} from "../UniswapSwap.sol";
import {DcaFloor} from "./DcaFloor.sol";
import {DcaSchedule} from "./DcaSchedule.sol";

/// @notice Dollar-cost averaging: has an account swap a fixed amount on Uniswap v3 once in each period.
/// @dev Anyone may run a plan that is due, and chooses only the moment and a tip up to the cap. The tip is in the sold
/// token, so a plan spends one asset, needs no native coin, and never has the account call the runner.
contract DcaExtension is AutomationModule {
    /// @param maxTip In the sold token, on top of `amountIn`.
    struct Terms {
        SwapRoute route;
        uint128 amountIn;
        uint128 maxTip;
        DcaSchedule schedule;
        DcaFloor floor;
    }

    /// @dev `None` also stands for a plan of an earlier epoch. `Finished` is never stored: the schedule decides it.
    enum Status {
        None,
        Active,
        Paused,
        Finished,
        Cancelled
    }

    /// @param dueAt The plan can run if this is not zero and has come. It is zero unless the plan is active.
    struct PlanView {
        uint256 id;
        Status status;
        uint32 swaps;
        uint48 lastSwapAt;
        uint256 dueAt;
        Terms terms;
    }

    /// @param terms A contract whose code is the encoded terms. They never change, and code is cheaper than storage.
    struct Plan {
        Status status;
        uint32 swaps;
        uint48 lastSwapAt;
        address terms;
    }

    IPriceFeed public immutable PRICE_FEED;

    /// @notice An account's plans are numbered from one, across epochs.
    mapping(address account => uint256) public lastPlanId;
    mapping(address account => mapping(uint32 epoch => mapping(uint256 id => Plan))) private _plans;

    event PlanCreated(address indexed account, uint256 indexed id, Terms terms);
    event PlanPaused(address indexed account, uint256 indexed id);
    event PlanResumed(address indexed account, uint256 indexed id);
    event PlanCancelled(address indexed account, uint256 indexed id);
    /// @param nextDueAt Zero after the last swap.
    event PlanRun(
        address indexed account,
        uint256 indexed id,
        address indexed runner,
        uint256 period,
        uint256 amountOut,
        uint256 tip,
        uint256 nextDueAt
    );

    error ZeroPlanAmount();
    /// @notice The action does not apply to a plan with this status.
    error WrongPlanStatus(uint256 id, Status status);
    error PlanNotDue(uint256 id, uint256 dueAt);
    error TipAboveCap(uint256 tip, uint256 maxTip);

    constructor(IPriceFeed priceFeed) {
        PRICE_FEED = priceFeed;
    }

    /// @notice Starts a plan for the caller. A start of zero means now.
    function createPlan(Terms memory terms) external returns (uint256 id) {
        _requireInstalled(msg.sender);
        if (terms.amountIn == 0) revert ZeroPlanAmount();
        if (terms.schedule.start == 0) terms.schedule.start = uint48(block.timestamp);
        terms.schedule.requireValid();
        terms.route.requireValid(msg.sender);
        terms.floor.requireValid(terms.route);

        id = ++lastPlanId[msg.sender];
        _plansOf(msg.sender)[id] =
            Plan({status: Status.Active, swaps: 0, lastSwapAt: 0, terms: SSTORE2.write(abi.encode(terms))});
        emit PlanCreated(msg.sender, id, terms);
    }

    function pausePlan(uint256 id) external {
        _changeStatus(id, Status.Active, Status.Paused);
        emit PlanPaused(msg.sender, id);
    }

    /// @notice The periods stay where they were, and those that passed meanwhile are skipped.
    function resumePlan(uint256 id) external {
        _changeStatus(id, Status.Paused, Status.Active);
        emit PlanResumed(msg.sender, id);
    }

    /// @notice Ends a plan for good. It also takes a finished plan, so that a runner cannot make it revert.
    function cancelPlan(uint256 id) external {
        Plan storage plan = _plansOf(msg.sender)[id];
        if (plan.status == Status.None || plan.status == Status.Cancelled) revert WrongPlanStatus(id, plan.status);
        plan.status = Status.Cancelled;
        emit PlanCancelled(msg.sender, id);
    }

    /// @notice Makes this period's swap, and then pays the caller. If either fails, the period stays open.
    /// @param tip An account that runs its own plan pays none.
    /// @return amountOut What the account's balance of the bought token rose by.
    function runPlan(address account, uint256 id, uint256 tip) external locks(account) returns (uint256 amountOut) {
        _requireInstalled(account);
        PlanView memory plan = _view(account, id);
        Terms memory terms = plan.terms;
        if (plan.status != Status.Active) revert WrongPlanStatus(id, plan.status);
        if (plan.dueAt > block.timestamp) revert PlanNotDue(id, plan.dueAt);
        if (tip > terms.maxTip) revert TipAboveCap(tip, terms.maxTip);
        // The router or the token may have become one of the account's modules since the plan was made.
        terms.route.requireValid(account);
        uint256 minimum = terms.floor.minimumOut(PRICE_FEED, terms.route, terms.amountIn);

        uint256 nextDueAt = _usePeriod(_plansOf(account)[id], terms.schedule);
        amountOut = terms.route.swap(account, terms.amountIn, minimum, AccountOrders.call);
        if (msg.sender == account) tip = 0;
        if (tip != 0) AccountOrders.pay(account, terms.route.tokenIn(), msg.sender, tip);
        emit PlanRun(account, id, msg.sender, terms.schedule.currentPeriod(), amountOut, tip, nextDueAt);
    }

    /// @notice An account that does not have the module has no plans.
    function getPlan(address account, uint256 id) external view returns (PlanView memory plan) {
        if (isInitialized(account)) return _view(account, id);
        plan.id = id;
    }

    /// @notice Lists active and paused plans, oldest first.
    /// @param cursor The last id that was looked at. Zero for the first page.
    /// @param limit How many ids to look at. Plans that have ended are left out, so a page may be short.
    /// @return plans This page.
    /// @return nextCursor Equal to `total` after the last page.
    /// @return total How many ids there are to look at.
    function getLivePlans(address account, uint256 cursor, uint256 limit)
        external
        view
        returns (PlanView[] memory plans, uint256 nextCursor, uint256 total)
    {
        total = isInitialized(account) ? lastPlanId[account] : 0;
        nextCursor = Math.min(Math.saturatingAdd(cursor, limit), total);

        PlanView[] memory live = new PlanView[](Math.saturatingSub(nextCursor, cursor));
        uint256 count;
        while (cursor < nextCursor) {
            PlanView memory plan = _view(account, ++cursor);
            if (plan.status == Status.Active || plan.status == Status.Paused) live[count++] = plan;
        }
        plans = new PlanView[](count);
        for (uint256 i; i < count; ++i) {
            plans[i] = live[i];
        }
    }

    /// @notice The least that a swap made now would have to bring. Reverts if that needs a price that the feed lacks.
    function getMinimumOut(address account, uint256 id) external view returns (uint256) {
        PlanView memory plan = _view(account, id);
        if (plan.status == Status.None) revert WrongPlanStatus(id, Status.None);
        return plan.terms.floor.minimumOut(PRICE_FEED, plan.terms.route, plan.terms.amountIn);
    }

    function _changeStatus(uint256 id, Status from, Status to) private {
        Status status = _view(msg.sender, id).status;
        if (status != from) revert WrongPlanStatus(id, status);
        _plansOf(msg.sender)[id].status = to;
    }

    function _usePeriod(Plan storage plan, DcaSchedule memory schedule) private returns (uint256 nextDueAt) {
        ++plan.swaps;
        plan.lastSwapAt = uint48(block.timestamp);
        return schedule.nextOpening(plan.swaps, plan.lastSwapAt);
    }

    function _view(address account, uint256 id) private view returns (PlanView memory plan) {
        Plan memory stored = _plansOf(account)[id];
        (plan.id, plan.status, plan.swaps, plan.lastSwapAt) = (id, stored.status, stored.swaps, stored.lastSwapAt);
        if (plan.status == Status.None) return plan;
        plan.terms = abi.decode(SSTORE2.read(stored.terms), (Terms));
        if (plan.status == Status.Cancelled) return plan;

        uint256 opensAt = plan.terms.schedule.nextOpening(plan.swaps, plan.lastSwapAt);
        if (opensAt == 0) plan.status = Status.Finished;
        if (plan.status == Status.Active) plan.dueAt = opensAt;
    }

    function _plansOf(address account) private view returns (mapping(uint256 id => Plan) storage) {
        return _plans[account][epochOf[account]];
    }
}
