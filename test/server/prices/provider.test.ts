import {
  type Address,
  createPublicClient,
  formatEther,
  type Hex,
  http,
  keccak256,
  numberToHex,
  parseAbi,
  parseEther,
  stringToHex,
  toFunctionSelector,
} from "viem";
import { formatUserOperationGas, formatUserOperationRequest, type SmartAccount } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import { PriceBoard__factory } from "../../../ts/bindings/typechain/index.js";
import { type DevPrices, startPrices } from "../../../ts/cli/dev/prices.js";
import * as sdk from "../../../ts/sdk/index.js";
import type { Variables } from "../../../ts/server/index.js";
import { priceStores } from "../../../ts/server/prices/tables.js";
import * as accounts from "../../support/accounts.js";
import { startStack, type TestStack } from "../../support/stack.js";
import { deployUniswap, poolFee } from "../../support/uniswap.js";
import { startBackend, type TestServer, toCaller } from "../backend.js";
import { result, startRelay } from "../calls/relay.js";
import { startUpstream } from "../servers.js";

const dataKey = keccak256(stringToHex("ETH_USD"));
const relayerKey = generatePrivateKey();
const relayer = privateKeyToAddress(relayerKey);

let stack: TestStack;
let dev: DevPrices;
let server: TestServer;
let variables: Variables;

beforeAll(async () => {
  stack = await startStack();
  dev = await startPrices(stack);
  await accounts.fund(stack, relayer);
  variables = { ...dev.variables, MORTISE_RELAYER_KEY: relayerKey };
  server = await startBackend({ stack, variables });
});
afterAll(async () => {
  await server?.stop();
  await dev?.stop();
  await stack?.stop();
});

async function startReplica(changes: Variables = {}) {
  const replica = await startBackend({ stack, connection: server.connection, variables: { ...variables, ...changes } });
  onTestFinished(replica.stop);
  return replica;
}

async function transact(call: sdk.Call) {
  const hash = await stack.walletClient.sendTransaction(call);
  const receipt = await stack.publicClient.waitForTransactionReceipt({ hash });
  expect(receipt.status).toBe("success");
  return receipt;
}

async function passTime(seconds: number) {
  await stack.testClient.increaseTime({ seconds });
  await stack.testClient.mine({ blocks: 1 });
}

const setPrice = (price: string) => fetch(`${dev.url}/ETH_USD`, { method: "POST", body: price });
const relayed = () => stack.publicClient.getTransactionCount({ address: relayer, blockTag: "pending" });

async function deployConsumer() {
  const consumer = await accounts.deployMock(stack, "PriceConsumer", [
    addresses.oracleEntrypoint,
    dev.provider,
    dataKey,
  ]);
  return {
    calls: [{ to: consumer.address, data: toFunctionSelector("quote()") }],
    needs: [{ provider: dev.provider, requester: consumer.address, dataKey }],
    seenBy: ({ address }: { address: Address }) =>
      stack.publicClient.readContract({ ...consumer, functionName: "seen", args: [address] }),
  };
}

type Consumer = Awaited<ReturnType<typeof deployConsumer>>;

/** Signs an operation that carries no data, with the server's estimate of its gas. */
async function prepare(account: SmartAccount, { calls, needs }: Pick<Consumer, "calls" | "needs">, more = {}) {
  const entryPoint = account.entryPoint.address;
  const parameters = ["factory", "fees", "nonce", "signature", "authorization"] as const;
  const draft = await stack.bundlerClient.prepareUserOperation({ account, calls, parameters, ...more });
  const method = "eth_estimateDataDependentUserOperationGas";
  const gas = await server.rpc(method, formatUserOperationRequest(draft), entryPoint, needs);
  const { callGasLimit, verificationGasLimit, preVerificationGas } = formatUserOperationGas(gas);
  const operation = { ...draft, callGasLimit, verificationGasLimit, preVerificationGas };
  const signature = await account.signUserOperation(operation);
  return (via: Pick<TestServer, "rpc"> = server, changes = {}, requirements: unknown = needs): Promise<Hex> => {
    const signed = formatUserOperationRequest({ ...operation, signature, ...changes });
    return via.rpc("eth_sendDataDependentUserOperation", signed, entryPoint, requirements);
  };
}

