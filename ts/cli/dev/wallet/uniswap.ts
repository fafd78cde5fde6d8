import { readFileSync } from "node:fs";
import {
  type Abi,
  type Address,
  encodeDeployData,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  maxUint256,
  parseAbi,
  parseEther,
  zeroAddress,
} from "viem";
import type { LocalClients } from "../../chain/localClients.js";
import { deployMissing } from "../../deploy/deployMissing.js";
import { resolveOptional } from "../../optionalDependency.js";
import { planDeployment } from "./planDeployment.js";
import { type TestToken, testDollar, testEther, toMintCall } from "./tokens.js";
import type { Transact } from "./transact.js";

export interface DevUniswap {
  factory: Address;
  router: Address;
  pool: Address;
  fee: number;
  /** Trades until a test ether costs this many test dollars. */
  movePrice(price: string): Promise<void>;
}

export type UniswapPlan = ReturnType<typeof planUniswap>;

/** 0.05%, and the outermost tick of that tier. */
const [fee, lastTick] = [500, 887_270];
/** So deep that a plan's swaps hardly move the price. */
const etherInPool = parseEther("1000000");
/** Enough to trade to any price that the feed takes. */
const plenty = 2n ** 128n;
const isEtherFirst = BigInt(testEther.address) < BigInt(testDollar.address);
const [token0, token1] = isEtherFirst ? [testEther, testDollar] : [testDollar, testEther];

const readsAbi = parseAbi([
  "function getPool(address tokenA, address tokenB, uint24 fee) view returns (address)",
  "function liquidity() view returns (uint128)",
  "function slot0() view returns (uint160 sqrtPriceX96)",
]);

/** Uniswap's code is under the GPL, so it stays in its own packages. Throws a `CliError` if they are missing. */
export function planUniswap() {
  const factory = planContract("v3-core", "UniswapV3Factory", []);
  // The zero addresses stand for wrapped ether and a drawer of NFTs, which a swap of tokens does not use.
  const router = planContract("v3-periphery", "SwapRouter", [factory.address, zeroAddress]);
  const positions = planContract("v3-periphery", "NonfungiblePositionManager", [
    factory.address,
    zeroAddress,
    zeroAddress,
  ]);
  return { factory, router, positions };
}

/** Deploys Uniswap v3 and fills a pool of the two test tokens, as far as an earlier run has not. */
export async function setUpUniswap(
  { publicClient, walletClient }: LocalClients,
  transact: Transact,
  { factory, router, positions }: UniswapPlan,
  price: string,
): Promise<DevUniswap> {
  const trader = walletClient.account.address;
  const pair = [token0.address, token1.address, fee] as const;
  const write = ({ abi, address }: { abi: Abi; address: Address }, functionName: string, args: unknown[]) =>
    transact(`calls ${functionName} for Uniswap`, {
      to: address,
      data: encodeFunctionData({ abi, functionName, args }),
    });
  const findPool = () =>
    publicClient.readContract({ abi: readsAbi, address: factory.address, functionName: "getPool", args: pair });

  async function supply(token: TestToken, spender: Address) {
    await transact(`mints ${token.symbol}`, toMintCall(token, trader, plenty));
    await write({ abi: erc20Abi, address: token.address }, "approve", [spender, maxUint256]);
  }

  await deployMissing(walletClient, [factory, router, positions]);
  const { amounts, sqrtPriceX96 } = toReserves(price);
  if ((await findPool()) === zeroAddress) {
    await write(positions, "createAndInitializePoolIfNecessary", [...pair, sqrtPriceX96]);
  }
  const pool = { abi: readsAbi, address: await findPool() };
  if ((await publicClient.readContract({ ...pool, functionName: "liquidity" })) === 0n) {
    for (const token of [token0, token1]) await supply(token, positions.address);
    await write(positions, "mint", [[...pair, -lastTick, lastTick, ...amounts, 0n, 0n, trader, maxUint256]]);
  }

  async function trade(newPrice: string) {
    const target = toReserves(newPrice).sqrtPriceX96;
    const current = await publicClient.readContract({ ...pool, functionName: "slot0" });
    if (current === target) return;
    const [sold, bought] = target < current ? [token0, token1] : [token1, token0];
    await supply(sold, router.address);
    const swap = [sold.address, bought.address, fee, trader, maxUint256, plenty, 0n, target];
    await write(router, "exactInputSingle", [swap]);
  }

  // A trade's direction depends on where the one before it ended.
  let lastTrade = trade(price);
  await lastTrade;
  function movePrice(newPrice: string) {
    lastTrade = lastTrade.catch(() => {}).then(() => trade(newPrice));
    return lastTrade;
  }
  return { factory: factory.address, router: router.address, pool: pool.address, fee, movePrice };
}

function planContract(packageName: string, name: string, args: unknown[]) {
  const artifact = `@uniswap/${packageName}/artifacts/contracts/${name}.sol/${name}.json`;
  const file = resolveOptional(artifact, "Uniswap v3 for the local chain");
  const { abi, bytecode } = JSON.parse(readFileSync(file, "utf8")) as { abi: Abi; bytecode: Hex };
  return { abi, ...planDeployment(name, encodeDeployData({ abi, bytecode, args })) };
}

/** A full pool's amounts at that price, in the pool's order. */
function toReserves(price: string) {
  const scaledDollars = etherInPool * parseEther(price) * 10n ** BigInt(testDollar.decimals);
  const scale = parseEther("1") ** 2n;
  const [scaled0, scaled1] = isEtherFirst ? [etherInPool * scale, scaledDollars] : [scaledDollars, etherInPool * scale];
  return { amounts: [scaled0 / scale, scaled1 / scale], sqrtPriceX96: squareRoot((scaled1 << 192n) / scaled0) };
}

function squareRoot(value: bigint): bigint {
  let root = value;
  for (let next = (root + 1n) / 2n; next < root; next = (next + value / next) / 2n) root = next;
  return root;
}
