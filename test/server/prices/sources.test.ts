import { keccak256, parseEther, stringToHex } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { decodePriceValue } from "../../../ts/sdk/index.js";
import { type Connection, parseSettings, type Variables } from "../../../ts/server/index.js";
import { randomAddress } from "../../support/accounts.js";
import { chainVariables, startBackend } from "../backend.js";
import { openTestDatabase } from "../databases.js";
import { freezeRates, startUpstream } from "../servers.js";

let connection: Connection;
beforeAll(async () => {
  connection = await openTestDatabase();
});
afterAll(() => connection?.close());

async function serve(variables: Variables) {
  const server = await startBackend({ connection, variables });
  onTestFinished(server.stop);
  const get = async (path: string) => {
    const response = await fetch(server.url + path);
    return { status: response.status, ...(await response.json()) };
  };
  return { ...server, get };
}

const secret = "the-feeds-own-secret";

/** A feed that answers with whatever `says` was last given. */
async function serveFeed(words = "price=data.0.wrapped-ether time=at cacheMs=0") {
  let answer = { status: 200, body: "" };
  const feed = await startUpstream((response) => response.writeHead(answer.status).end(answer.body));
  const server = await serve({ MORTISE_MARKET_ETH_USD: `url=${feed.url}/wrapped-ether?key=${secret} ${words}` });
  const says = (body: string, status = 200) => {
    answer = { status, body };
    return server.get("/fetch?key=ETH_USD");
  };
  const quotes = (price: string, at: unknown = Date.now()) =>
    says(`{"data": [{"wrapped-ether": ${price}}], "at": ${JSON.stringify(at)}}`);
  return { ...server, feed, says, quotes };
}

describe("an HTTP feed", () => {
  test("keeps every digit of a price, and the feed's own time in any unit", async () => {
    const { quotes } = await serveFeed();
    const prices = {
      "3000.123456789012345678": 3000123456789012345678n,
      '"2.5"': parseEther("2.5"),
      "1e-7": 10n ** 11n,
    };
    for (const [text, price] of Object.entries(prices)) {
      expect(decodePriceValue((await quotes(text)).data).price).toBe(price);
    }
    const seconds = Math.floor(Date.now() / 1000) - 20;
    const east = new Date((seconds + 7200) * 1000).toISOString().slice(0, 19);
    const dates = [`${east}+02:00`, `${east}.000+0200`, `${east.replace("T", " ")}+02`];
    for (const at of [seconds, seconds * 1000, `${seconds}000000000`, new Date(seconds * 1000), ...dates]) {
      expect(decodePriceValue((await quotes("1", at)).data).timestampMs).toBe(seconds * 1000);
    }
  });

  test("gives an error, and never its last price, when it is stale, wrong or down", async () => {
    const { quotes, says, feed, log, url } = await serveFeed();
    const failures = [
      [() => quotes("1", Date.now() - 61_000), "seconds old, and 60 are allowed"],
      [() => quotes("1", Date.now() + 60_000), "dated in the future"],
      [() => quotes("1", "2030-01-01T00:00:00"), "no time"],
      [() => quotes("0"), "zero or out of range"],
      [() => quotes("1e40"), "zero or out of range"],
      [() => quotes("-1"), "no price"],
      [() => quotes(`"${secret}"`), "no price"],
      [() => says("{}", 429), "status 429"],
      [() => says("<html>", 403), "status 403"],
      [() => says("<html>"), "not JSON"],
      [() => says(""), "no price"],
      [() => Promise.resolve(feed.stop()).then(() => quotes("1")), "connection failed"],
    ] as const;
    for (const [fail, words] of failures) {
      expect(await quotes("3000")).toHaveProperty("data");
      const answer = await fail();
      expect(answer).toEqual({ status: 200, error: expect.stringContaining(words), code: expect.any(String) });
      expect(answer.error).not.toContain(secret);
    }
    expect(log.join()).not.toContain(secret);
    const metrics = await (await fetch(`${url}/metrics`)).text();
    expect(metrics).toContain('mortise_price_reads_total{market="ETH_USD",outcome="stale"} 1');
  });

  test("is asked once for many callers, with its header", async () => {
    const { says, feed } = await serveFeed("price=p time=none header='Authorization: Bearer a:b' cacheMs=60000");
    const answers = [...(await Promise.all([says('{"p":7}'), says('{"p":7}')])), await says('{"p":8}')];
    expect(answers.map(({ data }) => decodePriceValue(data).price)).toEqual(Array(3).fill(parseEther("7")));
    expect(feed.received.map(({ headers }) => headers.authorization)).toEqual(["Bearer a:b"]);
  });

  test("is listed, and found by its data key", async () => {
    const { get, rpc, quotes } = await serveFeed();
    const key = keccak256(stringToHex("ETH_USD"));
    const listed = [{ key, marketId: "ETH_USD", description: "ETH_USD, from an HTTP feed" }];
    expect(await get("/keys")).toEqual({ status: 200, data: listed });
    expect(await rpc("eth_oracleDataKeys")).toEqual(listed);
    const { data } = await quotes("5");
    expect(await get(`/fetch?key=0x${key.slice(2).toUpperCase()}`)).toEqual({ status: 200, data });
    expect(await rpc("eth_oracleDataPreview", key)).toBe(data);
    expect(await get("/fetch?key=nothing")).toMatchObject({ status: 200, code: "UNKNOWN_MARKET" });
    expect(await get("/fetch")).toMatchObject({ status: 200, error: expect.stringContaining("?key=") });
  });
});

