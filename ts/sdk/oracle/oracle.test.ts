import { createPublicClient, custom, type Hex, keccak256, maxUint256, toFunctionSelector, toHex } from "viem";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import {
  confirm,
  createFundedAccount,
  deployMock,
  fund,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { addresses } from "../../bindings/addresses.js";
import {
  type Call,
  type DataRequirement,
  decodePriceValue,
  encodePriceValue,
  getDataDependentCalls,
  getDataRequirements,
  getFeedPrice,
  getFeedTimestamp,
  getOracleDataTimestamp,
  getOracleDeposit,
  getOracleFee,
  getOracleProvider,
  signOracleData,
  signOracleFee,
  signOraclePrice,
  toBurnOracleProviderCall,
  toOfferOracleDataCall,
  toOracleDepositCall,
  toOracleError,
  toOracleWithdrawCall,
  toSetOracleFeeCall,
  toUpdatePriceCall,
  verifyOracleData,
} from "../index.js";

const dataKey = keccak256(toHex("ETH/USD"));
const quote = toFunctionSelector("quote()");
const fee = 100n;

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
  // Each block is one second after the last, whatever the wall clock does.
  await stack.testClient.setBlockTimestampInterval({ interval: 1 });
});
afterAll(() => stack?.stop());

async function transact(call: Call, account = stack.walletClient.account) {
  const hash = await stack.walletClient.sendTransaction({ ...call, account, gas: 500_000n });
  expect((await stack.publicClient.waitForTransactionReceipt({ hash })).status).toBe("success");
}

const refusalOf = (promise: Promise<unknown>) => promise.then(() => undefined, toOracleError);
const chainTimeMs = async () => Number((await stack.publicClient.getBlock()).timestamp) * 1000;

/** A new provider that charges `fee`. */
async function createProvider() {
  const key = randomKey();
  const signer = { provider: key, chainId: stack.chain.id, dataKey };
  await transact(toSetOracleFeeCall(await signOracleFee({ ...signer, nonce: 0n, fee })));
  return {
    key,
    signer,
    source: { provider: key.address, dataKey },
    quoting:
      (price: bigint, timestampMs: number) =>
      ({ requester }: Pick<DataRequirement, "requester">) =>
        signOraclePrice({ ...signer, requester, price, timestampMs }),
    async deployConsumer() {
      const consumer = await deployMock(stack, "PriceConsumer", [addresses.oracleEntrypoint, key.address, dataKey]);
      return {
        address: consumer.address,
        call: { to: consumer.address, data: quote, value: fee },
        seenBy: ({ address }: { address: Hex }) =>
          stack.publicClient.readContract({ ...consumer, functionName: "seen", args: [address] }),
      };
    },
  };
}

describe("values", () => {
  const timestampMs = 0x0192_7611_2233;
  const signer = { provider: randomKey(), chainId: 1, dataKey, requester: randomAddress() };

  test("a price is its time, its decimals and its amount", () => {
    const value = `0x01927611223312${"abcd".padStart(50, "0")}` as const;
    expect(encodePriceValue({ price: 0xabcdn, timestampMs })).toBe(value);
    expect(decodePriceValue(value)).toEqual({ price: 0xabcdn, timestampMs });
    expect(() => decodePriceValue(`0x01927611223308${"1".padStart(50, "0")}`)).toThrow("but has 8");
  });

  test("a signature is verified as strictly as the oracle does it", async () => {
    const data = { ...(await signOraclePrice({ ...signer, price: 1n, timestampMs })), chainId: 1 };
    const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
    expect(await verifyOracleData(data)).toBe(true);
    expect(await verifyOracleData({ ...data, s: toHex(order - BigInt(data.s)), v: 55 - data.v })).toBe(false);
    expect(await verifyOracleData({ ...data, v: data.v - 27 })).toBe(false);
  });

  test("bad input names its cause", async () => {
    expect(() => encodePriceValue({ price: 0n, timestampMs })).toThrow("must not be zero");
    expect(() => encodePriceValue({ price: 2n ** 200n, timestampMs })).toThrow("`price`");
    expect(() => encodePriceValue({ price: 1n, timestampMs: 1_800_000_000 })).toThrow("looks like seconds");
    await expect(signOracleData({ ...signer, value: "0x01" })).rejects.toThrow("`value` must be 32 bytes");
    const provider = { ...signer.provider, sign: undefined };
    await expect(signOracleData({ ...signer, provider, value: dataKey })).rejects.toThrow("signs bare hashes");
    const data = await signOraclePrice({ ...signer, price: 1n, timestampMs });
    expect(data.nonce).toBe(maxUint256);
    expect(() => toUpdatePriceCall({ data })).toThrow("must be the feed");
  });
});