describe("data-dependent operations", () => {
  test.each(accounts.entryPointVersions)("land through Alto on EntryPoint %s", async (entryPointVersion) => {
    const consumer = await deployConsumer();
    const account = await accounts.createFundedAccount(stack, { entryPointVersion });
    await expect(stack.bundlerClient.estimateUserOperationGas({ account, calls: consumer.calls })).rejects.toThrow();

    await setPrice("3141.5");
    const before = await relayed();
    const send = await prepare(account, consumer);
    expect(await relayed()).toBe(before);
    await accounts.confirm(stack, send());
    expect(await consumer.seenBy(account)).toBe(parseEther("3141.5"));
    expect(await relayed()).toBe(before + 1);
  });

  test("land for an EOA that delegates in the same operation", async () => {
    const consumer = await deployConsumer();
    const owner = accounts.randomKey();
    const account = await accounts.createFundedAccount(stack, { owner, eip7702: true, entryPointVersion: "0.8" });
    const address = account.authorization?.address as Address;
    const authorization = await owner.signAuthorization({ address, chainId: stack.chain.id, nonce: 0 });
    await setPrice("7702");
    await accounts.confirm(stack, (await prepare(account, consumer, { authorization }))());
    expect(await consumer.seenBy(account)).toBe(parseEther("7702"));
  });

  test("cost the relayer nothing if they could not run", async () => {
    const [consumer, other] = [await deployConsumer(), await deployConsumer()];
    const account = await accounts.createFundedAccount(stack);
    const send = await prepare(account, consumer);
    const needing = (changes: object) => send(server, {}, [{ ...consumer.needs[0], ...changes }]);
    const refusal = (code: string) => ({ data: { code } });
    const before = await relayed();

    await expect(send(server, { preVerificationGas: 99_999n })).rejects.toMatchObject({ code: -32507 });
    await expect(send(server, { maxFeePerGas: 0n })).rejects.toThrow("base fee");
    await expect(send(server, {}, other.needs)).rejects.toMatchObject({ code: -32521 });
    await expect(send(server, {}, Array(9).fill(other.needs[0]))).rejects.toThrow("at most 8");
    await expect(needing({ provider: relayer })).rejects.toMatchObject(refusal("UNKNOWN_PROVIDER"));
    await expect(needing({ dataKey: keccak256("0x") })).rejects.toMatchObject(refusal("UNKNOWN_MARKET"));
    await expect(needing({ requester: relayer })).rejects.toMatchObject(refusal("REQUESTER_NOT_DEPLOYED"));
    await stack.testClient.setBalance({ address: account.address, value: 0n });
    await expect(send()).rejects.toThrow("AA21");
    expect(await relayed()).toBe(before);
  });

  test("are estimated with the caller's overrides too", async () => {
    const { calls, needs } = await deployConsumer();
    const account = await accounts.createFundedAccount(stack);
    const parameters = ["factory", "fees", "nonce", "signature"] as const;
    const draft = await stack.bundlerClient.prepareUserOperation({ account, calls, parameters });
    const tuples = needs.map(Object.values);
    const estimate = (overrides: unknown) =>
      server.rpc(
        "eth_estimateDataDependentUserOperationGas",
        formatUserOperationRequest(draft),
        account.entryPoint.address,
        tuples,
        overrides,
      );
    expect(await estimate({ [addresses.oracleEntrypoint]: { balance: "0x1" } })).toHaveProperty("callGasLimit");
    await expect(estimate({ [calls[0]?.to as Address]: { code: "0x5f5ffd" } })).rejects.toMatchObject({ code: -32521 });
  });

  test("share a recent value, and stop at an API key's daily limit on every replica", async () => {
    // The feed's time stands still, so that the value stays recent however slow the machine is.
    const body = JSON.stringify({ price: 1, at: Date.now() });
    const feed = await startUpstream((response) => response.end(body));
    const limit = {
      MORTISE_PRICE_STORES_PER_DAY: "1",
      MORTISE_MARKET_ETH_USD: `url=${feed.url} price=price time=at`,
    };
    const [first, second] = [await startReplica(limit), await startReplica(limit)];
    const sameKey = toCaller(second.url, first.apiKey);
    const [consumer, other] = [await deployConsumer(), await deployConsumer()];
    const sendFor = async (target: Consumer) => prepare(await accounts.createFundedAccount(stack), target);
    const [one, two, three] = [await sendFor(consumer), await sendFor(consumer), await sendFor(other)];
    const before = await relayed();

    const broke = await startReplica({ ...limit, MORTISE_RELAYER_SHARE_PRICES: "0" });
    await expect(one(toCaller(broke.url, first.apiKey))).rejects.toMatchObject({ data: { code: "RELAYER_REFUSED" } });
    await accounts.confirm(stack, one(first));
    await accounts.confirm(stack, two(sameKey));
    await expect(three(sameKey)).rejects.toMatchObject({ data: { code: "DAILY_LIMIT_REACHED" } });
    expect(await relayed()).toBe(before + 1);
    await accounts.confirm(stack, three(second));

    const { db, jobs } = server.backend;
    const kept = await db.$count(priceStores);
    await db.insert(priceStores).values({ day: "2020-01-01", keyId: crypto.randomUUID(), used: 1 });
    await jobs.run("prices-prune");
    expect(await db.$count(priceStores)).toBe(kept);
  });

  test("are not sent before their data is mined", async () => {
    const impatient = await startReplica({ MORTISE_PRICE_STORE_WAIT_SECONDS: "0" });
    const send = await prepare(await accounts.createFundedAccount(stack), await deployConsumer());
    await stack.testClient.setAutomine(false);
    onTestFinished(() => stack.testClient.setAutomine(true));
    await expect(send(impatient)).rejects.toMatchObject({ data: { code: "STORE_PENDING" } });
    await stack.testClient.mine({ blocks: 1 });
    await stack.testClient.setAutomine(true);
    await accounts.confirm(stack, send());
  });
});

