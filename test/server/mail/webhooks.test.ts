import { createHmac } from "node:crypto";
import type { ServerResponse } from "node:http";
import type { LookupFunction } from "node:net";
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { type Connection, openServer, parseSettings } from "../../../ts/server/index.js";
import { outbox } from "../../../ts/server/outbox/tables.js";
import { isPublicAddress, onlyPublic } from "../../../ts/server/webhooks/publicAddresses.js";
import { createWebhookSecret } from "../../../ts/server/webhooks/signature.js";
import { openTestDatabase } from "../databases.js";
import { startUpstream } from "../servers.js";
import { passTime } from "./relay.js";

let connection: Connection;
beforeAll(async () => {
  connection = await openTestDatabase();
});
afterAll(() => connection?.close());
beforeEach(async () => void (await connection.db.delete(outbox)));

const secret = createWebhookSecret();
const rows = () => connection.db.select().from(outbox);

const resolvingTo =
  (...addresses: string[]): LookupFunction =>
  (_, { all }, done) =>
    all
      ? done(
          null,
          addresses.map((address) => ({ address, family: 4 })),
        )
      : done(null, addresses[0] ?? "", 4);

async function start(allowPrivate?: string) {
  const settings = parseSettings({ MORTISE_WEBHOOKS_ALLOW_PRIVATE: allowPrivate });
  const lookup = vi.fn(resolvingTo("127.0.0.1"));
  const { services, backend, close } = await openServer({ connection, settings, lookup, runsJobs: false });
  onTestFinished(close);
  const send = (url: string) => services.webhooks.send({ key: url, url, secret, body: { nonce: 5n, name: "Zoë" } });
  return { webhooks: services.webhooks, lookup, send, flush: () => backend.jobs.run("webhooks") };
}

test("signs each attempt under one id, until one is answered with 2xx", async () => {
  const statuses = [500, 200];
  const hook = await startUpstream((response) => response.writeHead(statuses.shift() ?? 200).end("x".repeat(100_000)));
  const { send, flush } = await start("true");
  const url = `http://${hook.host.replace("127.0.0.1", "user:pass@hook.test")}/path?a=1`;
  await send(url);
  for (let round = 0; round < 3; round++) {
    await flush();
    await passTime(connection, "1 hour");
  }
  expect(await send(url)).toBe(false);

  const [row] = await rows();
  expect(row).toMatchObject({ status: "sent", payload: null });
  expect(hook.received).toMatchObject(Array(2).fill({ url: "/path?a=1", body: '{"nonce":"5","name":"Zoë"}' }));
  for (const { headers, body } of hook.received) {
    const hmac = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64"));
    expect(headers).toMatchObject({
      authorization: `Basic ${btoa("user:pass")}`,
      "webhook-id": row?.id,
      "webhook-signature": `v1,${hmac.update(`${row?.id}.${headers["webhook-timestamp"]}.${body}`).digest("base64")}`,
    });
  }
});

test("follows no redirect, and stops at 410", async () => {
  const target = await startUpstream();
  const hook = await startUpstream((response, { url }) =>
    response.writeHead(Number(url.slice(1)), { location: target.url }).end(),
  );
  const { send, flush } = await start("true");
  await Promise.all([send(`${hook.url}/307`), send(`${hook.url}/410`)]);
  await flush();
  expect([hook.received.length, target.received.length]).toEqual([2, 0]);
  expect((await rows()).map(({ status }) => status).sort()).toEqual(["failed", "pending"]);
});

test("a slow receiver holds up no other", async () => {
  const held: ServerResponse[] = [];
  const [slow, quick] = [await startUpstream((response) => held.push(response)), await startUpstream()];
  const { send } = await start("true");
  await send(slow.url);
  await vi.waitUntil(() => held.length, 5000);
  await send(quick.url);
  await vi.waitUntil(() => quick.received.length, 5000);
  expect(held[0]?.destroyed).toBe(false);
  held[0]?.end();
});

test("by default calls no private address, whether the URL holds it or a name resolves to it", async () => {
  const hook = await startUpstream();
  const { send, flush, lookup, webhooks } = await start();
  const at = (host: string) => hook.url.replace("127.0.0.1", host);
  for (const host of ["127.0.0.1", "0x7f.1", "[::ffff:127.0.0.1]", "LOCALHOST"]) {
    expect(webhooks.checkUrl(at(host))).toBe("must be a public address");
    await send(at(host));
  }
  expect(webhooks.checkUrl("hook.test")).toContain("must be a URL");
  expect(webhooks.checkUrl(at("hook.test"))).toBeUndefined();
  await send(at("hook.test"));
  await flush();
  expect(lookup).toHaveBeenCalledTimes(1);
  expect(hook.received).toEqual([]);
});

// These two open no socket.

test("one private address among a name's answers refuses them all", () => {
  const done = vi.fn();
  onlyPublic(resolvingTo("11.0.0.1"))("hook.test", { all: true }, done);
  onlyPublic(resolvingTo("11.0.0.1", "127.0.0.1"))("hook.test", { all: true }, done);
  onlyPublic(resolvingTo("127.0.0.1"))("hook.test", {}, done);
  expect(done.mock.calls.map(([error]) => error?.code)).toEqual([undefined, "PRIVATE_ADDRESS", "PRIVATE_ADDRESS"]);
});

test("tells public addresses from the rest", () => {
  const open = ["11.0.0.1", "172.32.0.1", "100.128.0.1", "223.255.255.255", "2a00::1"];
  const v4 = ["0.0.0.0", "10.1.1.1", "100.64.0.1", "169.254.0.1", "172.31.0.1", "192.168.0.1", "255.255.255.255"];
  const v6 = [
    "::",
    "::1",
    "::ffff:a00:1",
    "64:ff9b::a00:1",
    "2002:a00:1::",
    "2001::1",
    "fd00::1",
    "fe80::1",
    "ff02::1",
  ];
  expect([...open, ...v4, ...v6, "name"].filter(isPublicAddress)).toEqual(open);
});