describe("requirements", () => {
  test("are read from each target, and each is fetched once", async () => {
    const provider = await createProvider();
    const [first, second] = [await provider.deployConsumer(), await provider.deployConsumer()];
    const [junk, halting] = [randomAddress(), randomAddress()];
    // One answers every call with a word of ones, and the other with an invalid opcode.
    await stack.testClient.setCode({ address: junk, bytecode: "0x5f195f5260205ff3" });
    await stack.testClient.setCode({ address: halting, bytecode: "0xfe" });
    const plain = [
      ...[junk, halting, randomAddress(), addresses.factory, addresses.priceFeed].map((to) => ({ to, data: quote })),
      { to: first.address, data: "0x12345678" as const },
      { to: first.address, value: 1n },
    ];
    const getSignedData = vi.fn(provider.quoting(5n, await chainTimeMs()));
    expect(await getDataDependentCalls(stack.publicClient, { calls: plain, getSignedData })).toEqual(plain);

    const calls = [first.call, ...plain, second.call, first.call];
    const [offer, ...rest] = await getDataDependentCalls(stack.publicClient, { calls, getSignedData });
    expect(offer?.to).toBe(addresses.oracleEntrypoint);
    expect(rest).toEqual(calls);
    expect(getSignedData.mock.calls.flat()).toEqual(
      [first, second].map(({ address }) => ({ ...provider.source, requester: address })),
    );
  });

  test("a node's failure does not pass for a target that needs nothing", async () => {
    const transport = custom({ request: () => Promise.reject(new Error("offline")) }, { retryCount: 0 });
    const calls = [{ to: randomAddress(), data: quote }];
    await expect(getDataRequirements(createPublicClient({ transport }), { calls })).rejects.toThrow("offline");
  });

  test("a source's wrong answer is refused before anything is sent", async () => {
    const provider = await createProvider();
    const consumer = await provider.deployConsumer();
    const price = { ...provider.signer, requester: consumer.address, price: 5n, timestampMs: await chainTimeMs() };
    const answering = (change: object) =>
      getDataDependentCalls(stack.publicClient, {
        calls: [consumer.call],
        getSignedData: () => signOraclePrice({ ...price, ...change }),
      });
    await expect(answering({ requester: randomAddress() })).rejects.toMatchObject({ code: "ORACLE_INVALID_DATA" });
    await expect(answering({ chainId: 1 })).rejects.toMatchObject({ code: "ORACLE_INVALID_SIGNATURE" });
  });
});