describe("signed values", () => {
  test("ride in an operation at no cost to the relayer, on a chain whose time was moved", async () => {
    await passTime(86_400);
    await setPrice("2718");
    const client = createPublicClient({ transport: http(server.apiUrl) });
    expect(await sdk.listOracleMarkets(client)).toContainEqual(
      expect.objectContaining({ key: dataKey, provider: dev.provider }),
    );
    expect((await sdk.previewOraclePrice(client, { dataKey })).price).toBe(parseEther("2718"));

    const [consumer, account, before] = [
      await deployConsumer(),
      await accounts.createFundedAccount(stack),
      await relayed(),
    ];
    const calls = await sdk.getDataDependentCalls(client, {
      calls: consumer.calls,
      getSignedData: (requirement) => sdk.requestSignedOracleData(client, requirement),
    });
    await accounts.send(stack, { account, calls });
    expect(await consumer.seenBy(account)).toBe(parseEther("2718"));
    expect(await relayed()).toBe(before);
  });

  test("bear the source's time, however far ahead a node says that its chain is", async () => {
    await passTime(3600);
    const at = Date.now() - 5000;
    const feed = await startUpstream((response) => response.end(JSON.stringify({ price: 1, at })));
    const market = `url=${feed.url} price=price time=at`;
    const replica = await startReplica({ MORTISE_PRICE_CLOCK: "wall", MORTISE_MARKET_ETH_USD: market });
    const { value } = await replica.rpc("oracle_getSignedData", {
      provider: dev.provider,
      requester: relayer,
      dataKey,
    });
    expect(sdk.decodePriceValue(value).timestampMs).toBe(at);
  });

  test("reach the price feed when its price has aged", async () => {
    const source = { provider: dev.provider, dataKey, maxAge: 120 };
    const update = async () => {
      const state = await server.services.prices?.updateFeed(server.backend.chains.get(undefined), source);
      if (state === "pending") return undefined;
      return formatEther(await sdk.getFeedPrice(stack.publicClient, source));
    };
    expect(server.services.prices?.supplies(source)).toBe(true);
    expect(server.services.prices?.supplies({ ...source, provider: relayer })).toBe(false);
    await setPrice("100");
    await expect.poll(update).toBe("100");
    await setPrice("200");
    expect(await update()).toBe("100");
    await passTime(70);
    await expect.poll(update).toBe("200");
  });

  test("have their fees set once, by two replicas", async () => {
    const key = generatePrivateKey();
    const provider = privateKeyToAddress(key);
    const changes = {
      MORTISE_PRICE_SIGNER_KEY: key,
      MORTISE_MARKET_ETH_USD: `${dev.variables.MORTISE_MARKET_ETH_USD} fee=100`,
      MORTISE_MARKET_BTC_USD: `${dev.variables.MORTISE_MARKET_BTC_USD} fee=200`,
    };
    const [first, second] = [await startReplica(changes), await startReplica(changes)];
    const before = await relayed();
    const runBoth = () => Promise.all([first, second].map(({ backend }) => backend.jobs.run("prices-fees-31337")));
    const fees = async () => {
      await runBoth();
      const keys = [dataKey, keccak256(stringToHex("BTC_USD"))];
      return Promise.all(keys.map((dataKey) => sdk.getOracleFee(stack.publicClient, { provider, dataKey })));
    };
    await expect.poll(fees, { timeout: 10_000 }).toEqual([100n, 200n]);
    await runBoth();
    expect(await relayed()).toBe(before + 2);
    const updating = first.services.prices?.updateFeed(first.backend.chains.get(undefined), {
      provider,
      dataKey,
      maxAge: 60,
    });
    await expect(updating).rejects.toMatchObject({ reason: "FEED_HAS_FEE" });
  });
});

