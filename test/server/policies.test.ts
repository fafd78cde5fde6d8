import { createHmac } from "node:crypto";
import { eq } from "drizzle-orm";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { latestExpiry } from "../../ts/server/policies/policy.js";
import type { ReserveRequest } from "../../ts/server/policies/requests.js";
import type { Rules } from "../../ts/server/policies/rules.js";
import { approvals, counters } from "../../ts/server/policies/tables.js";
import { startBackend, type TestServer } from "./backend.js";
import { alice, bob, outcome, shop, usage, withPolicy } from "./policyEngine.js";
import { startUpstream } from "./servers.js";

let server: TestServer;
beforeAll(async () => {
  server = await startBackend();
});
afterAll(() => server.stop());
afterEach(() => void vi.useRealTimers());

const setClock = (time: string) => vi.setSystemTime(new Date(time));

describe("rules", () => {
  it.each<[string, Rules, Partial<ReserveRequest>]>([
    ["policyId", {}, { policyId: crypto.randomUUID() }],
    ["policyId", {}, { policyId: "not an id" }],
    ["chain", {}, { chain: "solana:devnet" }],
    ["encoding", {}, { targets: undefined }],
    ["allowedSenders", { allowedSenders: [alice] }, { sender: bob }],
    ["blockedSenders", { allowedSenders: [alice, bob], blockedSenders: [bob.toLowerCase()] }, { sender: bob }],
    ["allowedTargets", { allowedTargets: [shop] }, { targets: [shop, bob] }],
    ["blockedTargets", { blockedTargets: [bob] }, { targets: [shop, bob.toLowerCase()] }],
    ["tokens", { tokens: [{ address: shop, rate: "1" }] }, { token: bob }],
  ])("names the rule %s when it refuses, and reserves nothing", async (rule, rules, request) => {
    const policy = await withPolicy(server, rules);
    const data = { code: "POLICY_REFUSED", rule, policyId: request.policyId ?? policy.id };
    const refusal = { code: -32000, message: expect.stringContaining(rule), data };
    await expect(policy.screen(request)).rejects.toMatchObject(refusal);
    await expect(policy.reserve(1n, request)).rejects.toMatchObject(refusal);
    expect((await policy.screen()).id).toBe(policy.id);
    expect(await policy.total()).toEqual(usage(0, 0));
    expect(await outcome(policy.reserve(1n))).toBe("approved");
  });

  it("allows nobody by an empty list, and nothing while switched off", async () => {
    const policy = await withPolicy(server, { allowedSenders: [] });
    expect(await outcome(policy.screen())).toBe("allowedSenders");
    await server.services.policies.update(policy.id, { active: false });
    expect(await outcome(policy.screen())).toBe("active");
  });

  it("gives nothing away under tokensOnly", async () => {
    const policy = await withPolicy(server, { tokens: [{ address: shop, rate: "3" }], tokensOnly: true });
    expect(await outcome(policy.reserve(1n))).toBe("tokensOnly");
    expect(await outcome(policy.reserve(1n, { token: shop }))).toBe("approved");
  });

  it("approves between its dates, and nothing that would outlast the end", async () => {
    const policy = await withPolicy(server, { startsAt: "2030-01-01T02:00:00+02:00", endsAt: "2030-02-01T00:00:00Z" });
    setClock("2029-12-31T23:59:59Z");
    expect(await outcome(policy.screen())).toBe("startsAt");
    setClock("2030-01-01T00:00:00Z");
    const end = Date.UTC(2030, 1) / 1000;
    expect(latestExpiry(policy)).toBe(end);
    expect(await outcome(policy.reserve(1n, { expiresAt: end }))).toBe("approved");
    expect(await outcome(policy.reserve(1n, { expiresAt: end + 1 }))).toBe("endsAt");
    setClock("2030-02-01T00:00:00Z");
    expect(await outcome(policy.screen())).toBe("endsAt");
  });

  it("keeps the case of base58 accounts", async () => {
    const sender = "9xQeWvG816bUx9EPjHmaT23yvVM2ZWbrrpZb9PusVFin";
    const policy = await withPolicy(server, { allowedSenders: [sender] }, "solana:devnet");
    expect(await outcome(policy.reserve(1n, { sender, targets: [] }))).toBe("approved");
    expect(await outcome(policy.screen({ sender: sender.toLowerCase() }))).toBe("allowedSenders");
  });
});

