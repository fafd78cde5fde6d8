import { once } from "node:events";
import { type IncomingMessage, request, type ServerResponse } from "node:http";
import { createRoute, z } from "@hono/zod-openapi";
import { describe, expect, test } from "vitest";
import { identifyClient } from "../../ts/server/http/identifyClient.js";
import { RateLimiter } from "../../ts/server/http/RateLimiter.js";
import { answer, call, freezeRates, startServer, startUpstream } from "./servers.js";

/** Begins a request and never ends it. */
async function statusBeforeTheEnd(url: string, headers: Record<string, string>, start: string) {
  const outgoing = request(`${url}/rpc`, { method: "POST", headers });
  outgoing.write(start);
  const [response] = (await once(outgoing, "response")) as [IncomingMessage];
  outgoing.destroy();
  return response.statusCode;
}

describe("limits", () => {
  test("a large body is refused before it has all arrived, and one at the limit is not", async () => {
    const upstream = await startUpstream();
    const { url, rpc } = await startServer({ ALCHEMY_API_URL: upstream.url, MORTISE_MAX_BODY_BYTES: "100" });
    const body = JSON.stringify(call()).padEnd(100);
    expect(await statusBeforeTheEnd(url, { "content-length": "101" }, "{")).toBe(413);
    expect(await statusBeforeTheEnd(url, {}, `${body} `)).toBe(413);
    expect((await rpc(body)).text).toBe(answer);
    const chunked = { method: "POST", body: new Blob([body]).stream(), duplex: "half" };
    expect(await (await fetch(`${url}/rpc`, chunked)).text()).toBe(answer);
  });

  test.each([
    ["0", 429],
    ["1", 404],
  ])("with %s trusted proxies, another forwarded address gets %i", async (proxies, status) => {
    freezeRates();
    const limits = { MORTISE_RATE_BURST: "1", MORTISE_RATE_PER_SECOND: "1" };
    const { url } = await startServer({ ...limits, MORTISE_TRUSTED_PROXIES: proxies });
    const get = (path: string, from: string) => fetch(url + path, { headers: { "x-forwarded-for": from } });
    expect((await get("/none", "192.0.2.1")).status).toBe(404);
    const refused = await get("/none", "192.0.2.9, 192.0.2.1");
    expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "1"]);
    expect((await get("/none", "192.0.2.2")).status).toBe(status);
    expect((await get("/health", "192.0.2.1")).status).toBe(200);
  });

  test.each([
    ["::ffff:192.0.2.1", undefined, 0, "192.0.2.1"],
    ["2001:db8::1", undefined, 0, "2001:db8:0:0::/64"],
    ["fe80::1%eth0", undefined, 0, "fe80:0:0:0::/64"],
    ["192.0.2.1", "[2001:0DB8:0:0:1:2:3:4]:443", 1, "2001:db8:0:0::/64"],
    ["192.0.2.1", "192.0.2.2, 192.0.2.3:80, 192.0.2.4", 2, "192.0.2.3"],
    ["192.0.2.1", "192.0.2.2", 2, "192.0.2.1"],
    ["192.0.2.1", "anything", 1, "192.0.2.1"],
  ])("the peer %s, forwarding for %s behind %i proxies, is %s", (peer, forwardedFor, proxies, client) => {
    expect(identifyClient(peer, forwardedFor, proxies)).toBe(client);
  });

  test("a bucket refills at its rate, up to its burst", () => {
    const limiter = new RateLimiter({ perSecond: 10, burst: 5 });
    expect([0, 50, 250, 60_000].map((now) => limiter.take("a", 9, now))).toEqual([5, 0, 2, 5]);
  });

  test("a crowd displaces idle clients, but not a busy one", () => {
    const limiter = new RateLimiter({ perSecond: 1, burst: 1, maxClients: 10 });
    for (const client of ["idle", "busy"]) limiter.take(client, 1, 0);
    for (let index = 0; index < 10; index++) {
      limiter.take(`client ${index}`, 1, 0);
      expect(limiter.take("busy", 1, 0)).toBe(0);
    }
    expect(limiter.take("idle", 1, 0)).toBe(1);
  });
});

