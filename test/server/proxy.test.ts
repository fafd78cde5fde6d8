import { createPublicClient, createWalletClient, http } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { foundry } from "viem/chains";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { startAnvil } from "../../ts/cli/chain/anvil.js";
import { developmentKey } from "../../ts/cli/chain/developmentKeys.js";
import type { Service } from "../../ts/cli/process/startService.js";
import { call, freezeRates, startServer, startUpstream } from "./servers.js";

const stranger = "0x00000000000000000000000000000000000a11ce";
const setBalance = (id: unknown) => call("anvil_setBalance", id, [stranger, "0x1"]);
const outcomes = (answers) => Object.fromEntries(answers.map(({ id, result, error }) => [id, result ?? error.code]));

let anvil: Service;
let base: Service;
beforeAll(async () => {
  [anvil, base] = await Promise.all([startAnvil(), startAnvil({ args: ["--chain-id", "8453"] })]);
});
afterAll(() => Promise.all([anvil.stop(), base.stop()]));

describe("in front of anvil", () => {
  test.each([false, true])("viem sends a transaction and reads it back (batching: %s)", async (batch) => {
    const { url } = await startServer({ ALCHEMY_API_URL: anvil.url });
    const options = { chain: foundry, transport: http(`${url}/rpc`, { batch }), pollingInterval: 20 };
    const wallet = createWalletClient({ ...options, account: privateKeyToAccount(developmentKey(0)) });
    const client = createPublicClient(options);
    const to = privateKeyToAccount(developmentKey(1)).address;
    const before = await client.getBalance({ address: to });
    await client.waitForTransactionReceipt({ hash: await wallet.sendTransaction({ to, value: 5n }) });
    expect(await Promise.all([client.getBalance({ address: to }), client.getChainId()])).toEqual([before + 5n, 31337]);
  });

  test("x-chain picks the chain's own URL, or else the general one", async () => {
    const { rpc } = await startServer({
      ALCHEMY_API_URL: anvil.url,
      ALCHEMY_API_URL_ETH_MAINNET: base.url,
      ALCHEMY_API_URL_MY_OWN_L2: base.url,
    });
    const chainId = async (chain: string) => Number((await rpc(call(), { "x-chain": chain })).json.result);
    const chains = ["my-own-l2", "My_Own_L2", "", "polygon-mainnet", "__proto__"];
    expect(await Promise.all(chains.map(chainId))).toEqual([8453, 8453, 8453, 31337, 31337]);
    expect(await rpc(call())).toMatchObject({ headers: { "cache-control": "no-store" }, json: { result: "0x2105" } });
  });

  test("by default no call controls the node or uses its keys", async () => {
    const { rpc } = await startServer({ ALCHEMY_API_URL: anvil.url });
    const methods = ["admin_nodeInfo", "debug_traceCall", "evm_mine", "hardhat_mine", "txpool_content", "ETH_CHAINID"];
    methods.push("eth_accounts", "eth_sign", "eth_signTypedData_v4", "eth_sendTransaction", "personal_sign");
    for (const method of methods) {
      expect((await rpc(call(method))).json.error).toEqual({
        code: -32601,
        message: `The method ${method} is not allowed.`,
      });
    }
  });

  test("each entry of a batch is judged by itself", async () => {
    const { rpc } = await startServer({ ALCHEMY_API_URL: anvil.url });
    const batch = [
      call(),
      setBalance(2),
      setBalance(null),
      { id: "four" },
      call("eth_getBalance", 5, [stranger, "latest"]),
    ];
    const { json } = await rpc([...batch, { ...setBalance(6), id: undefined }]);
    expect(outcomes(json)).toEqual({ 1: "0x7a69", 2: -32601, null: -32601, four: -32600, 5: "0x0" });
    expect(json).toHaveLength(5);
    expect((await rpc(call("eth_getBalance", 1, [stranger, "latest"]))).json.result).toBe("0x0");
  });

  test("the allowlist can be replaced or extended", async () => {
    const batch = [call("eth_chainId", 1), call("anvil_getAutomine", 2)];
    const ask = async (methods: string) =>
      outcomes(
        (await (await startServer({ ALCHEMY_API_URL: anvil.url, MORTISE_RPC_METHODS: methods })).rpc(batch)).json,
      );
    expect(await ask("anvil_getAutomine")).toEqual({ 1: -32601, 2: true });
    expect(await ask("default, anvil_getAutomine")).toEqual({ 1: "0x7a69", 2: true });
  });

  test("each entry of a batch counts against the rate", async () => {
    freezeRates();
    const limits = { MORTISE_RATE_BURST: "3", MORTISE_RATE_PER_SECOND: "1" };
    const { rpc } = await startServer({ ALCHEMY_API_URL: anvil.url, ...limits });
    const { json } = await rpc([1, 2, 3, 4, 5].map((id) => call("eth_chainId", id)));
    expect(outcomes(json)).toEqual({ 1: "0x7a69", 2: "0x7a69", 3: "0x7a69", 4: -32005, 5: -32005 });
  });

  test("the node's own errors come through, and notifications get no answer", async () => {
    const { rpc } = await startServer({ ALCHEMY_API_URL: anvil.url });
    expect(await rpc(call("eth_getBalance", 7, ["nobody"]))).toMatchObject({
      status: 200,
      json: { id: 7, error: { code: -32602 } },
    });
    const notification = { jsonrpc: "2.0", method: "eth_chainId" };
    for (const body of [notification, [notification]]) expect(await rpc(body)).toMatchObject({ status: 204, text: "" });
  });
});