describe("caps", () => {
  it("caps one operation, to the last unit of a large amount", async () => {
    const policy = await withPolicy(server, { maxPerOperation: String(10n ** 30n) });
    expect(await outcome(policy.reserve(10n ** 30n + 1n))).toBe("maxPerOperation");
    await policy.reserve(10n ** 30n);
    await policy.reserve(1n);
    expect((await policy.total()).reserved).toBe(String(10n ** 30n + 1n));
  });

  it.each([
    ["maxTotal", "10", false, false],
    ["maxCountTotal", 2, false, false],
    ["maxPerSender", "10", true, false],
    ["maxCountPerSender", 2, true, false],
    ["maxPerPeriod", "10", false, true],
    ["maxCountPerPeriod", 2, false, true],
    ["maxPerSenderPerPeriod", "10", true, true],
    ["maxCountPerSenderPerPeriod", 2, true, true],
  ])("counts what is spent and what is reserved against %s", async (rule, cap, isPerSender, isPeriodic) => {
    setClock("2030-01-01T23:59:59Z");
    const policy = await withPolicy(server, { [rule]: cap, period: "day" });
    await policy.settle(await policy.reserve(9n), 4n);
    await policy.reserve(6n, { sender: alice.toLowerCase() });
    expect(await outcome(policy.reserve(1n))).toBe(rule);
    expect(await outcome(policy.reserve(1n, { sender: bob }))).toBe(isPerSender ? "approved" : rule);
    setClock("2030-01-02T00:00:00Z");
    expect(await outcome(policy.reserve(1n))).toBe(isPeriodic ? "approved" : rule);
  });

  it.each([
    ["week", "2029-12-31T00:00:00Z", "2030-01-06T23:59:59Z", "2030-01-07T00:00:00Z"],
    ["month", "2032-02-01T00:00:00Z", "2032-02-29T23:59:59Z", "2032-03-01T00:00:00Z"],
  ])("counts the past when a cap for each %s is added", async (period, first, last, next) => {
    const policy = await withPolicy(server);
    setClock(first);
    await policy.reserve(10n);
    await policy.change({ period, maxPerPeriod: "10" });
    setClock(last);
    expect(await outcome(policy.reserve(1n))).toBe("maxPerPeriod");
    setClock(next);
    expect(await outcome(policy.reserve(10n))).toBe("approved");
  });

  it("never overspends under concurrent requests to two servers", async () => {
    const replica = await startBackend({ connection: server.connection });
    onTestFinished(replica.stop);
    const policy = await withPolicy(server, { maxTotal: "100" });
    const first = await policy.reserve(7n);
    const outcomes = await Promise.all(
      Array.from({ length: 60 }, (_, n) => {
        const { policies } = (n % 2 ? server : replica).services;
        return outcome(policies.reserve({ ...first, slot: `slot ${n}`, reference: `reference ${n}` }));
      }),
    );
    expect(outcomes.filter((result) => result === "approved")).toHaveLength(13);
    expect(await policy.total()).toEqual(usage(98, 14));
  });

  it("under a lowered cap keeps what is reserved, and allows only what adds nothing", async () => {
    const policy = await withPolicy(server, { maxTotal: "100", maxCountTotal: 5 });
    const { slot } = await policy.reserve(50n);
    await policy.change({ maxTotal: "10", maxCountTotal: 0 });
    expect(await outcome(policy.reserve(1n))).toBe("maxTotal");
    expect(await outcome(policy.reserve(51n, { slot }))).toBe("maxTotal");
    await policy.settle(await policy.reserve(50n, { slot }), 40n);
    expect(await policy.total()).toEqual(usage(0, 0, 40, 1));
  });
});

