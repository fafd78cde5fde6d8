import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import {
  type Abi,
  type Account,
  type Address,
  type Chain,
  encodePacked,
  erc20Abi,
  getAddress,
  type Hex,
  maxUint256,
  type PublicClient,
  parseAbi,
  parseEther,
  type Transport,
  type WalletClient,
  zeroAddress,
} from "viem";

/** A test chain's clients, on anvil or on Hardhat. The wallet plays the rest of the market. */
export interface MarketClients {
  publicClient: Pick<PublicClient, "readContract" | "waitForTransactionReceipt">;
  walletClient: WalletClient<Transport, Chain, Account>;
}

/** `price` is what one whole `base` costs in `quote`, such as "2000" or "0.05". */
export interface Quotation {
  base: Address;
  quote: Address;
  price: string;
}

export type TestUniswap = Awaited<ReturnType<typeof deployUniswap>>;

/** Every pool takes 0.3%. */
export const poolFee = 3000;
/** The whole units of `base` in a new pool. */
const depth = 1_000_000n;
const lastTick = 887_220;
const plenty = 2n ** 120n;
const mintAbi = parseAbi(["function mint(address to, uint256 amount)"]);
const poolAbi = parseAbi([
  "function getPool(address tokenA, address tokenB, uint24 fee) view returns (address)",
  "function slot0() view returns (uint160 sqrtPriceX96)",
]);

/** Uniswap v3 from its published bytecode, with both routers. */
export async function deployUniswap({ publicClient, walletClient }: MarketClients) {
  const trader = walletClient.account.address;

  async function mined(hash: Promise<Hex>) {
    const receipt = await publicClient.waitForTransactionReceipt({ hash: await hash, pollingInterval: 20 });
    if (receipt.status !== "success") throw new Error(`Transaction ${receipt.transactionHash} reverted.`);
    return receipt;
  }

  async function deploy({ abi, bytecode }: { abi: Abi; bytecode: Hex }, args: unknown[]) {
    const { contractAddress } = await mined(walletClient.deployContract({ abi, bytecode, args }));
    return { abi, address: getAddress(contractAddress ?? "") };
  }

  const write = (contract: { abi: Abi; address: Address }, functionName: string, args: unknown[]) =>
    mined(walletClient.writeContract({ ...contract, functionName, args, gas: 8_000_000n }));

  const mint = (token: Address, to: Address, amount: bigint) =>
    write({ abi: mintAbi, address: token }, "mint", [to, amount]);

  async function supply(token: Address, spender: Address) {
    await mint(token, trader, plenty);
    const contract = { abi: erc20Abi, address: token };
    const allowance = await publicClient.readContract({
      ...contract,
      functionName: "allowance",
      args: [trader, spender],
    });
    if (allowance === 0n) await write(contract, "approve", [spender, maxUint256]);
  }

  /** The pair in the pool's order, with the amounts of a new pool. */
  async function toReserves({ base, quote, price }: Quotation) {
    const unit = async (address: Address) =>
      10n ** BigInt(await publicClient.readContract({ abi: erc20Abi, address, functionName: "decimals" }));
    const baseSide = [base, depth * (await unit(base))] as const;
    const quoteSide = [quote, (depth * (await unit(quote)) * parseEther(price)) / parseEther("1")] as const;
    const [[token0, amount0], [token1, amount1]] =
      BigInt(base) < BigInt(quote) ? [baseSide, quoteSide] : [quoteSide, baseSide];
    return { token0, token1, amount0, amount1, sqrtPriceX96: squareRoot((amount1 << 192n) / amount0) };
  }

  // The zero addresses stand for dependencies that play no part in a v3 swap of tokens.
  const factory = await deploy(readArtifact("v3-core", "UniswapV3Factory"), []);
  const router = await deploy(readArtifact("v3-periphery", "SwapRouter"), [factory.address, zeroAddress]);
  const router02 = await deploy(readArtifact("swap-router-contracts", "SwapRouter02"), [
    zeroAddress,
    factory.address,
    zeroAddress,
    zeroAddress,
  ]);
  const positions = await deploy(readArtifact("v3-periphery", "NonfungiblePositionManager"), [
    factory.address,
    zeroAddress,
    zeroAddress,
  ]);

  return {
    router: router.address,
    router02: router02.address,
    mint,

    /** A token that anyone can mint. */
    async deployToken(decimals: 6 | 18) {
      const quirks = { 18: 0, 6: 4 };
      return (await deploy(readTokenArtifact(), [quirks[decimals]])).address;
    },

    /** Opens a pool with liquidity at every price. Both tokens need an open `mint`, and must take no fee. */
    async createPool(quotation: Quotation) {
      const { token0, token1, amount0, amount1, sqrtPriceX96 } = await toReserves(quotation);
      await supply(token0, positions.address);
      await supply(token1, positions.address);
      await write(positions, "createAndInitializePoolIfNecessary", [token0, token1, poolFee, sqrtPriceX96]);
      await write(positions, "mint", [
        [token0, token1, poolFee, -lastTick, lastTick, amount0, amount1, 0n, 0n, trader, maxUint256],
      ]);
    },

    /** Trades until the pool stands at the price. */
    async movePrice(quotation: Quotation) {
      const { token0, token1, sqrtPriceX96 } = await toReserves(quotation);
      const pool = await publicClient.readContract({
        abi: poolAbi,
        address: factory.address,
        functionName: "getPool",
        args: [token0, token1, poolFee],
      });
      const current = await publicClient.readContract({ abi: poolAbi, address: pool, functionName: "slot0" });
      if (current === sqrtPriceX96) return;
      const [sold, bought] = sqrtPriceX96 < current ? [token0, token1] : [token1, token0];
      await supply(sold, router.address);
      await write(router, "exactInputSingle", [[sold, bought, poolFee, trader, maxUint256, plenty, 0n, sqrtPriceX96]]);
    },

    /** A `SwapRoute` as the contracts take it, through one pool of the first router. */
    route(tokenIn: Address, tokenOut: Address) {
      const path = encodePacked(["address", "uint24", "address"], [tokenIn, poolFee, tokenOut]);
      return { router: router.address, kind: 0, path };
    },
  };
}

/** Paths are relative to the repository, where Vitest, Hardhat and the benchmark all run. */
function readArtifact(packageName: string, name: string): { abi: Abi; bytecode: Hex } {
  return JSON.parse(
    readFileSync(`node_modules/@uniswap/${packageName}/artifacts/contracts/${name}.sol/${name}.json`, "utf8"),
  );
}

/** The Hardhat suite and the benchmark can run before Foundry has built the mocks. */
function readTokenArtifact(): { abi: Abi; bytecode: Hex } {
  const path = ".cache/forge/out/Tokens.sol/QuirkyToken.json";
  if (!existsSync(path)) execFileSync(process.execPath, ["scripts/forge.cjs", "build", "test/mocks/Tokens.sol"]);
  const { abi, bytecode } = JSON.parse(readFileSync(path, "utf8"));
  return { abi, bytecode: bytecode.object };
}

function squareRoot(value: bigint) {
  let root = value;
  for (let next = (root + 1n) / 2n; next < root; next = (next + value / next) / 2n) root = next;
  return root;
}
