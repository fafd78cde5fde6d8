import { bls12_381 } from "@noble/curves/bls12-381";
import { type Address, bytesToHex, encodeFunctionData, type Hex, keccak256, parseEther, toHex, zeroHash } from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launch, temporaryFolder } from "../../../../test/cli/launch.js";
import { createRandom, type Random } from "../../../../test/email/random.js";
import { type AnvilClient, addressFor, connect, deploy, transact } from "../../../../test/peers/client.js";
import { mortiseKind } from "../../../../test/support/automation.js";
import { startChain, type TestChain } from "../../../../test/support/stack.js";
import { subscriptionOracleAbi as abi, priceBoardAbi } from "../../../bindings/abis.js";
import { deployments } from "../../../bindings/deployments.js";
import { PriceBoard__factory } from "../../../bindings/typechain/index.js";
import { developmentKey } from "../../../cli/chain/developmentKeys.js";
import { deployMissing } from "../../../cli/deploy/deployMissing.js";
import * as sdk from "../../index.js";

const [providerKey, holderKey] = ["provider", "holder"].map((label) => keccak256(toHex(label)));
const [providerPublicKey, holderPublicKey] = [providerKey, holderKey].map(sdk.getBlsPublicKey);
const terms = { price: parseEther("0.1"), period: 30 * 86_400, quota: 5n };
const marketId = "GATEIO:ETH_USDT";
const time = 4_000_000_000n;
const price = {
  version: 2,
  marketId,
  price: parseEther("2500.25"),
  nonce: 2n ** 64n - 1n,
  dataTimestamp: time - 2n,
  oracleTimestamp: time,
  marketStatusTimestamp: time - 1n,
  marketStatus: "open",
} as const;

let chain: TestChain;
let client: AnvilClient;
let oracle: Address;

beforeAll(async () => {
  chain = await startChain();
  client = await connect(chain.rpcUrl);
  const settings = { owner: client.account.address, publicKey: providerPublicKey, terms };
  const prepared = await sdk.prepareSubscriptionOracle(client, settings);
  await transact(client, prepared.call);
  oracle = prepared.oracle;
});
afterAll(() => chain?.stop());

async function revertAfterTest() {
  const id = await client.snapshot();
  onTestFinished(() => client.revert({ id }));
}

const refusalOf = (call) => expect(sdk.checkSubscriptionOracleCall(client, { ...call, from: client.account.address }));