describe("reservations", () => {
  it("reserves only the largest cost of a slot, and charges the approval that lands", async () => {
    const policy = await withPolicy(server, { maxTotal: "30", maxCountTotal: 1 });
    const cheap = await policy.reserve(10n);
    await Promise.all([30n, 20n, 25n, 5n].map((cost) => policy.reserve(cost, { slot: cheap.slot })));
    expect(await policy.total()).toEqual(usage(30, 1));
    await policy.settle(cheap, 7n);
    await policy.expire(2000);
    expect(await policy.total()).toEqual(usage(0, 0, 7, 1));
  });

  it("releases an approval only once the chain's time has passed it, and then holds the next largest", async () => {
    const policy = await withPolicy(server);
    const elsewhere = await withPolicy(server);
    const { slot } = await policy.reserve(30n, { expiresAt: 100 });
    await policy.reserve(20n, { slot, expiresAt: 200 });
    await elsewhere.reserve(5n, { slot, expiresAt: 100 });
    await policy.expire(100);
    expect(await policy.total()).toEqual(usage(30, 1));
    await policy.expire(101);
    expect(await policy.total()).toEqual(usage(20, 1));
    await Promise.all([policy.expire(201), policy.expire(201)]);
    expect(await policy.total()).toEqual(usage(0, 0));
    expect(await elsewhere.total()).toEqual(usage(5, 1));
  });

  it("holds a slot under each of two policies, and frees both when either pays", async () => {
    const one = await withPolicy(server);
    const other = await withPolicy(server, { maxTotal: "20" }, one.chain);
    const { slot } = await one.reserve(30n);
    expect(await outcome(other.reserve(21n, { slot }))).toBe("maxTotal");
    const winner = await other.reserve(20n, { slot });
    expect([await one.total(), await other.total()]).toEqual([usage(30, 1), usage(20, 1)]);
    await other.settle(winner, 15n);
    expect([await one.total(), await other.total()]).toEqual([usage(0, 0), usage(0, 0, 15, 1)]);
  });

  it("holds a slot in each period that approved it, and charges the period of the approval that lands", async () => {
    const policy = await withPolicy(server, { period: "day", maxPerPeriod: "30" });
    setClock("2030-01-01T23:59:59Z");
    const early = await policy.reserve(30n);
    setClock("2030-01-02T00:00:00Z");
    await policy.reserve(20n, { slot: early.slot });
    expect(await outcome(policy.reserve(11n))).toBe("maxPerPeriod");
    expect(await policy.total()).toEqual(usage(30, 1));
    await policy.settle(early, 25n);
    expect((await policy.spending()).periods).toEqual([{ start: "2030-01-01", ...usage(0, 0, 25, 1) }]);
  });

  it("reserves and charges a reference once, however often and under whichever policy it comes", async () => {
    const policy = await withPolicy(server, { maxTotal: "10" });
    const other = await withPolicy(server, {}, policy.chain);
    const request = await policy.reserve(10n);
    await policy.reserve(10n, { ...request, expiresAt: 2000 });
    await other.reserve(10n, { ...request, policyId: other.id });
    await expect(policy.reserve(11n, { ...request, cost: 11n })).rejects.toThrow("must commit");
    await policy.expire(1500);
    expect(await policy.total()).toEqual(usage(10, 1));

    const shouted = { reference: `0x${request.reference.slice(2).toUpperCase()}` };
    await Promise.all([policy.settle(shouted, 6n), policy.settle(shouted, 6n), policy.settle({ reference: "0x" }, 1n)]);
    await policy.reserve(10n, request);
    expect([await policy.total(), await other.total()]).toEqual([usage(0, 0, 6, 1), usage(0, 0)]);
  });

  it("reserves again, and still charges, an approval that was given up", async () => {
    const policy = await withPolicy(server);
    const request = await policy.reserve(10n);
    await policy.expire(1001);
    await policy.reserve(10n, request);
    expect(await policy.total()).toEqual(usage(10, 1));
    await policy.expire(1001);
    await policy.settle(request, 8n);
    expect(await policy.total()).toEqual(usage(0, 0, 8, 1));
  });

  it("keeps its counters true while two policies reserve, settle and expire the same slots at once", async () => {
    const one = await withPolicy(server);
    const both = [one, await withPolicy(server, {}, one.chain)];
    await Promise.all(
      Array.from({ length: 12 }, async (_, n) => {
        const [first, second] = n % 2 ? both : both.toReversed();
        const slot = `slot ${n % 4}`;
        const [winner] = await Promise.all([first?.reserve(9n, { slot }), second?.reserve(BigInt(n), { slot })]);
        await Promise.all([winner && one.settle(winner, 3n), one.expire(1001)]);
      }),
    );
    for (const policy of both) expect(await policy.total()).toEqual(usage(0, 0, 18, 6));
  });

  it("leaves no rows behind of what never landed", async () => {
    const { db, jobs } = server.backend;
    const policy = await withPolicy(server);
    const statuses = async () =>
      (await db.select().from(approvals).where(eq(approvals.policyId, policy.id))).map(({ status }) => status).sort();
    setClock("2030-01-01T00:00:00Z");
    await policy.reserve(1n, { sender: bob });
    await policy.reserve(1n, { expiresAt: 5000 });
    await policy.settle(await policy.reserve(1n, { slot: (await policy.reserve(1n)).slot }), 1n);
    await policy.expire(1001);
    expect(await db.$count(counters, eq(counters.policyId, policy.id))).toBe(8);

    await jobs.run("prune-policy-approvals");
    expect(await statuses()).toEqual(["expired", "replaced", "reserved", "settled"]);
    setClock("2030-01-09T00:00:00Z");
    await jobs.run("prune-policy-approvals");
    expect(await statuses()).toEqual(["reserved", "settled"]);
  });
});

