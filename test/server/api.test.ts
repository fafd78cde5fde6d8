import { sql } from "drizzle-orm";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { address, quantity } from "../../ts/server/api/fields.js";
import { Methods } from "../../ts/server/api/Methods.js";
import { RpcError } from "../../ts/server/api/RpcError.js";
import { addApi } from "../../ts/server/api/route.js";
import { createFrame } from "../../ts/server/app.js";
import { Chains } from "../../ts/server/chains/Chains.js";
import { createLogger, parseSettings, type Variables } from "../../ts/server/index.js";
import { hashKey } from "../../ts/server/keys/ApiKeys.js";
import { adminKey, chainVariables, startBackend, type TestServer, toCaller } from "./backend.js";
import { call, freezeRates, startUpstream } from "./servers.js";

let server: TestServer;
beforeAll(async () => {
  server = await startBackend();
});
afterAll(() => server?.stop());

/** `/v2` with a few methods of the test's own in place of the services'. */
function createApi(variables: Variables = {}) {
  const log: string[] = [];
  const settings = parseSettings(variables);
  const { app, shell } = createFrame({ settings, logger: createLogger("debug", { write: (line) => log.push(line) }) });
  const methods = new Methods();
  const add = (name, params, run) => methods.add(name, { summary: name, params, run });
  add("test_double", z.tuple([z.object({ n: quantity(), to: address.optional() })]), async ([{ n }]) => n * 2n);
  add("test_refuse", z.tuple([]), () => Promise.reject(new RpcError(-32000, "No.", { limit: 16n })));
  add("test_crash", z.tuple([]), () => Promise.reject(new Error("s3cret")));
  add("eth_gasPrice", z.tuple([]), async () => "ours");
  addApi(app, { ...server.backend, ...shell, methods, chains: new Chains(settings.chains, shell.upstreams) });

  async function post(body: unknown, query = "") {
    const sent = typeof body === "string" ? body : JSON.stringify(body);
    const response = await app.request(`/v2/${server.apiKey}${query}`, { method: "POST", body: sent });
    const text = await response.text();
    return { status: response.status, text, json: text && JSON.parse(text) };
  }
  return { post, log, metrics: () => shell.metrics.metrics() };
}

/** Answers each call with its own name and the method's, and a batch backwards. */
function startEcho(name: string) {
  return startUpstream((response, { body }) => {
    const answer = ({ id, method }) => ({ jsonrpc: "2.0", id, result: `${name} ${method}` });
    const request = JSON.parse(body);
    response.end(JSON.stringify(Array.isArray(request) ? request.map(answer).reverse() : answer(request)));
  });
}