test("a request for a price that comes too early keeps what is left of the client's rate", async () => {
  freezeRates();
  const { url } = await serve({ MORTISE_RATE_PER_SECOND: "4", MORTISE_RATE_BURST: "30" });
  const ask = () => fetch(`${url}/v2/price/A/${"0".repeat(96)}/1/${"0".repeat(192)}`);
  expect((await ask()).status).toBe(501);
  const early = await ask();
  expect([early.status, early.headers.get("retry-after")]).toEqual([429, "5"]);
  expect((await fetch(`${url}/keys`)).status).toBe(501);
});

test("a provider that is off names its variables", async () => {
  const { get, rpc } = await serve({});
  expect(await get("/keys")).toMatchObject({ status: 501, error: expect.stringContaining("MORTISE_MARKET_") });
  expect(await get("/v2/price-quota/1")).toMatchObject({ status: 501, error: expect.stringContaining("_BLS_KEY") });
  await expect(rpc("eth_oracleDataKeys")).rejects.toThrow("MORTISE_MARKET_");
  expect(Object.keys((await get("/openapi.json")).paths)).toEqual(expect.arrayContaining(["/keys", "/fetch"]));
});

test.each([
  ["data.0.last", ["data", "0", "last"]],
  ["data[0].last", ["data", "0", "last"]],
  ["$.data[0]['last']", ["data", "0", "last"]],
  [".data.last", ["data", "last"]],
  ["$[0][4]", ["0", "4"]],
  [".[0].last", ["0", "last"]],
  [`'Global Quote["05. price"]'`, ["Global Quote", "05. price"]],
])("price=%s is a path", (typed, price) => {
  const { prices } = parseSettings({ MORTISE_MARKET_A: `url=http://127.0.0.1/?a='b' price=${typed}\n time=t` });
  expect(prices?.markets[0]?.source).toMatchObject({ price, time: ["t"] });
});

test("a bad setting is named, and its value is not", () => {
  const feed = `url=http://127.0.0.1/${secret} price=p time=t`;
  const [key, token] = [generatePrivateKey(), randomAddress()];
  const cases: [Variables, string][] = [
    [{ MORTISE_MARKET_A: `http://127.0.0.1/${secret}` }, "MORTISE_MARKET_A must be words"],
    [{ MORTISE_MARKET_A: `${feed} time=u` }, "each name once"],
    [{ MORTISE_MARKET_A: feed.replace(" time=t", "") }, "lacks time="],
    [{ MORTISE_MARKET_A: `${feed} header=authorization:Bearer ${secret}` }, "quotes around a value"],
    [{ MORTISE_MARKET_A: `${feed} header='authorization:${secret}` }, "quotes around a value"],
    [{ MORTISE_MARKET_A: feed.replace("price=p", "price=a..b") }, "price= that must be a path"],
    [{ MORTISE_MARKET_A: feed.replace("time=t", "time=a[-1]") }, "time= that must be a path"],
    [{ MORTISE_MARKET_A: `${feed} window=60` }, "takes only"],
    [{ MORTISE_MARKET_A: `${feed} id=ETH-USD` }, "has a word id="],
    [{ MORTISE_MARKET_A: feed, MORTISE_MARKET_B: `${feed} id=A` }, "MORTISE_MARKET_B has the id"],
    [{ MORTISE_MARKET_A: `pool=${token} base=${token} chain=1` }, "names a chain"],
    [{ MORTISE_MARKET_A: `${feed} fee=1`, MORTISE_PRICE_SIGNER_KEY: key }, "MORTISE_RELAYER_KEY is not set"],
    [{ MORTISE_PRICE_SIGNER_KEY: key }, "no market"],
    [{ MORTISE_PRICE_BLS_KEY: secret }, "MORTISE_PRICE_BLS_KEY must be a private key"],
    [{ MORTISE_PRICE_BLS_KEY: key }, "set together"],
    [{ MORTISE_PRICE_BLS_KEY: key, MORTISE_PRICE_ORACLE: token, MORTISE_PRICE_ORACLE_CHAIN: "1" }, "_CHAIN must be"],
  ];
  for (const [variables, words] of cases) {
    const parse = () => parseSettings({ ...chainVariables({ rpcUrl: "http://127.0.0.1" }), ...variables });
    expect(parse).toThrow(words);
    expect(parse).not.toThrow(secret);
  }
});