describe("what the upstream is sent", () => {
  test("ids and large numbers keep every digit, both ways", async () => {
    const big = "115792089237316195423570985008687907853269984665640564039457584007913129639935";
    const result = `{"jsonrpc":"2.0","id":9007199254740993,"result":[${big},1.0,"\\u00e9"]}`;
    const upstream = await startUpstream((response) => response.end(`[ ${result} ]\n`));
    const { rpc } = await startServer({ ALCHEMY_API_URL: upstream.url });
    const allowed = `{"jsonrpc":"2.0","id":9007199254740993,"method":"eth_call","params":[${big},{"a":"é]\\",\\\\"}]}`;
    const { text } = await rpc(`[${allowed}, {"jsonrpc":"2.0","id":${big},"method":"eth_sign"}]`);
    expect(upstream.received.map(({ body }) => body)).toEqual([`[${allowed}]`]);
    expect(text).toContain(`[${result},{"jsonrpc":"2.0","id":${big},"error"`);
  });

  test.each([
    '"method":"anvil_mine","method":"eth_chainId"',
    '"method":"anvil_mine","\\u006dethod":"eth_chainId"',
    '"method":"eth_chainId","Method":"anvil_mine"',
  ])("only the method that was checked: %s", async (members) => {
    const upstream = await startUpstream();
    const { rpc } = await startServer({ ALCHEMY_API_URL: upstream.url });
    const entry = `{"jsonrpc":"2.0","id":1,${members}}`;
    for (const body of [entry, `[${entry}]`]) await rpc(body);
    const checked = '{"jsonrpc":"2.0","id":1,"method":"eth_chainId"}';
    expect(upstream.received.map(({ body }) => body)).toEqual([checked, `[${checked}]`]);
  });

  test("nothing, for a request that is refused", async () => {
    const upstream = await startUpstream();
    const { rpc, url } = await startServer({
      ALCHEMY_API_URL_ETH_MAINNET: upstream.url,
      MORTISE_MAX_BATCH_LENGTH: "2",
    });
    for (const body of ["", "{", "{}x"]) {
      expect(await rpc(body)).toMatchObject({ status: 400, json: { error: "Invalid JSON body" } });
    }
    expect(await rpc(call(), { "x-chain": "base-mainnet" })).toMatchObject({
      status: 500,
      json: { error: 'Missing upstream for chain "base-mainnet". Set ALCHEMY_API_URL or chain-specific env.' },
    });
    expect((await rpc(call(), { "x-chain": upstream.url })).status).toBe(400);
    expect((await rpc([])).status).toBe(400);
    expect((await rpc([call(), call(), call()])).status).toBe(413);
    expect((await fetch(`${url}/rpc`)).status).toBe(405);

    const invalid = [
      null,
      5,
      {},
      call("eth_chainId", {}),
      { ...call(), params: 1 },
      { ...call(), method: ["eth_call"] },
    ];
    for (const body of invalid) expect((await rpc(body)).json.error.code).toBe(-32600);
    expect(outcomes((await rpc([[call()]])).json)).toEqual({ null: -32600 });
    const twice = '{"jsonrpc":"2.0","id":1,"method":"eth_chainId","method":"anvil_mine"}';
    expect((await rpc(twice)).json.error.code).toBe(-32601);
    expect(upstream.received).toEqual([]);
  });

  test("its own path and credentials, none of the caller's headers, over one connection", async () => {
    const upstream = await startUpstream();
    const { rpc } = await startServer({ ALCHEMY_API_URL: `http://me:p%40ss@${upstream.host}/v2/key?k=v` });
    const headers = { cookie: "a=b", authorization: "Bearer mine", "x-forwarded-for": "192.0.2.1", "x-chain": "base" };
    await rpc(call(), headers);
    await rpc(call(), headers);
    const [first, second] = upstream.received;
    expect(first.url).toBe("/v2/key?k=v");
    expect(first.headers).toEqual({
      host: upstream.host,
      authorization: `Basic ${btoa("me:p@ss")}`,
      connection: "keep-alive",
      "content-type": "application/json",
      "content-length": String(first.body.length),
    });
    expect(second.port).toBe(first.port);
  });
});
