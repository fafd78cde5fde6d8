import { type Address, erc20Abi, keccak256, parseEther, toHex } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type AnvilClient, addressFor, connect, keyFor, transact } from "../../../test/peers/client.js";
import { type AutomatedAccount, accountKinds, deployToken, mortiseKind } from "../../../test/support/automation.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { deployUniswap, poolFee, type TestUniswap } from "../../../test/support/uniswap.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import {
  checkDcaCall,
  type DcaTerms,
  getCreatedDcaPlans,
  getDcaMinimumOut,
  getDcaPlan,
  listDcaPlans,
  parseSwapRoute,
  type SwapRouteParameters,
  signOracleFee,
  signOraclePrice,
  toCancelDcaPlanCall,
  toCreateDcaPlanCall,
  toDcaError,
  toDcaModule,
  toPauseDcaPlanCall,
  toResumeDcaPlanCall,
  toRunDcaPlanCall,
  toRunDcaPlanCalls,
  toSetOracleFeeCall,
  toSwapRoute,
} from "../index.js";

const day = 86_400;
const dollar = 1_000_000n;
const funds = 1000n * dollar;
const dataFee = 7n;
const provider = keyFor("price provider");
const dataKey = keccak256(toHex("ETH/USD"));
const oracle = { provider: provider.address, dataKey, maxAge: 3600, sells: "quote", slippageBps: 100 } as const;