describe("webhook", () => {
  const yes = '{"approved":true}';

  it("is asked last, with a signed request, over one connection", async () => {
    const hook = await startUpstream((response) => response.end(yes));
    const policy = await withPolicy(server, { webhook: { url: hook.url }, maxTotal: "10" });
    await policy.screen();
    const { reference } = await policy.reserve(5n, { webhook: { data: "user 7", subject: { nonce: 255n } } });
    await policy.reserve(5n);
    expect(await outcome(policy.reserve(1n))).toBe("maxTotal");

    const [first, second] = hook.received;
    expect(hook.received).toHaveLength(2);
    expect(second?.port).toBe(first?.port);
    const { headers = {}, body = "" } = first ?? {};
    const facts = { policyId: policy.id, chain: policy.chain, sender: alice.toLowerCase(), targets: [shop], reference };
    expect(JSON.parse(body)).toEqual({ ...facts, maxCost: "5", webhookData: "user 7", subject: { nonce: "0xff" } });
    const key = Buffer.from(String(policy.webhookSecret).replace("whsec_", ""), "base64");
    const signed = `${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`;
    expect(headers["webhook-signature"]).toBe(`v1,${createHmac("sha256", key).update(signed).digest("base64")}`);
  });

  it.each([
    [200, '{"approved":false}', "webhook"],
    [403, '{"approved":false,"reason":7}', "webhook"],
    [500, yes, "approved"],
    [302, yes, "approved"],
    [200, '{"approved":"true"}', "approved"],
    [200, "<html>", "approved"],
    [204, "", "approved"],
  ])("refuses on %i %s, and with approveOnFailure gives: %s", async (status, body, lenient) => {
    const { url } = await startUpstream((response) => response.writeHead(status).end(body));
    const policy = await withPolicy(server, { webhook: { url } });
    expect(await outcome(policy.reserve(1n))).toBe("webhook");
    expect(await policy.total()).toEqual(usage(0, 0));
    await policy.change({ webhook: { url, approveOnFailure: true } });
    expect(await outcome(policy.reserve(1n))).toBe(lenient);
  });

  it("passes on its reason, and shows its URL and secret to nobody", async () => {
    const hook = await startUpstream((response, { url }) =>
      hook.received.length > 1 ? response.destroy() : response.end(`{"approved":false,"reason":"No plan at ${url}"}`),
    );
    const policy = await withPolicy(server, { webhook: { url: `${hook.url}/a-private-path` } });
    await expect(policy.reserve(1n)).rejects.toThrow("webhook: No plan at /[hidden]");
    await expect(policy.reserve(1n)).rejects.toThrow("webhook: it gave no valid answer.");
    const shown = server.log.join() + (await server.backend.metrics.metrics());
    expect(shown).toContain("policy webhook");
    for (const secret of [hook.host, "a-private-path", policy.webhookSecret]) expect(shown).not.toContain(secret);
  });

  it("holds no lock while it waits, and obeys a change made meanwhile", async () => {
    const { url } = await startUpstream(async (response) => {
      await policy.change({ blockedSenders: [alice] });
      response.end(yes);
    });
    const policy = await withPolicy(server, { webhook: { url } });
    expect(await outcome(policy.reserve(1n))).toBe("blockedSenders");
  });
});

