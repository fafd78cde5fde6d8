// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {MODULE_TYPE_EXECUTOR} from "@openzeppelin/contracts/interfaces/draft-IERC7579.sol";

import {RouterKind} from "../../../contracts/automation/UniswapSwap.sol";
import {DcaExtension as Dca} from "../../../contracts/automation/dca/DcaExtension.sol";
import {DcaFloor} from "../../../contracts/automation/dca/DcaFloor.sol";
import {PriceSource} from "../../../contracts/interfaces/IPriceFeed.sol";
import {QuirkyToken} from "../../mocks/Tokens.sol";
import {AccountTest} from "../../utils/AccountTest.sol";
import {PriceTest} from "../../utils/PriceTest.sol";
import {Uniswap, UniswapTest} from "../../utils/UniswapTest.sol";

/// @notice An account with the module and a million dollars, and a pool in which ether costs 2,000 of them.
abstract contract DcaTest is AccountTest {
    uint256 internal constant PROVIDER_KEY = 0x0dac1e;
    bytes32 internal constant PAIR = keccak256("ETH/USD");
    uint256 internal constant PRICE = 2000e18;
    uint256 internal constant FUNDS = 1_000_000e6;
    uint128 internal constant AMOUNT = 100e6;
    uint128 internal constant TIP = 1e6;
    /// @dev `AMOUNT` is worth 0.05 ether, and the pool keeps 0.3%.
    uint128 internal constant LIMIT = 0.049e18;
    uint256 internal constant BOUGHT = 0.04985e18;
    uint32 internal constant MAX_AGE = 120;

    Dca internal dca;
    Uniswap internal uniswap;
    QuirkyToken internal usd;
    QuirkyToken internal eth;
    address internal wallet;
    address internal keeper = makeAddr("keeper");
    uint48 internal start;

    function setUp() public virtual override {
        super.setUp();
        (wallet, start) = (address(account), uint48(vm.getBlockTimestamp()));
        dca = Dca(_install(MODULE_TYPE_EXECUTOR, deployed.dca, ""));
        uniswap = UniswapTest.deploy();
        (usd, eth) = (_token(QuirkyToken.Quirk.SixDecimals), _token(QuirkyToken.Quirk.None));
        uniswap.createPool(address(eth), address(usd), PRICE);
        usd.mint(wallet, FUNDS);
    }

    function _token(QuirkyToken.Quirk quirk) internal returns (QuirkyToken) {
        return QuirkyToken(deployCode("Tokens.sol:QuirkyToken", abi.encode(quirk)));
    }

    /// @dev Buys ether daily from now on, with a fixed limit.
    function _terms() internal view returns (Dca.Terms memory terms) {
        terms.route = uniswap.route(RouterKind.SwapRouter, address(usd), address(eth));
        (terms.amountIn, terms.maxTip) = (AMOUNT, TIP);
        terms.schedule.period = 1 days;
        terms.floor.minAmountOut = LIMIT;
    }

    /// @dev The same, within 1% of the oracle's price instead.
    function _oracleTerms() internal view returns (Dca.Terms memory terms) {
        terms = _terms();
        terms.floor = DcaFloor(0, 100, false, PriceSource(vm.addr(PROVIDER_KEY), PAIR, MAX_AGE));
    }

    function _publish(uint256 price) internal {
        PriceTest.publish(deployed.priceFeed, PROVIDER_KEY, PAIR, price);
    }

    function _create(Dca.Terms memory terms) internal returns (uint256) {
        vm.prank(wallet);
        return dca.createPlan(terms);
    }

    function _order(function(uint256) external action, uint256 id) internal {
        vm.prank(wallet);
        action(id);
    }

    function _run(uint256 id) internal returns (uint256) {
        return _run(id, TIP);
    }

    function _run(uint256 id, uint256 tip) internal returns (uint256) {
        vm.prank(keeper);
        return dca.runPlan(wallet, id, tip);
    }

    function _uninstall() internal {
        vm.prank(owner);
        account.uninstallModule(MODULE_TYPE_EXECUTOR, address(dca), "");
    }

    function _plan(uint256 id) internal view returns (Dca.PlanView memory) {
        return dca.getPlan(wallet, id);
    }

    function _liveIds(uint256 cursor, uint256 limit) internal view returns (uint256[] memory ids) {
        (Dca.PlanView[] memory plans,,) = dca.getLivePlans(wallet, cursor, limit);
        ids = new uint256[](plans.length);
        for (uint256 i; i < ids.length; ++i) {
            ids[i] = plans[i].id;
        }
    }

    function _expectStatusError(uint256 id, Dca.Status status) internal {
        vm.expectRevert(abi.encodeWithSelector(Dca.WrongPlanStatus.selector, id, status));
    }

    function _assertNotDue(uint256 id, uint256 dueAt) internal {
        assertEq(_plan(id).dueAt, dueAt);
        vm.expectRevert(abi.encodeWithSelector(Dca.PlanNotDue.selector, id, dueAt));
        _run(id);
    }

    function _assertCannotRun(uint256 id, Dca.Status status) internal {
        assertEq(uint8(_plan(id).status), uint8(status));
        assertEq(_plan(id).dueAt, 0);
        _expectStatusError(id, status);
        _run(id);
    }

    function _assertRefused(Dca.Terms memory terms, bytes memory reason) internal {
        vm.expectRevert(reason);
        _create(terms);
    }
}