describe("on a chain", () => {
  let chain: TestChain;
  let client: AnvilClient;
  let uniswap: TestUniswap;
  let usd: Address;
  let eth: Address;
  let terms: DcaTerms;

  beforeAll(async () => {
    chain = await startChain();
    client = await connect(chain.rpcUrl);
    uniswap = await deployUniswap(chain);
    [usd, eth] = [await uniswap.deployToken(6), await uniswap.deployToken(18)];
    await uniswap.createPool({ base: eth, quote: usd, price: "2000" });
    const fee = await signOracleFee({ provider, chainId: client.chain.id, dataKey, fee: dataFee, nonce: 0n });
    await transact(client, toSetOracleFeeCall(fee));
    const route = routeOf(usd, eth);
    terms = { route, amountIn: 100n * dollar, maxTip: dollar, period: day, minAmountOut: parseEther("0.049") };
  });
  afterAll(() => chain?.stop());

  const routeOf = (...tokens: Address[]) =>
    toSwapRoute({ router: uniswap.router02, kind: "SwapRouter02", tokens, fees: tokens.slice(1).map(() => poolFee) });
  const balanceOf = (address: Address, holder: Address) =>
    client.readContract({ address, abi: erc20Abi, functionName: "balanceOf", args: [holder] });
  const now = async () => Number((await client.getBlock()).timestamp);
  const check = (call: ContractCall, from = client.account.address) => checkDcaCall(client, { ...call, from });

  async function travelTo(time: number) {
    await client.setNextBlockTimestamp({ timestamp: BigInt(time) });
    await client.mine({ blocks: 1 });
  }

  async function signPrice(price: string) {
    const value = { price: parseEther(price), timestampMs: (await now()) * 1000 };
    const request = { provider, chainId: client.chain.id, requester: addresses.priceFeed, dataKey };
    return { data: await signOraclePrice({ ...request, ...value }), maxFee: dataFee };
  }

  async function create(account: AutomatedAccount, changes: Partial<DcaTerms> = {}) {
    const [plan] = getCreatedDcaPlans(await account.send(toCreateDcaPlanCall({ ...terms, ...changes })));
    if (!plan) throw new Error("No plan was created.");
    return plan;
  }

  describe.each(accountKinds)("$name", (kind) => {
    async function open() {
      const account = await kind.create(client, toDcaModule().address);
      await uniswap.mint(usd, account.address, funds);
      return account;
    }

    test("PAY-3, PAY-4: buys once in each period at the oracle's price, and pays the runner", async () => {
      const account = await open();
      const start = (await now()) + day;
      const wanted = { ...terms, start, end: start + 9 * day, maxSwaps: 2, minAmountOut: undefined, oracle };
      const plan = await create(account, wanted);
      const run = { ...plan, tip: dollar };
      const runWith = async (price: string) => {
        for (const call of toRunDcaPlanCalls({ ...run, price: await signPrice(price) })) {
          await check(call);
          await transact(client, call);
        }
      };
      expect(await getDcaPlan(client, plan)).toEqual({
        ...wanted,
        ...plan,
        ...{ status: "active", tokenIn: usd, tokenOut: eth, swaps: 0, dueAt: start },
      });
      await expect(check(toRunDcaPlanCall(run))).rejects.toMatchObject({ code: "DCA_TOO_EARLY", possibleAt: start });

      await travelTo(start + 100);
      const tipsBefore = await balanceOf(usd, client.account.address);
      await runWith("2000");
      expect(await getDcaMinimumOut(client, plan)).toBe(parseEther("0.0495"));
      expect(await getDcaPlan(client, plan)).toMatchObject({ swaps: 1, dueAt: start + day });

      await travelTo(start + 3 * day);
      await expect(check(toRunDcaPlanCall(run))).rejects.toMatchObject({ code: "ORACLE_STALE_DATA" });
      await expect(getDcaMinimumOut(client, plan)).rejects.toMatchObject({ code: "ORACLE_STALE_DATA" });
      // At this price the pool is 5% too dear. Safe7579 hides why a call failed.
      const hidden = { code: "DCA_REFUSED", shortMessage: expect.stringContaining("does not pass on its reason") };
      await expect(runWith("1900")).rejects.toMatchObject(
        kind === mortiseKind ? { code: "DCA_BELOW_MINIMUM" } : hidden,
      );
      await travelTo(start + 3 * day + 600);
      await runWith("2000");

      expect(await balanceOf(usd, account.address)).toBe(funds - 202n * dollar);
      expect(await balanceOf(usd, client.account.address)).toBe(tipsBefore + 2n * dollar);
      expect(Number(await balanceOf(eth, account.address)) / 1e18).toBeCloseTo(0.0997, 5);
      const args = [account.address, uniswap.router02] as const;
      expect(await client.readContract({ address: usd, abi: erc20Abi, functionName: "allowance", args })).toBe(0n);
      expect(await getDcaPlan(client, plan)).toMatchObject({ status: "finished", swaps: 2, dueAt: undefined });
    });

    test("PAY-2: pauses, resumes, cancels and lists plans, which end with the module", async () => {
      const account = await open();
      const [first, second, third] = [await create(account), await create(account), await create(account)];
      const list = () => listDcaPlans(client, { account: account.address, pageSize: 1 });
      await account.send(toCancelDcaPlanCall(first), toPauseDcaPlanCall(second));
      expect(await list()).toMatchObject([
        { ...terms, ...second, status: "paused", dueAt: undefined, oracle: undefined },
        { ...terms, ...third, status: "active" },
      ]);
      await expect(check(toRunDcaPlanCall(first))).rejects.toThrow("Plan 1 is cancelled.");
      await expect(check(toRunDcaPlanCall(second))).rejects.toThrow("Plan 2 is paused.");

      await account.send(toResumeDcaPlanCall(second));
      const greedy = toRunDcaPlanCall({ ...second, tip: dollar + 1n });
      expect(await client.call(greedy).catch(toDcaError)).toMatchObject({ code: "DCA_TIP_TOO_HIGH" });
      await transact(client, toRunDcaPlanCall(second));
      expect(await balanceOf(usd, account.address)).toBe(funds - terms.amountIn);

      const module = { ...toDcaModule(), data: "0x" } as const;
      await account.uninstall(module);
      await expect(check(toRunDcaPlanCall(third))).rejects.toMatchObject({ code: "DCA_NOT_SET_UP" });
      await account.install(module);
      await expect(check(toRunDcaPlanCall(third))).rejects.toMatchObject({ code: "DCA_NO_PLAN" });
      expect(await getDcaPlan(client, third)).toBeUndefined();
      expect(await list()).toEqual([]);
    });

    test("PAY-5: sells a token that returns nothing, through two pools", async () => {
      const account = await open();
      const silent = await deployToken(client, "ReturnsNothing");
      await uniswap.createPool({ base: silent, quote: usd, price: "1" });
      await uniswap.mint(silent, account.address, parseEther("100") + dollar);
      const plan = await create(account, { route: routeOf(silent, usd, eth), amountIn: parseEther("100") });
      await transact(client, toRunDcaPlanCall({ ...plan, tip: dollar }));
      expect(await balanceOf(silent, account.address)).toBe(0n);
      expect(Number(await balanceOf(eth, account.address)) / 1e18).toBeCloseTo(0.0497, 4);
    });

    test("ACC-7: refuses a route through the account, its module or nothing, and an end that has passed", async () => {
      const { address } = await open();
      const refusal = (changes: Partial<DcaTerms>) =>
        expect(check(toCreateDcaPlanCall({ ...terms, ...changes }), address)).rejects;
      const through = (router: Address) => ({ route: { ...terms.route, router } });
      await refusal(through(address)).toThrow("is the account, one of its modules");
      if (kind !== mortiseKind) await refusal(through(addresses.ownableValidator)).toThrow("one of its modules");
      await refusal(through(addressFor("nothing"))).toThrow("has no code");
      await refusal({ end: 1_000_000_000 }).toThrow("2001-09-09T01:46:40Z, has passed");
    });
  });

  test("says why Uniswap would refuse a swap", async () => {
    const account = await mortiseKind.create(client, addresses.dca);
    const refusal = async (changes: Partial<DcaTerms>) => check(toRunDcaPlanCall(await create(account, changes)));
    await expect(refusal({})).rejects.toThrow("Check the account's balance");
    await expect(refusal({ route: { ...terms.route, kind: 0 } })).rejects.toThrow("Check the router's kind");
  });

  test("says when the extension is not on the chain", async () => {
    const parameters = { account: addressFor("account"), module: addressFor("nothing") };
    await expect(listDcaPlans(client, parameters)).rejects.toMatchObject({ code: "NOT_DEPLOYED" });
    expect(await listDcaPlans(client, { account: parameters.account })).toEqual([]);
    await expect(listDcaPlans(client, { ...parameters, pageSize: 0 })).rejects.toMatchObject({ argument: "pageSize" });
  });
});