describe("messages and replies", () => {
  test("both layouts are written as the wire format has them", () => {
    const prices = [price, { version: 1, marketId: "B", price: 1n, nonce: 0n, createdAt: 9n }] as const;
    const message = sdk.formatPriceMessage(prices);
    expect(message).toBe(
      "v2-GATEIO:ETH_USDT-2500.25-18446744073709551615-3999999998-4000000000-3999999999-open,B-0.000000000000000001-0-9",
    );
    const signed = sdk.signPriceMessage({ privateKey: providerKey, prices });
    const reply = JSON.parse(JSON.stringify(sdk.toPriceReply(signed)));
    expect(reply.data[0]).toMatchObject({ price: 2500.25, nonce: "18446744073709551615", oracleTimestamp: 4e9 });
    expect(sdk.parsePriceReply(reply)).toEqual({ ...signed, prices });
  });

  test("a reply keeps the text that was signed, or is refused", () => {
    const read = (fields, signature = "ab".repeat(96)) =>
      sdk.parsePriceReply({ data: [{ marketId: "M", price: 1, nonce: "1", createdAt: 2, ...fields }], signature });
    expect(read({ price: 1.25e-7 }).message).toBe("M-0.000000125-1-2");
    expect(read({ price: "1.50" }).message).toBe("M-1.50-1-2");
    expect(() => read({ nonce: 2 ** 60 })).toThrow("`reply.data[0].nonce` is too large");
    expect(() => read({ marketId: "M-1-1-1,N" })).toThrow("`reply.data[0].marketId` must be text");
    expect(() => read({ price: undefined })).toThrow("`reply.data[0].price`");
    expect(() => read({}, "0x")).toThrow("`reply.signature`");
    expect(() => sdk.parsePriceReply(null)).toThrow("`reply.data`");
  });

  test("bad arguments are named, and a private key is never repeated", () => {
    const sign = (...prices) => sdk.signPriceMessage({ privateKey: providerKey, prices });
    expect(() => sign({ ...price, price: 0n })).toThrow("`price`");
    expect(() => sign({ ...price, marketStatus: "pre-market" })).toThrow("`marketStatus`");
    expect(() => sign({ ...price, oracleTimestamp: 1.5 })).toThrow("`oracleTimestamp`");
    expect(() => sign(price, price)).toThrow("a nonce of their own");
    expect(() => sdk.getBlsPublicKey(zeroHash)).toThrow("`privateKey`");
    expect(() => sdk.toBuyOracleSubscriptionCall({ oracle, terms, periods: 0 })).toThrow("`periods`");
    expect(() => sdk.toSetSubscriptionOracleKeyCall({ oracle, publicKey: providerKey })).toThrow(
      expect.objectContaining({ argument: "publicKey", message: expect.not.stringContaining(providerKey.slice(2)) }),
    );
    const infinity = { publicKey: `0xc0${"00".repeat(47)}`, signature: `0xc0${"00".repeat(95)}` } as const;
    expect(sdk.verifyBlsMessage({ ...infinity, message: "m" })).toBe(false);
  });

  test("a request is what a client of the wire format makes with noble alone", () => {
    const key = holderPublicKey.slice(2);
    const text = new TextEncoder().encode(`${marketId}##${key}##12`);
    const DST = "BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";
    const path = `/v2/price/${marketId}/${key}/12/${bytesToHex(bls12_381.sign(text, holderKey.slice(2), { DST })).slice(2)}`;
    const request = sdk.signPriceRequest({ privateKey: holderKey, marketId, tokenId: 12n });
    expect(sdk.toPriceRequestPath(request)).toBe(path);
    expect(sdk.parsePriceRequestPath(path)).toEqual(request);

    const awkward = { ...request, marketId: "€/$ #1?" };
    expect(sdk.parsePriceRequestPath(sdk.toPriceRequestPath(awkward))).toEqual(awkward);
    expect(() => sdk.parsePriceRequestPath(path.replace("/12/", "/012/"))).toThrow("`path`");
    expect(() => sdk.parsePriceRequestPath(path.replace(":", "%"))).toThrow("percent-encoding");
  });
});

