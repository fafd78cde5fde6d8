// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Vm} from "forge-std/Vm.sol";

import {RouterKind, SwapRoute} from "../../contracts/automation/UniswapSwap.sol";
import {QuirkyToken} from "../mocks/Tokens.sol";

interface IPoolFactory {
    function createPool(address tokenA, address tokenB, uint24 fee) external returns (IPool);

    function getPool(address tokenA, address tokenB, uint24 fee) external view returns (IPool);
}

interface IPool {
    function initialize(uint160 sqrtPriceX96) external;

    function mint(address recipient, int24 tickLower, int24 tickUpper, uint128 liquidity, bytes calldata data) external;

    function swap(address recipient, bool zeroForOne, int256 amount, uint160 sqrtPriceLimitX96, bytes calldata data)
        external;

    /// @dev The first of its fields.
    function slot0() external view returns (uint160 sqrtPriceX96);

    function token0() external view returns (QuirkyToken);

    function token1() external view returns (QuirkyToken);
}

/// @notice The rest of the market. It mints whatever it owes a pool, so it can supply tokens that take a fee.
contract MarketMaker {
    int24 private constant LAST_TICK = 887_220;

    function provide(IPool pool, uint128 liquidity) external {
        pool.mint(address(this), -LAST_TICK, LAST_TICK, liquidity, "");
    }

    function tradeTo(IPool pool, uint160 sqrtPriceX96) external {
        uint160 current = pool.slot0();
        if (current != sqrtPriceX96) pool.swap(address(this), sqrtPriceX96 < current, 2 ** 200, sqrtPriceX96, "");
    }

    function uniswapV3MintCallback(uint256 owed0, uint256 owed1, bytes calldata) external {
        IPool(msg.sender).token0().mint(msg.sender, owed0);
        IPool(msg.sender).token1().mint(msg.sender, owed1);
    }

    function uniswapV3SwapCallback(int256 owed0, int256 owed1, bytes calldata) external {
        if (owed0 > 0) IPool(msg.sender).token0().mint(msg.sender, uint256(owed0));
        if (owed1 > 0) IPool(msg.sender).token1().mint(msg.sender, uint256(owed1));
    }
}

struct Uniswap {
    IPoolFactory factory;
    address router;
    address router02;
    MarketMaker market;
}

using UniswapTest for Uniswap global;

/// @notice Uniswap v3 from its published bytecode. Tokens need `mint(address,uint256)` and `decimals()`.
/// @dev A price is what one whole `base` costs in `quote`, with 18 decimals.
library UniswapTest {
    Vm private constant VM = Vm(address(uint160(uint256(keccak256("hevm cheat code")))));
    /// @notice 0.3%.
    uint24 internal constant FEE = 3000;
    /// @notice The whole units of `base` in a new pool.
    uint256 internal constant DEPTH = 1_000_000;

    function deploy() internal returns (Uniswap memory self) {
        self.factory = IPoolFactory(_create("v3-core", "UniswapV3Factory", ""));
        // The routers' other dependencies play no part in a v3 swap of tokens.
        self.router = _create("v3-periphery", "SwapRouter", abi.encode(self.factory, 0));
        self.router02 = _create("swap-router-contracts", "SwapRouter02", abi.encode(0, self.factory, 0, 0));
        self.market = MarketMaker(VM.deployCode("UniswapTest.sol:MarketMaker"));
    }

    /// @notice Opens a pool with liquidity at every price.
    function createPool(Uniswap memory self, address base, address quote, uint256 price) internal returns (IPool pool) {
        pool = self.factory.createPool(base, quote, FEE);
        pool.initialize(_sqrtPriceX96(base, quote, price));
        uint256 baseAmount = DEPTH * _unit(base);
        uint256 quoteAmount = DEPTH * _unit(quote) * price / 1e18;
        self.market.provide(pool, uint128(Math.sqrt(baseAmount * quoteAmount)));
    }

    /// @notice Trades until the pool stands at `price`.
    function movePrice(Uniswap memory self, address base, address quote, uint256 price) internal {
        self.market.tradeTo(self.factory.getPool(base, quote, FEE), _sqrtPriceX96(base, quote, price));
    }

    function route(Uniswap memory self, RouterKind kind, address tokenIn, address tokenOut)
        internal
        pure
        returns (SwapRoute memory)
    {
        address router = kind == RouterKind.SwapRouter ? self.router : self.router02;
        return SwapRoute(router, kind, abi.encodePacked(tokenIn, FEE, tokenOut));
    }

    function _sqrtPriceX96(address base, address quote, uint256 price) private view returns (uint160) {
        (uint256 amount0, uint256 amount1) = (1e18 * _unit(base), price * _unit(quote));
        if (quote < base) (amount0, amount1) = (amount1, amount0);
        return uint160(Math.sqrt(Math.mulDiv(amount1, 2 ** 160, amount0)) << 16);
    }

    function _unit(address token) private view returns (uint256) {
        return 10 ** QuirkyToken(token).decimals();
    }

    function _create(string memory package, string memory name, bytes memory args) private returns (address created) {
        string memory folder = string.concat("node_modules/@uniswap/", package, "/artifacts/contracts/");
        string memory artifact = VM.readFile(string.concat(folder, name, ".sol/", name, ".json"));
        bytes memory initCode = bytes.concat(VM.parseJsonBytes(artifact, ".bytecode"), args);
        assembly ("memory-safe") {
            created := create(0, add(initCode, 32), mload(initCode))
        }
    }
}
