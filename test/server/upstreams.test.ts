import type { ServerResponse } from "node:http";
import type { LookupFunction } from "node:net";
import { describe, expect, test } from "vitest";
import { createRedactor } from "../../ts/server/upstream/createRedactor.js";
import { answer, call, startServer, startUpstream } from "./servers.js";

const key = "kEy-5ecretOfTheNode";
const secrets = [key, "pa55word", "t0ken", btoa("user:pa55word")];
const urlOn = (host: string) => `http://user:pa55word@${host}/v2/${key}?auth=t0ken`;
const failed = (detail: string) => ({ error: "Upstream fetch failed", detail });

/** Makes one call, and checks that no reply, header, log line or metric gives the upstream away. */
async function askWithoutLeaks(host: string, outcome: string, lookup?: LookupFunction) {
  const timeout = outcome === "timeout" ? "200" : undefined;
  const server = await startServer(
    { ALCHEMY_API_URL: urlOn(host), MORTISE_UPSTREAM_TIMEOUT_MS: timeout, MORTISE_MAX_REPLY_BYTES: "2000" },
    { lookup },
  );
  const reply = await server.rpc(call());
  const metrics = await server.metrics();
  expect(metrics).toContain(`mortise_upstream_requests_total{upstream="rpc",outcome="${outcome}"} 1`);
  expect(server.log.join()).toContain('"route":"/rpc"');
  const shown = [JSON.stringify(reply), metrics, ...server.log].join().toLowerCase();
  for (const secret of [...secrets, host.replace(/:.*/, "")]) expect(shown).not.toContain(secret.toLowerCase());
  return reply;
}

function drip(response: ServerResponse) {
  const timer = setInterval(() => response.write(" "), 20);
  response.on("close", () => clearInterval(timer));
}

describe("an upstream that fails gives 502, and stays secret", () => {
  const late = failed("No complete reply came within 200 ms.");
  const reset = failed("The connection failed (ECONNRESET).");
  const nonJson = (status: number) => ({ error: "Upstream returned non-JSON", status });
  const nonRpc = { error: "Upstream returned JSON that is not a JSON-RPC answer", status: 200 };

  test.each<[string, (response: ServerResponse) => unknown, string, object]>([
    ["silent", () => {}, "timeout", late],
    ["dripping", drip, "timeout", late],
    ["hanging up", (response) => response.destroy(), "unreachable", reset],
    ["hanging up mid-reply", (response) => response.write("{", () => response.destroy()), "unreachable", reset],
    ["an HTML page", (response) => response.writeHead(401).end(`<p>Bad key ${key}`), "not_json", nonJson(401)],
    ["half of its JSON", (response) => response.end(answer.slice(0, -1)), "not_json", nonJson(200)],
    ["empty", (response) => response.end(), "2xx", nonJson(200)],
    ["other JSON", (response) => response.end('{"hello":1}'), "2xx", nonRpc],
    ["a batch for one call", (response) => response.end(`[${answer}]`), "2xx", nonRpc],
    [
      "too long",
      (response) => response.write(" ".repeat(2001)),
      "too_large",
      failed("The reply is larger than 2000 bytes."),
    ],
  ])("%s", async (_, respond, outcome, json) => {
    const { host } = await startUpstream(respond);
    expect(await askWithoutLeaks(host, outcome)).toMatchObject({ status: 502, json });
  });

  test("down", async () => {
    const { host, stop } = await startUpstream();
    stop();
    const { status, json } = await askWithoutLeaks(host, "unreachable");
    expect([status, json]).toEqual([502, failed("The connection failed (ECONNREFUSED).")]);
  });

  test("a name that does not resolve, or never finishes resolving", async () => {
    const notFound: LookupFunction = (hostname, _, done) =>
      setImmediate(done, Object.assign(new Error(`getaddrinfo ENOTFOUND ${hostname}`), { code: "ENOTFOUND" }), "");
    expect((await askWithoutLeaks("tenant.node.invalid", "unreachable", notFound)).json).toEqual(
      failed("The connection failed (ENOTFOUND)."),
    );
    expect((await askWithoutLeaks("tenant.node.invalid", "timeout", () => {})).json).toEqual(late);
  });

  test.each([301, 302, 307, 308])("a %i redirect, which is not followed", async (status) => {
    const elsewhere = await startUpstream();
    const location = `${elsewhere.url}/${key}`;
    const { host } = await startUpstream((response) => response.writeHead(status, { location }).end(answer));
    expect((await askWithoutLeaks(host, "redirect")).status).toBe(502);
    expect(elsewhere.received).toEqual([]);
  });
});

test("an https upstream is spoken to in TLS only", async () => {
  const upstream = await startUpstream();
  const { rpc } = await startServer({ ALCHEMY_API_URL: `https://${upstream.host}/${key}` });
  expect((await rpc(call())).json).toEqual(failed("The connection failed (EPROTO)."));
  expect(upstream.received).toEqual([]);
});

test.each([
  [200, "2xx"],
  [429, "4xx"],
  [503, "5xx"],
])("an upstream that echoes its URL with status %i keeps its status and loses the URL", async (status, outcome) => {
  const { host } = await startUpstream((response, { url, headers }) => {
    const error = { code: -1, message: `Cannot POST http://${headers.host}${url}`, data: [headers, "pa55word"] };
    response.writeHead(status, { "x-url": url, "set-cookie": key }).end(JSON.stringify({ id: 1, error }));
  });
  const reply = await askWithoutLeaks(host, outcome);
  expect(reply.status).toBe(status);
  expect(reply.json.error.message).toBe("Cannot POST [hidden]/v2/[hidden]?auth=[hidden]");
});

describe("redaction", () => {
  test("sees through escapes, percent-encoding and case", () => {
    const redact = createRedactor(new URL("https://node.invalid/v2/abc-def-ghi-jkl?key=one%2Ftwo"));
    const echoes = '["\\u0061bc-def-ghi-jkl","xABC-DEF-GHI-JKLx","one\\/two","one%2ftwo",{"abc-def-ghi-jkl":1}]';
    expect(JSON.parse(redact(echoes))).toEqual(["[hidden]", "x[hidden]x", "[hidden]", "[hidden]", { "[hidden]": 1 }]);
  });

  test("hides a key that is a label of the host", () => {
    const redact = createRedactor(new URL("https://5ecretkey0fthenode.eth.node.invalid"));
    expect(redact('"unknown key 5ecretkey0fthenode on eth"')).toBe('"unknown key [hidden] on eth"');
  });

  test.each(["8453", "0x2105"])("keeps the result %s of an upstream whose URL names that chain", (id) => {
    const redact = createRedactor(new URL(`https://node.invalid/v2/${id}/rpc`));
    expect(redact(`[{"result" : "${id}"},{"key":"${id}"},{"result":"at ${id}"}]`)).toBe(
      `[{"result" : "${id}"},{"key":"[hidden]"},{"result":"at [hidden]"}]`,
    );
  });

  test("leaves alone an answer that only resembles parts of the URL", () => {
    const redact = createRedactor(new URL("http://cafe:8545/v2/jsonrpc?chain=1000"));
    const json = '{"jsonrpc" : "2.0", "id":1000, "result":["0xcafe1000","\\u00e9 v2",9007199254740993]}';
    expect(redact(json)).toBe(json);
  });
});