describe("the contract against noble and the SDK", () => {
  function randomMessage(random: Random): string {
    const digits = (most: number) => random.repeat(1 + random.below(most), () => random.pick([..."0123456789"]));
    const around = (limit: bigint) => String(limit - BigInt(random.below(3)));
    const number = () => (random.chance(5) ? around(2n ** 64n) : String(BigInt(digits(19))));
    const entry = () => {
      const whole = random.chance(10) ? around(2n ** 128n) : random.pick(["0", number()]);
      const quote = [random.pick([marketId, "v2", "€"]), random.chance(70) ? `${whole}.${digits(20)}` : whole];
      const fields = [...quote, number(), number()];
      return (random.chance(50) ? fields : ["v2", ...fields, number(), number(), "open"]).join("-");
    };
    const message = random.chance(25) ? `${entry()},${entry()}` : entry();
    return random.chance(40) ? random.mutate(message) : message;
  }

  function parseInSdk(message: string) {
    try {
      return sdk.parsePriceMessage(message).map((entry) => {
        if (entry.version === 2) return entry;
        const { createdAt, ...rest } = entry;
        return { ...rest, oracleTimestamp: createdAt, dataTimestamp: 0n, marketStatusTimestamp: 0n, marketStatus: "" };
      });
    } catch (error) {
      expect(error).toBeInstanceOf(sdk.InvalidArgumentError);
      return undefined;
    }
  }

  test("both parsers accept the same messages, with the same values", async () => {
    const random = createRandom("price messages");
    let accepted = 0;
    for (let run = 0; run < 400; run++) {
      const message = randomMessage(random);
      const onChain = await client
        .readContract({ address: oracle, abi, functionName: "parsePrices", args: [message] })
        .catch((error) => expect(error.message).toMatch(/Malformed(Price|Number)/));
      expect(Array.isArray(onChain) ? onChain : undefined, message).toEqual(parseInSdk(message));
      if (Array.isArray(onChain)) accepted++;
    }
    expect(accepted).toBeGreaterThan(100);
    expect(accepted).toBeLessThan(300);
  });

  // A signature verifies only if both sides hash to the same point, and decompress key and signature alike.
  test("what noble signs verifies, across SHA-256's block boundaries", async () => {
    await revertAfterTest();
    const random = createRandom("signed messages");
    for (const length of [0, 1, 8, 9, 16, 17, 18, 63, 64, 65, 72, 73, 255, 256, 257, 1000]) {
      const privateKey: Hex = `0x${random.hex(64)}`;
      const publicKey = sdk.getBlsPublicKey(privateKey);
      await transact(client, sdk.toSetSubscriptionOracleKeyCall({ oracle, publicKey }));
      expect(await sdk.getSubscriptionOracle(client, { oracle })).toMatchObject({ publicKey });

      const message = random.repeat(length, () => String.fromCharCode(random.below(128)));
      const signature = sdk.signBlsMessage({ privateKey, message });
      const check = (text: string, form: Hex) =>
        client.readContract({ address: oracle, abi, functionName: "checkSignature", args: [toHex(text), form] });
      await check(message, signature);
      await check(message, sdk.expandBlsSignature(signature));
      await expect(check(`${message}€`, signature)).rejects.toThrow("WrongBlsSignature");
    }
  });
});

