import { mkdtempSync, rmSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { erc20Abi, parseAbi, parseEther, zeroAddress } from "viem";
import { anvil } from "viem/chains";
import { afterAll, expect, test, vi } from "vitest";
import { connectAdmin } from "../../ts/cli/admin/client.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import { createLocalClients } from "../../ts/cli/chain/localClients.js";
import * as sdk from "../../ts/sdk/index.js";
import { randomKey } from "../support/accounts.js";
import { launch, mortise, readStack } from "./launch.js";

vi.setConfig({ testTimeout: 300_000 });

// The second test restarts the first one's stack.
const dataDir = mkdtempSync(join(tmpdir(), "mortise-test-"));
afterAll(() => rmSync(dataDir, { recursive: true, force: true }));

const dollars = (count: number) => BigInt(count) * 1_000_000n;
const slot0Abi = parseAbi(["function slot0() view returns (uint160)"]);

async function startDev() {
  const dev = launch([...mortise, "dev", "--port", "0", "--data-dir", dataDir]);
  const stack = await readStack(dev, dataDir);
  const { publicClient } = await createLocalClients(stack.rpcUrl, developmentKey(0));
  const config: sdk.WalletSiteConfig = await (await fetch(`${stack.serverUrl}/wallet/config.json`)).json();
  return {
    ...dev,
    stack,
    config,
    publicClient,
    async post(route: string, body: unknown, headers = {}) {
      const text = typeof body === "string" ? body : JSON.stringify(body);
      const response = await fetch(`${stack.serverUrl}/dev/${route}`, { method: "POST", body: text, headers });
      return { status: response.status, ...(await response.json()) };
    },
    balanceOf: (token, holder) =>
      publicClient.readContract({ abi: erc20Abi, address: token, functionName: "balanceOf", args: [holder] }),
    /** Dollars for an ether. */
    async readPoolPrice() {
      const root = await publicClient.readContract({
        abi: slot0Abi,
        address: stack.uniswap.pool,
        functionName: "slot0",
      });
      const ratio = (Number(root) / 2 ** 96) ** 2;
      return 1e12 * (BigInt(stack.tokens.ether) < BigInt(stack.tokens.dollar) ? ratio : 1 / ratio);
    },
  };
}

type Dev = Awaited<ReturnType<typeof startDev>>;
let earlier: Pick<Dev, "stack"> & { account: `0x${string}`; bought: bigint };

test("with the wallet's configuration alone, a user gets funds, pays gas in dollars, and has a plan run", async () => {
  const dev = await startDev();
  const { stack, config, post, balanceOf, publicClient } = dev;
  expect(dev.printed.stdout).toContain(`Wallet       http://localhost:${new URL(stack.serverUrl).port}\n`);
  expect(config.tokens).toMatchObject([
    { address: stack.tokens.dollar, paysGas: true },
    { address: stack.tokens.ether, paysGas: false },
  ]);
  const { apiKey, policyId, tokenPaymaster } = config;
  const place = { url: stack.serverUrl, chain: anvil };
  const wallet = sdk.createMortiseWalletClient({ ...place, apiKey, policyId, tokenPaymaster, signer: randomKey() });
  const { address: account } = await wallet.requestAccount();
  const land = async (sent) => expect(await wallet.waitForCallsStatus(sent)).toMatchObject({ status: "success" });

  // Clicks that overlap share the faucet's one nonce.
  const clicks = await Promise.all([1, 2, 3].map(() => post("faucet", { address: account.toLowerCase() })));
  expect(clicks).toEqual(Array(3).fill({ status: 200, ether: "1", dollars: "1000" }));
  expect(await balanceOf(stack.tokens.dollar, account)).toBe(dollars(3000));

  const preOpSettings = { autoPermit: { below: 1n, amount: dollars(100) } };
  const erc20 = { tokenAddress: stack.tokens.dollar, maxTokenAmount: dollars(100), preOpSettings };
  const install = { to: account, data: sdk.encodeInstallModule(sdk.toDcaModule()) };
  await land(await wallet.sendCalls({ account, calls: [install], capabilities: { paymasterService: { erc20 } } }));
  expect(await balanceOf(stack.tokens.dollar, account)).toBeLessThan(dollars(3000));
  expect(await publicClient.getBalance({ address: account })).toBe(parseEther("3"));

  // While bundling is paused, nothing lands, so the faster copy is the one that does.
  expect(await post("bundling", { paused: true })).toEqual({ status: 200, paused: true });
  expect(await (await fetch(`${stack.serverUrl}/dev/bundling`)).json()).toEqual({ paused: true });
  const [{ router, kind, sell, buy, fee, oracle }] = config.markets;
  const plan = sdk.toCreateDcaPlanCall({
    route: sdk.toSwapRoute({ router, kind, tokens: [sell, buy], fees: [fee] }),
    amountIn: dollars(300),
    period: 86_400,
    oracle: { ...oracle, maxAge: 300, slippageBps: 20 },
  });
  const slow = await wallet.sendCalls({ account, calls: [plan] });
  await expect(wallet.waitForCallsStatus({ id: slow.id, timeout: 1500 })).rejects.toMatchObject({
    code: "CALLS_TIMEOUT",
  });
  const fast = await wallet.speedUp(slow);
  await post("bundling", { paused: false });
  await land(fast);

  const readBought = async () => Number(await balanceOf(buy, account)) / 1e18;
  await expect.poll(readBought, { timeout: 90_000 }).toBeCloseTo(0.1, 3);
  // The pool follows the feed, or the next swap would miss its minimum.
  expect((await fetch(`${stack.prices.url}/ETH_USD`, { method: "POST", body: "1500" })).status).toBe(200);
  const { timestamp: before } = await publicClient.getBlock();
  expect((await post("time", { seconds: 86_400 })).timestamp).toBeGreaterThanOrEqual(Number(before) + 86_400);
  await expect.poll(readBought, { timeout: 90_000 }).toBeCloseTo(0.3, 3);

  await connectAdmin({ dataDir }).request("PATCH", `/policies/${policyId}`, { rules: { tokens: null } });
  earlier = { stack, account, bought: await balanceOf(buy, account) };
  process.kill(dev.pid, "SIGTERM");
  expect((await dev.ended).code).toBe(0);
});

test("a restart keeps the market and the user's policy, and the routes refuse strangers and bad input", async () => {
  const { stack, config, post, balanceOf, readPoolPrice, publicClient } = await startDev();
  expect([stack.tokens, stack.uniswap]).toEqual([earlier.stack.tokens, earlier.stack.uniswap]);
  expect(await balanceOf(stack.tokens.ether, earlier.account)).toBe(earlier.bought);
  expect(await readPoolPrice()).toBeCloseTo(3000, 3);
  expect(config.tokens.map(({ paysGas }) => paysGas)).toEqual([false, false]);

  const { address } = randomKey();
  for (const origin of ["https://other.example", "http://localhost:1", "null"]) {
    for (const route of ["faucet", "time", "bundling"]) {
      expect(await post(route, { address, seconds: 1, paused: true }, { origin })).toMatchObject({ status: 403 });
    }
  }
  expect(await publicClient.getBalance({ address })).toBe(0n);
  const statusAs = (host: string) =>
    new Promise((resolve, reject) => {
      const headers = { host, origin: `http://${host}` };
      get(`${stack.serverUrl}/dev/bundling`, { headers }, (reply) => resolve(reply.resume().statusCode)).on(
        "error",
        reject,
      );
    });
  expect(await statusAs(new URL(stack.walletUrl).host)).toBe(200);
  expect(await statusAs("rebound.example")).toBe(403);

  for (const [route, body, error] of [
    ["faucet", "address=0x", "must be JSON"],
    ["faucet", { address: "0x12" }, "address: must be an address"],
    ["faucet", { address: zeroAddress }, "zero address"],
    ["time", { seconds: 0 }, "seconds: must be a whole number"],
    ["time", { seconds: "60" }, "seconds: must be a whole number"],
    ["time", { seconds: 367 * 86_400 }, "seconds: must be a whole number"],
    ["bundling", { paused: "yes" }, "paused: must be true or false"],
  ] as const) {
    expect(await post(route, body)).toEqual({ status: 400, error: expect.stringContaining(error) });
  }
  // A contract that takes no ether fails its own request, and not the next.
  expect(await post("faucet", { address: stack.tokens.dollar })).toMatchObject({ status: 502 });
  expect(await post("faucet", { address }, { origin: stack.serverUrl })).toMatchObject({ status: 200 });
});
