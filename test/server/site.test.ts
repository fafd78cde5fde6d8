import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createApp, parseSettings } from "../../ts/server/index.js";
import { addSite } from "../../ts/server/site/addSite.js";
import { randomKey } from "../support/accounts.js";
import { chainVariables, startBackend, type TestServer } from "./backend.js";

const ownOrigin = "https://wallet.example";
const [dollar, ether, paymaster] = [randomKey().address, randomKey().address, randomKey().address];
const site = {
  chain: { id: 31337, name: "Test" },
  apiKey: "mortise_public-key",
  tokens: [
    { address: dollar, symbol: "USD", decimals: 6 },
    { address: ether, symbol: "WETH", decimals: 18 },
  ],
};
const market = { router: paymaster, kind: "SwapRouter", sell: dollar, buy: ether, fee: 500 };

const variablesFor = (fields = {}) => ({
  ...chainVariables({ rpcUrl: "http://127.0.0.1:1" }),
  MORTISE_LOGIN_URL: ownOrigin,
  MORTISE_MASTER_KEYS: randomBytes(32).toString("hex"),
  MORTISE_WALLET_SITE: JSON.stringify({ ...site, ...fields }),
});

describe("the files", () => {
  const parent = mkdtempSync(join(tmpdir(), "mortise-test-"));
  const folder = join(parent, "wallet");
  const script = "console.log('wallet');".repeat(100);
  mkdirSync(join(folder, "assets/folder.js"), { recursive: true });
  writeFileSync(join(folder, "index.html"), "<p>first</p>");
  writeFileSync(join(folder, "assets/main-a1.js"), script);
  writeFileSync(join(folder, "assets/main-a1.js.map"), "{}");
  writeFileSync(join(parent, "private.txt"), "private");
  afterAll(() => rmSync(parent, { recursive: true }));

  function serve(variables = variablesFor(), from = folder) {
    const settings = parseSettings(variables);
    const app = createApp({ settings });
    addSite(app, { settings }, { get: async () => undefined }, from);
    return (path: string, headers = {}) => app.request(path, { headers });
  }

  test("the page may run only its own scripts, and is served as it is on disk now", async () => {
    const get = serve();
    const page = await get("/?from=mail");
    expect(await page.text()).toBe("<p>first</p>");
    expect(Object.fromEntries(page.headers)).toMatchObject({
      "content-type": "text/html; charset=utf-8",
      "cache-control": "no-cache",
      "x-content-type-options": "nosniff",
    });
    expect(page.headers.get("content-security-policy").split("; ")).toEqual(
      expect.arrayContaining([
        "default-src 'none'",
        "script-src 'self'",
        "connect-src 'self'",
        "frame-ancestors 'none'",
      ]),
    );
    writeFileSync(join(folder, "index.html"), "<p>the second</p>");
    expect(await (await get("/")).text()).toBe("<p>the second</p>");
  });

  test("an asset is cached for good, and compressed for whoever takes gzip", async () => {
    const get = serve();
    const packed = await get("/assets/main-a1.js", { "accept-encoding": "br, GZIP;q=0.5" });
    expect(Object.fromEntries(packed.headers)).toMatchObject({
      "content-type": "text/javascript; charset=utf-8",
      "content-encoding": "gzip",
      "cache-control": expect.stringContaining("immutable"),
      vary: "accept-encoding",
    });
    expect(gunzipSync(await packed.arrayBuffer()).toString()).toBe(script);
    for (const encodings of ["", "br", "gzip;q=0"]) {
      expect(await (await get("/assets/main-a1.js", { "accept-encoding": encodings })).text()).toBe(script);
    }
  });

  test.each([
    "/assets/missing.js",
    "/assets/folder.js",
    "/assets/main-a1.js.map",
    "/assets/..%2F..%2Fprivate.txt",
    "/assets/..%5C..%5Cprivate.txt",
    "/assets/%00.js",
    `/assets/${"a".repeat(300)}.js`,
    "/private.txt",
  ])("%.40s is not found", async (path) => {
    expect((await serve()(path)).status).toBe(404);
  });

  test("a server without the setting has no wallet, and one without the build says so", async () => {
    const get = serve({});
    for (const path of ["/", "/assets/main-a1.js", "/wallet/config.json"]) expect((await get(path)).status).toBe(404);
    const unbuilt = await serve(variablesFor(), join(parent, "absent"))("/");
    expect([unbuilt.status, await unbuilt.text()]).toEqual([503, expect.stringContaining("npm run build")]);
  });

  test("the wallet's own origin is allowed without being listed, but only where there is a wallet", async () => {
    const statusFor = async (origin: string, variables = variablesFor()) =>
      (await serve(variables)("/health", { origin })).status;
    expect(await statusFor(ownOrigin)).toBe(200);
    expect(await statusFor("https://other.example")).toBe(403);
    expect(await statusFor(ownOrigin, { ...variablesFor(), MORTISE_WALLET_SITE: "" })).toBe(403);
  });
});

describe("the whole server", () => {
  let server: TestServer;
  beforeAll(async () => {
    server = await startBackend({ variables: variablesFor({ markets: [market] }) });
  });
  afterAll(() => server.stop());
  const readConfig = async () => (await fetch(`${server.url}/wallet/config.json`)).json();

  test("completes the operator's settings, follows the policy, and has no development routes", async () => {
    expect(await readConfig()).toEqual({
      ...site,
      chain: { ...site.chain, nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 } },
      tokens: site.tokens.map((token) => ({ ...token, paysGas: false })),
      markets: [market],
      recoveryAlerts: false,
    });

    const rules = { tokens: [{ address: dollar, rate: "1" }] };
    const { id: policyId } = await server.services.policies.create({ name: "Gas", chain: "31337", rules });
    const whichPayGas = async () => (await readConfig()).tokens.map(({ paysGas }) => paysGas);
    server.services.site.show(parseSettings(variablesFor({ policyId })).site);
    expect(await whichPayGas()).toEqual([false, false]);
    server.services.site.show(parseSettings(variablesFor({ policyId, tokenPaymaster: paymaster })).site);
    expect(await whichPayGas()).toEqual([true, false]);
    await server.services.policies.update(policyId, { rules: { tokens: null } });
    expect(await whichPayGas()).toEqual([false, false]);

    expect((await fetch(`${server.url}/dev/faucet`, { method: "POST", body: "{}" })).status).toBe(404);
  });
});

test.each([
  [{ MORTISE_WALLET_SITE: "{chain" }, "must be JSON"],
  [{ MORTISE_WALLET_SITE: "[]" }, "at its top level"],
  [{ MORTISE_LOGIN_URL: "" }, "needs MORTISE_LOGIN_URL"],
  [variablesFor({ chain: { id: 1, name: "Other" } }), "names a chain that has no"],
  [variablesFor({ apiKey: "an-admin-key-pasted-by-mistake" }), /at apiKey: must be an app's key[^-]*$/],
  [variablesFor({ tokens: [{ address: "0x12", symbol: "X", decimals: 1 }] }), "at tokens.0.address"],
  [variablesFor({ tokens: [], markets: [market] }), "not among its tokens"],
  [variablesFor({ dev: { mailboxUrl: "/", guardianDomain: "x.test" } }), '"dev"'],
])("bad settings stop the start (%#)", (variables, message) => {
  expect(() => parseSettings({ ...variablesFor(), ...variables })).toThrow(message);
});