describe("admin routes", () => {
  const create = (fields: object) => server.admin("POST", "/policies", { name: "App", chain: 8453, ...fields });

  it("creates, lists and shows a policy, and changes only the rules that are named", async () => {
    const { status, json } = await create({ chain: "0x2105", rules: { maxTotal: "9", maxCountTotal: 3 } });
    expect([status, json]).toMatchObject([201, { name: "App", chain: "8453", active: true }]);
    expect(json.id).toMatch(/^\w{8}-\w{4}-4/);
    const patch = { name: "Game", rules: { maxTotal: null, allowedSenders: [alice] } };
    const changed = { ...json, name: "Game", rules: { maxCountTotal: 3, allowedSenders: [alice.toLowerCase()] } };
    expect((await server.admin("PATCH", `/policies/${json.id}`, patch)).json).toEqual(changed);
    expect((await server.admin("GET", `/policies/${json.id}`)).json).toEqual(changed);
    expect((await server.admin("GET", "/policies")).json.policies).toContainEqual(changed);
  });

  it.each([
    [{ maxTotl: "1" }, "maxTotl"],
    [{ maxTotal: 1e18 }, "maxTotal: must be a whole number of the smallest unit"],
    [{ maxTotal: "0.1" }, "maxTotal: must be a whole number"],
    [{ maxTotal: String(2n ** 256n) }, "must fit 256 bits"],
    [{ maxCountTotal: -1 }, "maxCountTotal"],
    [{ maxPerPeriod: "1" }, "needs the rule period"],
    [{ blockedSenders: [alice.replace("C5", "c5")] }, "blockedSenders.0: has a wrong checksum"],
    [{ blockedSenders: ["a".repeat(40)] }, "is not an address on chain 8453"],
    [{ endsAt: "2030-01-01T00:00:00" }, "with its zone"],
    [{ startsAt: "2030-01-02T00:00:00Z", endsAt: "2030-01-01T00:00:00Z" }, "must be after startsAt"],
    [{ webhook: { url: "example" } }, "must be a URL"],
    [{ webhook: { url: "http://127.0.0.1/\u0000" } }, "must be a URL"],
    [{ tokens: [{ address: shop, rate: "0" }] }, "must be more than 0"],
    [{ tokens: [shop, shop.toLowerCase()].map((address) => ({ address, rate: "1" })) }, "twice"],
    [{ tokensOnly: true }, "needs at least one"],
  ])("refuses the rules %j, on creation and as a change", async (rules, cause) => {
    const refusal = { status: 400, json: { error: expect.stringContaining(cause) } };
    expect(await create({ rules })).toEqual(refusal);
    const { json } = await create({});
    expect(await server.admin("PATCH", `/policies/${json.id}`, { rules })).toEqual(refusal);
    expect((await server.admin("GET", `/policies/${json.id}`)).json).toEqual(json);
  });

  it("refuses a rule outside rules, a change of chain, an unknown id and an app's key", async () => {
    expect((await create({ maxTotal: "1" })).status).toBe(400);
    expect((await server.admin("PATCH", `/policies/${(await create({})).json.id}`, { chain: 1 })).status).toBe(400);
    expect((await server.admin("PATCH", `/policies/${crypto.randomUUID()}`, {})).status).toBe(404);
    expect((await server.admin("GET", `/policies/${crypto.randomUUID()}/spending`)).status).toBe(404);
    const headers = { authorization: `Bearer ${server.apiKey}` };
    expect((await fetch(`${server.url}/admin/policies`, { headers })).status).toBe(401);
  });

  it("shows a webhook's secret only when it is made", async () => {
    const rules = { webhook: { url: "http://127.0.0.1/hook" } };
    const { id, webhookSecret } = (await create({ rules })).json;
    const patch = (body: object) => server.admin("PATCH", `/policies/${id}`, body);
    const later = [await patch({ rules }), await server.admin("GET", `/policies/${id}`)];
    expect(JSON.stringify([later, await server.admin("GET", "/policies")])).not.toContain("whsec_");
    const rotated = (await patch({ rotateWebhookSecret: true })).json.webhookSecret;
    expect([webhookSecret, rotated]).toEqual([expect.stringMatching(/^whsec_/), expect.stringMatching(/^whsec_/)]);
    expect(rotated).not.toBe(webhookSecret);
    expect((await patch({ rotateWebhookSecret: true, rules: { webhook: null } })).status).toBe(400);
  });

  it("reports spending and operations, a page at a time", async () => {
    const policy = await withPolicy(server);
    setClock("2030-01-01T12:00:00Z");
    const landed = await policy.reserve(10n);
    await policy.settle(landed, 4n);
    setClock("2030-01-02T12:00:00Z");
    await policy.reserve(20n, { sender: bob });

    expect(await policy.spending("?period=month&limit=1")).toEqual({
      total: usage(20, 1, 4, 1),
      period: "month",
      periods: [{ start: "2030-01-01", ...usage(20, 1, 4, 1) }],
      senders: [{ sender: bob.toLowerCase(), ...usage(20, 1) }],
      next: bob.toLowerCase(),
    });
    const senders = [{ sender: alice.toLowerCase(), ...usage(0, 0, 4, 1) }];
    const periods = [{ start: "2030-01-02" }, { start: "2030-01-01" }];
    expect(await policy.spending(`?after=${bob}`)).toMatchObject({ senders, periods, next: null });
    expect(await policy.spending(`?sender=${alice}`)).toMatchObject({ total: usage(0, 0, 4, 1), senders });

    const page = async (query: string) => (await server.admin("GET", `/policies/${policy.id}/operations${query}`)).json;
    const first = await page("?limit=1");
    expect(first.operations).toMatchObject([{ status: "reserved", maxCost: "20", cost: null }]);
    const operations = [{ reference: landed.reference, status: "settled", maxCost: "10", cost: "4" }];
    expect(await page(`?limit=1&after=${first.next}`)).toMatchObject({ operations, next: null });
  });

  it("is in the OpenAPI document", async () => {
    const { paths } = await (await fetch(`${server.url}/openapi.json`)).json();
    expect(JSON.stringify(paths["/admin/policies/{id}"].patch.requestBody)).toContain("maxCountPerSenderPerPeriod");
  });
});