describe("subscriptions", () => {
  async function subscribe(quota: bigint) {
    const oracle = dev.subscriptionOracle;
    const terms = { price: 1n, period: 3600, quota };
    await transact(sdk.toSetSubscriptionOracleTermsCall({ oracle, terms }));
    const privateKey = sdk.generateBlsPrivateKey();
    const publicKey = sdk.getBlsPublicKey(privateKey);
    const { logs } = await transact(sdk.toBuyOracleSubscriptionCall({ oracle, periods: 1, terms, publicKey }));
    const [tokenId = 0n] = sdk.getCreatedOracleSubscriptionIds({ oracle, logs });
    const holder = { privateKey, tokenId, marketId: "ETH_USD" };
    return {
      holder,
      request: sdk.signPriceRequest(holder),
      renew: () => transact(sdk.toRenewOracleSubscriptionCall({ oracle, tokenId, periods: 1, terms })),
      usage: async () => (await fetch(`${server.url}/v2/price-quota/${tokenId}`)).json(),
    };
  }

  async function ask(request: sdk.PriceRequest, { url } = server) {
    const response = await fetch(url + sdk.toPriceRequestPath(request));
    return { status: response.status, ...(await response.json()) };
  }

  test("get a price that checkPriceInput and a consumer accept", async () => {
    const board = await accounts.deployArtifact(stack, PriceBoard__factory, [dev.subscriptionOracle, false]);
    const { holder } = await subscribe(5n);
    const marketId = "GATEIO:ETH/USDT";
    const replica = await startReplica({
      MORTISE_MARKET_GATE: `${dev.variables.MORTISE_MARKET_ETH_USD} id=${marketId}`,
    });
    await setPrice("1234.567890123456789012");
    const signed = sdk.parsePriceReply(await ask(sdk.signPriceRequest({ ...holder, marketId }), replica));

    await transact(sdk.toCheckPriceInputCall({ oracle: dev.subscriptionOracle, ...signed }));
    const args = [marketId, ...sdk.toPriceInput(signed)];
    const hash = await stack.walletClient.writeContract({ ...board, functionName: "post", args });
    await stack.publicClient.waitForTransactionReceipt({ hash });
    const latest = await stack.publicClient.readContract({ ...board, functionName: "latest", args: [marketId] });
    expect(latest).toContain(parseEther("1234.567890123456789012"));
  });

  test("get the source's own time when the latest block lags", async () => {
    const { request } = await subscribe(1n);
    const at = Math.floor(Date.now() / 1000) - 10;
    const feed = await startUpstream((response) => response.end(JSON.stringify({ price: 1, at })));
    const node = await startRelay(stack.rpcUrl);
    onTestFinished(() => void node.stop());
    node.on("eth_getBlockByNumber", async (_call, forward) =>
      result({ ...JSON.parse(await forward()).result, timestamp: numberToHex(at - 25) }),
    );
    const replica = await startReplica({
      MORTISE_NODE_URL_31337: node.url,
      MORTISE_PRICE_CLOCK: "wall",
      MORTISE_MARKET_ETH_USD: `url=${feed.url} price=price time=at`,
    });
    expect(await ask(request, replica)).toMatchObject({ data: [{ dataTimestamp: at }] });
  });

  test("are refused by cause, and a refusal uses no quota", async () => {
    const { holder, request, usage } = await subscribe(5n);
    const signedAs = (changes: object) => ask(sdk.signPriceRequest({ ...holder, ...changes }));
    expect(await ask({ ...request, marketId: "BTC_USD" })).toMatchObject({
      status: 401,
      code: "INVALID_BLS_SIGNATURE",
    });
    expect(await signedAs({ privateKey: generatePrivateKey() })).toMatchObject({
      status: 401,
      code: "KEY_NOT_ENROLLED",
    });
    expect(await signedAs({ tokenId: 999n })).toMatchObject({ status: 404, code: "SUBSCRIPTION_UNKNOWN" });
    expect(await signedAs({ marketId: "DOGE" })).toMatchObject({ status: 404, code: "UNKNOWN_MARKET" });
    expect(await ask({ ...request, signature: "0x12" })).toMatchObject({ status: 400 });
    expect(await ask({ ...request, marketId: "A-B" })).toMatchObject({ status: 400 });
    expect((await fetch(server.url + sdk.toPriceRequestPath(request), { method: "HEAD" })).status).toBe(405);

    const feed = await startUpstream((response) => response.end('{"price": 1, "at": 1700000000}'));
    const stale = await startReplica({ MORTISE_MARKET_ETH_USD: `url=${feed.url} price=price time=at` });
    expect(await ask(request, stale)).toMatchObject({ status: 503, code: "SOURCE_STALE" });
    const rekeyed = await startReplica({ MORTISE_PRICE_BLS_KEY: generatePrivateKey() });
    expect(await ask(request, rekeyed)).toMatchObject({ status: 503, code: "WRONG_PROVIDER_KEY" });
    await passTime(3600);
    expect(await ask(request)).toMatchObject({ status: 403, code: "SUBSCRIPTION_EXPIRED" });
    expect(await usage()).toMatchObject({ served: "0", quota: "5" });
  });

  test("get exactly their quota from two replicas, each price with its own nonce", async () => {
    const replica = await startReplica();
    const { request, renew, usage } = await subscribe(3n);
    const answers = await Promise.all([0, 1, 2, 3, 4, 5].map((index) => ask(request, index % 2 ? server : replica)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 200, 200, 403, 403, 403]);
    expect(new Set(answers.flatMap(({ data }) => data?.[0].nonce ?? [])).size).toBe(3);
    expect(await ask(request)).toMatchObject({ code: "QUOTA_USED_UP" });
    await renew();
    expect(await ask(request)).toMatchObject({ status: 200 });
    expect(await usage()).toMatchObject({ served: "4", quota: "6" });
  });
});