describe("on a chain", () => {
  test("an account subscribes, and a server judges its requests", async () => {
    await revertAfterTest();
    const account = await mortiseKind.create(client);
    await client.setNextBlockTimestamp({ timestamp: time });
    const { logs } = await account.send(
      sdk.toBuyOracleSubscriptionCall({ oracle, periods: 2, terms, publicKey: holderPublicKey }),
    );
    const [tokenId] = sdk.getCreatedOracleSubscriptionIds({ oracle, logs });
    const request = sdk.signPriceRequest({ privateKey: holderKey, marketId, tokenId });
    const judge = (changes = {}, served = 9n) =>
      expect(sdk.checkPriceRequest(client, { oracle, request: { ...request, ...changes }, served }));

    const expiresAt = Number(time) + 2 * terms.period;
    await judge().resolves.toEqual({ holder: account.address, expiresAt, quota: 10n, publicKey: holderPublicKey });
    await judge({}, 10n).rejects.toMatchObject({ code: "QUOTA_USED_UP" });
    await judge({ tokenId: 2n }).rejects.toMatchObject({ code: "SUBSCRIPTION_UNKNOWN" });
    await judge({ marketId: "OTHER" }).rejects.toMatchObject({ code: "INVALID_BLS_SIGNATURE" });
    const byStranger = sdk.signPriceRequest({ privateKey: sdk.generateBlsPrivateKey(), marketId, tokenId });
    await judge(byStranger).rejects.toMatchObject({ code: "KEY_NOT_ENROLLED" });

    await client.setNextBlockTimestamp({ timestamp: BigInt(expiresAt) });
    await client.mine({ blocks: 1 });
    await judge().rejects.toMatchObject({ code: "SUBSCRIPTION_EXPIRED" });
    const renewal = sdk.toRenewOracleSubscriptionCall({ oracle, tokenId, periods: 1, terms });
    await account.send(renewal);
    await judge({}, 10n).resolves.toMatchObject({ quota: 15n });

    const removal = sdk.toEnrolOracleSubscriptionKeyCall({ oracle, tokenId, publicKey: null });
    await refusalOf(removal).rejects.toMatchObject({ code: "NOT_SUBSCRIPTION_HOLDER" });
    await account.send(removal);
    await judge().rejects.toMatchObject({ code: "KEY_NOT_ENROLLED" });

    await transact(client, sdk.toSetSubscriptionOracleTermsCall({ oracle, terms: { ...terms, quota: 1n } }));
    await refusalOf(renewal).rejects.toMatchObject({ code: "SUBSCRIPTION_TERMS_CHANGED" });
    await transact(client, sdk.toWithdrawSubscriptionOracleFeesCall({ oracle, to: addressFor("treasury") }));
    expect(await client.getBalance({ address: addressFor("treasury") })).toBe(3n * terms.price);
  });

  test("a consumer takes a signed price once, while it is fresh", async () => {
    await revertAfterTest();
    const board = await deploy(client, {
      abi: priceBoardAbi,
      bytecode: PriceBoard__factory.bytecode,
      args: [oracle, false],
    });
    const signed = sdk.signPriceMessage({ privateKey: providerKey, prices: [price] });
    const post = (market = marketId) => ({
      to: board,
      data: encodeFunctionData({
        abi: priceBoardAbi,
        functionName: "post",
        args: [market, ...sdk.toPriceInput(signed)],
      }),
    });
    await transact(client, sdk.toCheckPriceInputCall({ oracle, ...signed }));
    await refusalOf(post()).rejects.toMatchObject({ code: "PRICE_TOO_EARLY" });
    await refusalOf(post("OTHER")).rejects.toMatchObject({ code: "PRICE_WRONG_MARKET" });
    await client.setNextBlockTimestamp({ timestamp: time + 121n });
    await refusalOf(post()).rejects.toThrow("could be used until 2096-10-02T07:08:40Z");

    await client.setNextBlockTimestamp({ timestamp: time + 120n });
    await transact(client, post());
    expect(await sdk.isPriceNonceUsed(client, { oracle, consumer: board, nonce: price.nonce })).toBe(true);
    await refusalOf(post()).rejects.toMatchObject({ code: "PRICE_NONCE_USED" });
  });

  test("a chain without EIP-2537 gets no oracle", async () => {
    const cancun = await startChain({ deploy: "nothing", anvilArgs: ["--hardfork", "cancun"] });
    onTestFinished(cancun.stop);
    const factory = deployments.filter(({ name }) => name === "subscriptionOracleFactory");
    await deployMissing(cancun.walletClient, factory);
    const settings = { owner: oracle, publicKey: providerPublicKey, terms };
    const { call } = await sdk.prepareSubscriptionOracle(cancun.publicClient, settings);
    await expect(sdk.checkSubscriptionOracleCall(cancun.publicClient, call)).rejects.toMatchObject({
      code: "BLS_UNSUPPORTED",
    });
  });

  test("the forge script deploys where the SDK says, and names a bad setting", async () => {
    await revertAfterTest();
    const owner = addressFor("provider");
    const command = ["scripts/forge.cjs", "script", "script/DeploySubscriptionOracle.s.sol"];
    const run = (period: string) =>
      launch([...command, "--rpc-url", chain.rpcUrl, "--broadcast"], {
        env: {
          ...process.env,
          FOUNDRY_BROADCAST: temporaryFolder(),
          MORTISE_DEPLOYER_KEY: developmentKey(0),
          MORTISE_ORACLE_OWNER: owner,
          MORTISE_ORACLE_PUBLIC_KEY: providerPublicKey,
          MORTISE_ORACLE_PRICE: String(terms.price),
          MORTISE_ORACLE_PERIOD: period,
          MORTISE_ORACLE_QUOTA: String(terms.quota),
        },
      }).ended;
    expect(await run("a month")).toMatchObject({ code: 1, stderr: expect.stringContaining("MORTISE_ORACLE_PERIOD") });

    const settings = { owner, publicKey: providerPublicKey, terms };
    const { oracle } = await sdk.prepareSubscriptionOracle(client, settings);
    expect(await run(String(terms.period))).toMatchObject({ code: 0, stdout: expect.stringContaining(oracle) });
    expect(await sdk.getSubscriptionOracle(client, { oracle })).toEqual({ ...settings, subscriptionCount: 0n });
  }, 600_000);
});