describe("through an ordinary bundler", () => {
  type Provider = Awaited<ReturnType<typeof createProvider>>;

  /** Estimates and signs an operation now, and gives a function that sends it later. */
  async function prepare(call: Call, getSignedData: ReturnType<Provider["quoting"]>) {
    const account = await createFundedAccount(stack);
    const calls = await getDataDependentCalls(stack.publicClient, { calls: [call], getSignedData });
    const operation = await stack.bundlerClient.prepareUserOperation({ account, calls });
    const signature = await account.signUserOperation(operation);
    const land = () => confirm(stack, stack.bundlerClient.sendUserOperation({ ...operation, account, signature }));
    return { address: account.address, land };
  }

  test("two users land at once, with one requester or with two", async () => {
    const provider = await createProvider();
    const [shared, other] = [await provider.deployConsumer(), await provider.deployConsumer()];
    const getSignedData = provider.quoting(5n, await chainTimeMs());
    const consumers = [shared, shared, other];
    const users = await Promise.all(
      consumers.map(async (consumer) => ({ consumer, ...(await prepare(consumer.call, getSignedData)) })),
    );
    await Promise.all(users.map(({ land }) => land()));

    expect(await Promise.all(users.map((user) => user.consumer.seenBy(user)))).toEqual([5n, 5n, 5n]);
    expect(await stack.publicClient.getBalance({ address: provider.key.address })).toBe(3n * fee);
    expect(await getOracleProvider(stack.publicClient, provider.source)).toEqual({ nonce: 1n, isBurned: false });
  });

  test.each([
    { order: "first", seen: [5n, 6n] },
    { order: "second", seen: [6n, 6n] },
  ])("both land when the older value comes $order", async ({ order, seen }) => {
    const provider = await createProvider();
    const consumer = await provider.deployConsumer();
    const now = await chainTimeMs();
    const users = [
      await prepare(consumer.call, provider.quoting(5n, now - 1)),
      await prepare(consumer.call, provider.quoting(6n, now)),
    ];
    for (const { land } of order === "first" ? users : [...users].reverse()) await land();

    expect(await Promise.all(users.map(consumer.seenBy))).toEqual(seen);
    expect(await getOracleDataTimestamp(stack.publicClient, { ...provider.source, requester: consumer.address })).toBe(
      now,
    );
  });

  test("a value that goes stale, on its way or in the oracle, cannot be consumed", async () => {
    const provider = await createProvider();
    const consumer = await provider.deployConsumer();
    const now = await chainTimeMs();
    const late = await prepare(consumer.call, provider.quoting(5n, now));
    const data = [await provider.quoting(5n, now)({ requester: consumer.address })];
    await transact(toOfferOracleDataCall({ data }));
    await stack.testClient.mine({ blocks: 61 });

    const delayed = await refusalOf(late.land());
    expect(delayed).toMatchObject({ code: "ORACLE_STALE_DATA", shortMessage: expect.stringContaining("60 seconds") });
    const account = await createFundedAccount(stack);
    expect(await refusalOf(send(stack, { account, calls: [consumer.call] }))).toMatchObject({ code: delayed?.code });
    expect(await stack.publicClient.getBalance({ address: provider.key.address })).toBe(0n);
  });

  test("an account updates the feed and gets its change, until the provider burns its key", async () => {
    const { key, source, quoting } = await createProvider();
    const read = () => getFeedPrice(stack.publicClient, { ...source, maxAge: 60 });
    await expect(read()).rejects.toMatchObject({ code: "ORACLE_NO_DATA" });
    expect(await getFeedTimestamp(stack.publicClient, source)).toBeUndefined();

    const now = await chainTimeMs();
    const data = await quoting(7n, now)({ requester: addresses.priceFeed });
    expect(await refusalOf(stack.publicClient.call(toUpdatePriceCall({ data })))).toMatchObject({
      code: "ORACLE_FEE_TOO_HIGH",
    });
    const maxFee = 2n * (await getOracleFee(stack.publicClient, source));
    await send(stack, { account: await createFundedAccount(stack), calls: [toUpdatePriceCall({ data, maxFee })] });
    expect(await read()).toBe(7n);
    expect(await getFeedTimestamp(stack.publicClient, source)).toBe(now);
    expect(await stack.publicClient.getBalance({ address: key.address })).toBe(fee);
    expect(await stack.publicClient.getBalance({ address: addresses.priceFeed })).toBe(0n);

    await fund(stack, key.address);
    await transact(toBurnOracleProviderCall(), key);
    await expect(read()).rejects.toMatchObject({ code: "ORACLE_PROVIDER_BURNED" });
  });
});

test("a deposit is withdrawn by its owner", async () => {
  const owner = stack.walletClient.account.address;
  await transact(toOracleDepositCall({ target: owner, amount: 50n }));
  await transact(toOracleWithdrawCall({ amount: 20n }));
  expect(await getOracleDeposit(stack.publicClient, { owner })).toBe(30n);
  const tooMuch = stack.publicClient.call({ account: owner, ...toOracleWithdrawCall({ amount: 31n }) });
  expect((await refusalOf(tooMuch))?.shortMessage).toBe(`${owner} has a deposit of 30 wei and needs 31.`);
  const elsewhere = getOracleDeposit(stack.publicClient, { owner, oracle: randomAddress() });
  await expect(elsewhere).rejects.toMatchObject({ code: "NOT_DEPLOYED" });
});