test("a Uniswap pool gives its mean price both ways, and an error without history or trades", async () => {
  const abi = parseAbi([
    "function factory() view returns (address)",
    "function getPool(address, address, uint24) view returns (address)",
    "function increaseObservationCardinalityNext(uint16)",
  ]);
  const { publicClient, walletClient } = stack;
  const uniswap = await deployUniswap(stack);
  const [base, quote] = [await uniswap.deployToken(18), await uniswap.deployToken(6)];
  await uniswap.createPool({ base, quote, price: "2000" });
  const factory = await publicClient.readContract({ abi, address: uniswap.router, functionName: "factory" });
  const pool = await publicClient.readContract({
    abi,
    address: factory,
    functionName: "getPool",
    args: [base, quote, poolFee],
  });
  const hash = await walletClient.writeContract({
    abi,
    address: pool,
    functionName: "increaseObservationCardinalityNext",
    args: [4],
  });
  await publicClient.waitForTransactionReceipt({ hash });

  const words = `pool=${pool} chain=31337 window=20000 maxIdle=30000 cacheMs=0`;
  const { rpc } = await startReplica({
    MORTISE_MARKET_BASE: `${words} base=${base}`,
    MORTISE_MARKET_QUOTE: `${words} base=${quote}`,
    MORTISE_MARKET_OTHER: `${words} base=${relayer}`,
    MORTISE_MARKET_NO_POOL: `pool=${base} chain=31337 base=${base}`,
  });
  const read = async (id: string) =>
    Number(formatEther(sdk.decodePriceValue(await rpc("eth_oracleDataPreview", id)).price));
  await expect(read("BASE")).rejects.toThrow("do not reach back");
  await expect(read("OTHER")).rejects.toThrow("not one of the pool's tokens");
  await expect(read("NO_POOL")).rejects.toThrow("does not answer as a pool does");

  await passTime(20_000);
  expect((await read("BASE")) / 2000).toBeCloseTo(1, 3);
  expect((await read("QUOTE")) * 2000).toBeCloseTo(1, 3);
  await uniswap.movePrice({ base, quote, price: "8000" });
  expect((await read("BASE")) / 2000).toBeCloseTo(1, 2);
  await passTime(10_000);
  expect((await read("BASE")) / 4000).toBeCloseTo(1, 2);
  await passTime(20_001);
  await expect(read("BASE")).rejects.toThrow("has not moved");
});