describe("input", () => {
  const [a, b, c] = [addressFor("a"), addressFor("b"), addressFor("c")];
  const parts: SwapRouteParameters = { router: c, kind: "SwapRouter", tokens: [a, b], fees: [500] };
  const route = toSwapRoute(parts);
  const naming = (argument: string) => expect.objectContaining({ code: "INVALID_ARGUMENT", argument });

  test("a route parses back to its parts", () => {
    const long = { ...parts, tokens: [a, b, c], fees: [100, 10_000] };
    expect(parseSwapRoute(toSwapRoute(long))).toEqual({ ...long, tokenIn: a, tokenOut: c });
  });

  test.each<[string, object]>([
    ["router", { router: "0x12" }],
    ["kind", { kind: "UniversalRouter" }],
    ["tokens", { tokens: [a] }],
    ["tokens[1]", { tokens: [a, a.toLowerCase()] }],
    ["fees", { fees: [] }],
    ["fees[0]", { fees: [0.3] }],
    ["fees[0]", { fees: [1_000_000] }],
  ])("a route with a bad %s is refused", (argument, changes) => {
    expect(() => toSwapRoute({ ...parts, ...changes })).toThrow(naming(argument));
  });

  test.each<[string, object]>([
    ["route", { route: undefined }],
    ["route", { route: parts }],
    ["route", { route: { ...route, path: `${a}0001f4${a.slice(2)}` } }],
    ["route.path", { route: { ...route, path: a } }],
    ["amountIn", { amountIn: 0n }],
    ["amountIn", { amountIn: 100 }],
    ["maxTip", { maxTip: -1n }],
    ["period", { period: 0 }],
    ["maxSwaps", { maxSwaps: 0 }],
    ["start", { start: 1_800_000_000_000 }],
    ["end", { end: 0 }],
    ["end", { start: 9, end: 9 }],
    ["minAmountOut", { minAmountOut: undefined }],
    ["maxAge", { oracle: { ...oracle, maxAge: 0 } }],
    ["slippageBps", { oracle: { ...oracle, slippageBps: 10_000 } }],
    ["sells", { oracle: { ...oracle, sells: undefined } }],
  ])("a plan with a bad %s is refused", (argument, changes) => {
    const terms = { route, amountIn: 1n, period: day, minAmountOut: 1n };
    expect(() => toCreateDcaPlanCall({ ...terms, ...changes })).toThrow(naming(argument));
  });

  test("a bad id or tip is refused", () => {
    expect(() => toPauseDcaPlanCall({ id: 0n })).toThrow(naming("id"));
    expect(() => toRunDcaPlanCall({ account: a, id: 1n, tip: -1n })).toThrow(naming("tip"));
  });
});