describe("origins", () => {
  const origin = "https://app.example";
  const preflight = (url: string, from: string) =>
    fetch(`${url}/rpc`, { method: "OPTIONS", headers: { origin: from, "access-control-request-method": "POST" } });

  test.each([
    ["https://other.example, HTTPS://App.example:443/", origin],
    ["*", "*"],
  ])("%s lets a page call, and read refusals", async (setting, allowed) => {
    const upstream = await startUpstream();
    const { url, rpc } = await startServer({ ALCHEMY_API_URL: upstream.url, MORTISE_ALLOWED_ORIGINS: setting });
    const headers = { "access-control-allow-origin": allowed };
    const asked = await preflight(url, origin);
    expect([asked.status, asked.headers.get("access-control-allow-origin")]).toEqual([204, allowed]);
    expect(asked.headers.get("access-control-allow-headers")).toContain("content-type,x-chain");
    expect(asked.headers.get("access-control-allow-headers")?.split(",")).toEqual(
      expect.arrayContaining(["traceparent", "tracestate", "x-alchemy-client-breadcrumb", "x-alchemy-client-trace-id"]),
    );
    expect(await rpc(call(), { origin })).toMatchObject({ status: 200, text: answer, headers });
    expect(await rpc("{", { origin })).toMatchObject({ status: 400, headers });
  });

  test.each(["", origin])("with %j allowed, other pages reach no upstream", async (setting) => {
    const upstream = await startUpstream();
    const { url, rpc } = await startServer({ ALCHEMY_API_URL: upstream.url, MORTISE_ALLOWED_ORIGINS: setting });
    for (const other of [`${origin}.example`, "http://app.example", "null"]) {
      expect((await preflight(url, other)).status).toBe(403);
      expect((await rpc(call(), { origin: other, "content-type": "text/plain" })).status).toBe(403);
    }
    expect(upstream.received).toEqual([]);
  });
});

test("a service's route is validated, documented, and observed without its secrets", async () => {
  const { app, url, log, metrics } = await startServer();
  const body = { required: true, content: { "application/json": { schema: z.object({ count: z.number() }) } } };
  const params = z.object({ apiKey: z.string() });
  const route = createRoute({ method: "post", path: "/v2/{apiKey}", request: { params, body }, responses: {} });
  app.openapi(route, (context) => {
    throw new Error(`Failed:\n    at ${context.req.url}`, { cause: new Error("s3cret") });
  });
  const post = async (path: string, body: string) => {
    const headers = { "content-type": "application/json", authorization: "Bearer s3cret" };
    const response = await fetch(url + path, { method: "POST", headers, body });
    return [response.status, (await response.json()).error];
  };

  expect(await post("/v2/s3cret", '{"count":"1"}')).toEqual([400, expect.stringMatching(/^json\.count: /)]);
  expect(await post("/v2/s3cret", "{")).toEqual([400, expect.stringContaining("JSON")]);
  expect(await post("/v2/s3cret?s3cret", '{"count":1}')).toEqual([500, "Internal server error"]);
  expect(await post("/v3/s3cret", "")).toEqual([404, "Not found"]);

  expect(log.map((line) => JSON.parse(line)).slice(2)).toMatchObject([
    { level: "error", err: { type: "Error", frames: expect.arrayContaining([expect.stringContaining("shell.test")]) } },
    { level: "info", method: "POST", route: "/v2/:apiKey", status: 500 },
    { route: "other", status: 404 },
  ]);
  expect(await metrics()).toContain('mortise_http_request_duration_seconds_count{route="/v2/:apiKey",status="400"} 2');
  expect((await metrics()) + log.join()).not.toContain("s3cret");

  const { paths, components } = await (await fetch(`${url}/openapi.json`)).json();
  expect(Object.keys(paths)).toEqual(["/health", "/metrics", "/rpc", "/v2/{apiKey}"]);
  expect(components.schemas.JsonRpcCall.required).toEqual(["jsonrpc", "method"]);
});

describe("stopping", () => {
  test("delivers the whole of a reply that its caller is slow to read", async () => {
    const large = JSON.stringify({ id: 1, result: "0".repeat(9_000_000) });
    const upstream = await startUpstream((response) => response.end(large));
    const { url, stop } = await startServer({ ALCHEMY_API_URL: upstream.url });
    const response = await fetch(`${url}/rpc`, { method: "POST", body: JSON.stringify(call()) });
    const stopped = stop(10_000);
    expect((await response.text()).length).toBe(large.length);
    expect(await stopped).toBe(true);
  });

  test("cuts off a request that outlasts the timeout", async () => {
    const held: ServerResponse[] = [];
    const upstream = await startUpstream((response) => held.push(response));
    const { rpc, stop } = await startServer({ ALCHEMY_API_URL: upstream.url });
    const cutOff = expect(rpc(call())).rejects.toThrow("fetch failed");
    await expect.poll(() => held).toHaveLength(1);
    expect(await stop(50)).toBe(false);
    await cutOff;
  });
});