describe("/v2", () => {
  test("judges each entry of a batch by itself, counts it, and hides a fault of ours", async () => {
    const api = createApi();
    const { json } = await api.post([
      call("test_double", 1, [{ n: "0x8" }]),
      call("test_double", 2, [{ n: "0x8", to: "0x12" }]),
      call("test_refuse", 3),
      call("test_crash", 4),
      { jsonrpc: "2.0", method: "test_refuse" },
      call("anvil_setBalance", 5),
      7,
    ]);
    expect(json).toMatchObject([
      { id: 1, result: "0x10" },
      { id: 2, error: { code: -32602, message: "params.0.to: must be an address of 20 bytes" } },
      { id: 3, error: { code: -32000, message: "No.", data: { limit: "0x10" } } },
      { id: 4, error: { code: -32603, message: "Internal error" } },
      { id: 5, error: { code: -32601 } },
      { id: null, error: { code: -32600 } },
    ]);
    const metrics = await api.metrics();
    expect(metrics).toContain('mortise_rpc_call_duration_seconds_count{method="test_double",outcome="ok"} 1');
    expect(metrics).toContain('_count{method="test_refuse",outcome="refused"} 2');
    expect(metrics).toContain('_count{method="test_crash",outcome="failed"} 1');
    expect(metrics).not.toContain("anvil_");
    expect(api.log.join()).toContain("unexpected error");
    expect(api.log.join() + metrics).not.toMatch(new RegExp(`s3cret|${server.apiKey}`));
  });

  test("limits the body, the batch, and the rate of each entry", async () => {
    freezeRates();
    const { post } = createApi({
      MORTISE_MAX_BODY_BYTES: "500",
      MORTISE_MAX_BATCH_LENGTH: "3",
      MORTISE_RATE_BURST: "8",
    });
    const batch = (length) => Array.from({ length }, (_, id) => call("eth_gasPrice", id));
    expect(await post("{")).toMatchObject({ status: 400, json: { error: { code: -32700 } } });
    expect(await post([])).toMatchObject({ status: 400, json: { error: { code: -32600 } } });
    expect((await post(call(), "?chainId=base")).status).toBe(400);
    expect((await post({ jsonrpc: "2.0", method: "eth_gasPrice" })).status).toBe(204);
    expect((await post(batch(4))).status).toBe(413);
    expect((await post(call("eth_gasPrice", "x".repeat(500)))).status).toBe(413);
    expect((await post(batch(3))).json.map(({ result, error }) => result ?? error.code)).toEqual([
      "ours",
      "ours",
      -32005,
    ]);
    expect((await post(call("eth_gasPrice"))).status).toBe(429);
  });

  test("passes allowed methods on to the node or the bundler, unless a service has them", async () => {
    const [node, bundler] = [await startEcho("node"), await startEcho("bundler")];
    const { post } = createApi(chainVariables({ rpcUrl: node.url, bundlerUrl: bundler.url }));
    const methods = ["eth_call", "eth_sendUserOperation", "eth_gasPrice", "eth_getCode", "eth_sendTransaction"];
    const { json } = await post(methods.map((method) => call(method, "same")));
    expect(json.map(({ id, result, error }) => [id, result ?? error.code])).toEqual(
      ["node eth_call", "bundler eth_sendUserOperation", "ours", "node eth_getCode", -32601].map((got) => [
        "same",
        got,
      ]),
    );
    expect([node.received.length, bundler.received.length]).toEqual([1, 1]);
    expect(JSON.stringify([node.received, bundler.received])).not.toMatch(new RegExp(`Transaction|${server.apiKey}`));
  });

  test("takes the chain from the URL where there are several", async () => {
    const [one, two] = [await startEcho("one"), await startEcho("two")];
    const second = { MORTISE_NODE_URL_2: two.url, MORTISE_BUNDLER_URL_2: two.url };
    const { post } = createApi({ ...chainVariables({ rpcUrl: one.url }), ...second });
    expect((await post(call(), "?chainId=0x2")).json.result).toBe("two eth_chainId");
    expect((await post(call(), "?chainId=3")).json.error.code).toBe(5710);
    expect((await post(call())).json.error.message).toContain("?chainId=");
    expect(one.received).toEqual([]);
  });

  test.each([
    ['{"id":0,"result":12345678901234567890}', '"result":12345678901234567890}'],
    ['{"id":0,"error":{"code":3,"message":"reverted","data":"0x01"}}', '"data":"0x01"'],
    ['{"id":null,"error":{"code":-32005,"message":"bad key s3cret-s3cret"}}', "bad key [hidden]"],
    ['{"id":9,"result":"0x1"}', '"code":-32002'],
    ["[]", '"code":-32002'],
    ["", '"code":-32002'],
    ["<html>s3cret-s3cret", '"code":-32002'],
  ])("answers a node's %j with %s", async (sent, expected) => {
    const node = await startUpstream((response) => response.end(sent));
    const { text } = await createApi(chainVariables({ rpcUrl: `${node.url}/s3cret-s3cret` })).post(call());
    expect(text).toContain(expected);
    expect(text).not.toContain("s3cret");
  });

  test("the OpenAPI document has every method, guards every admin route, and has no dangling reference", async () => {
    const text = await (await fetch(`${server.url}/openapi.json`)).text();
    const document = JSON.parse(text);
    expect(Object.keys(document.paths)).toEqual(expect.arrayContaining(["/v2", "/v2/{apiKey}", "/admin/keys/{id}"]));
    expect(document.paths["/admin/keys"].post.security).toEqual([{ adminKey: [] }]);
    const usedSchemes = [...text.matchAll(/"security":\[\{"(\w+)"/g)].map(([, name]) => name);
    expect(new Set(Object.keys(document.components.securitySchemes))).toEqual(new Set(usedSchemes));
    for (const [name, { summary }] of server.backend.methods.entries()) {
      const expected = { description: summary, properties: { method: { const: name }, params: {} } };
      expect(document.components.schemas[name]).toMatchObject(expected);
    }
    for (const [, path] of text.matchAll(/"\$ref":"#\/(.*?)"/g)) {
      expect(
        path.split("/").reduce((part, name) => part?.[name], document),
        path,
      ).toBeDefined();
    }
  });
});

describe("chains", () => {
  const connect = (rpcUrl) => {
    const { shell } = createFrame({ settings: parseSettings(chainVariables({ rpcUrl })) });
    return new Chains(shell.settings.chains, shell.upstreams).get(31337).client;
  };

  test("a node on another chain is sent nothing else", async () => {
    const node = await startUpstream();
    await expect(connect(node.url).getBlockNumber()).rejects.toThrow("It is on chain 1.");
    expect(node.received.map(({ body }) => JSON.parse(body).method)).toEqual(["eth_chainId"]);
  });

  test("a result of the wrong shape is blamed on the node", async () => {
    const node = await startUpstream((response) => response.end('{"id":1,"result":"0x7a69"}'));
    await expect(connect(node.url).getBlock()).rejects.toThrow("eth_getBlockByNumber makes no sense");
  });
});

describe("keys", () => {
  const send = (path, authorization, method = "POST") =>
    fetch(server.url + path, { method, headers: { authorization }, body: method === "GET" ? null : "{}" });

  test("a key is stored hashed, shown once, never logged, and works until it is revoked", async () => {
    const { status, json: key } = await server.admin("POST", "/keys", { name: " Zoë's app " });
    expect([status, key.name]).toEqual([201, "Zoë's app"]);
    const stored = JSON.stringify((await server.backend.db.execute(sql`select * from api_keys`)).rows);
    expect(stored).toContain(hashKey(key.secret));
    expect((await send("/v2", `Bearer ${key.secret}`)).status).toBe(200);
    expect((await send(`/v2/${key.secret}`, "")).status).toBe(200);

    const { json: revoked } = await server.admin("DELETE", `/keys/${key.id}`);
    await expect(toCaller(server.url, key.secret).rpc("eth_chainId")).rejects.toMatchObject({ code: 4100 });
    expect((await server.admin("DELETE", `/keys/${key.id}`)).json).toEqual(revoked);
    const { json: listed } = await server.admin("GET", "/keys");
    expect(listed.keys.at(-1)).toEqual({
      id: key.id,
      name: key.name,
      createdAt: expect.any(String),
      revokedAt: expect.any(String),
    });
    expect(stored + JSON.stringify(listed) + server.log.join()).not.toMatch(new RegExp(`${key.secret}|${adminKey}`));
  });

  test("an app's key cannot administer, and the admin key is no app's key", async () => {
    const routes = server.app.routes.filter(({ path, method }) => path.startsWith("/admin/") && method !== "ALL");
    expect(routes.length).toBeGreaterThan(3);
    for (const { path, method } of routes) {
      for (const key of [server.apiKey, ""]) expect((await send(path, `Bearer ${key}`, method)).status).toBe(401);
    }
    for (const key of [adminKey, hashKey(server.apiKey), ""])
      expect((await send("/v2", `Bearer ${key}`)).status).toBe(401);
  });

  test("nobody administers a server that has no admin key", async () => {
    const closed = await startBackend({ connection: server.connection, variables: { MORTISE_ADMIN_KEY: "" } });
    onTestFinished(closed.stop);
    expect(await closed.admin("GET", "/keys")).toMatchObject({ status: 403 });
  });

  test("bad names and ids are refused", async () => {
    for (const body of [{}, { name: " " }, { name: "a\0" }, { name: "a".repeat(101) }, { name: "a", admin: true }]) {
      expect((await server.admin("POST", "/keys", body)).status).toBe(400);
    }
    expect((await server.admin("DELETE", "/keys/1")).status).toBe(400);
    expect((await server.admin("DELETE", `/keys/${crypto.randomUUID()}`)).status).toBe(404);
  });
});
