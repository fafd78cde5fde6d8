// The time that a policy takes to check and reserve, after a short history and after one ten times as long.
// An argument sets the length of the short one.
import { randomBytes, randomInt } from "node:crypto";
import { cpus } from "node:os";
import pg from "pg";
import { pino } from "pino";
import { startPostgres } from "../../scripts/lib/postgres.mjs";
import { createFrame } from "../../ts/server/app.js";
import { type Connection, openDatabase } from "../../ts/server/index.js";
import { Policies } from "../../ts/server/policies/Policies.js";
import { median } from "./median.js";

/** "No slower", with room for noise. */
const target = 1.1;
const shortHistory = Number(process.argv[2] ?? 100_000);
const operationsPerSender = 10;
const warmUps = 200;
const samples = 1000;
const chain = "1";

const connections: Connection[] = [];
const randomHash = () => `0x${randomBytes(32).toString("hex")}`;

/** A year of settled operations under one policy, and the counters that they would have left. */
async function writeHistory(client: pg.Client, policyId: string, length: number) {
  await client.query(`
    insert into policy_approvals (chain, reference, policy_id, sender, slot, status, max_cost, cost, approved_at, expires_at)
    select '${chain}', '0x' || md5(n::text) || md5(n::text), '${policyId}',
      '0x' || lpad(to_hex(n / ${operationsPerSender}), 40, '0'), md5(n::text), 'settled', 2000, 1000,
      now() - interval '365 days' * (n::float / ${length}), 0
    from generate_series(0, ${length - 1}) n;

    insert into policy_counters (policy_id, sender, period, start, reserved, reserved_count, spent, spent_count)
    select policy_id, coalesce(sender, ''), period, start, 0, 0, sum(cost), count(*)
    from policy_approvals, unnest(array['ever', 'day', 'week', 'month']) period, lateral (
      select case period when 'ever' then ''
        else to_char(date_trunc(period, approved_at at time zone 'UTC'), 'YYYY-MM-DD') end as start
    ) starts
    group by policy_id, period, start, rollup (sender)`);
  await client.query("vacuum analyze");
}

/** Returns a function that times one reservation, for a sender from the history, with every cap set. */
async function prepare(serverUrl: string, length: number): Promise<() => Promise<number>> {
  const url = new URL(serverUrl);
  url.pathname = `history_${length}`;
  await withClient(serverUrl, (client) => client.query(`create database history_${length}`));
  const connection = await openDatabase({ url: url.href }, pino({ enabled: false }));
  connections.push(connection);

  const policies = new Policies({ ...createFrame({}).shell, db: connection.db });
  const cap = String(10n ** 18n);
  const caps = {
    maxPerOperation: cap,
    maxPerSender: cap,
    maxPerPeriod: cap,
    maxPerSenderPerPeriod: cap,
    maxTotal: cap,
  };
  const { id: policyId } = await policies.create({ name: "Benchmark", chain, rules: { ...caps, period: "month" } });
  await withClient(url.href, (client) => writeHistory(client, policyId, length));

  return async () => {
    const sender = `0x${randomInt(Math.ceil(length / operationsPerSender))
      .toString(16)
      .padStart(40, "0")}`;
    const unique = { slot: randomHash(), reference: randomHash() };
    const request = { policyId, chain, sender, targets: [], cost: 2000n, expiresAt: 0, webhook: { subject: {} } };
    const start = performance.now();
    await policies.reserve({ ...request, ...unique });
    const elapsed = performance.now() - start;
    await policies.settle({ chain, reference: unique.reference, cost: 1000n });
    return elapsed;
  };
}

/** The server's own connections would time out on a statement as long as the history's. */
async function withClient(url: string, use: (client: pg.Client) => Promise<unknown>) {
  const client = new pg.Client(url);
  await client.connect();
  await use(client).finally(() => client.end());
}

// Waiting for the disk would add the same to both, and hide a difference.
const postgres = await startPostgres({ durable: false });
try {
  const timeShort = await prepare(postgres.url, shortHistory);
  const timeLong = await prepare(postgres.url, shortHistory * 10);
  const pairs: { short: number; long: number }[] = [];
  for (let n = 0; n < warmUps + samples; n++) pairs.push({ short: await timeShort(), long: await timeLong() });
  const middle = (history: "short" | "long") => median(pairs.slice(warmUps).map((pair) => pair[history]));
  const ratio = middle("long") / middle("short");

  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, medians of ${samples} reservations`);
  console.log(`After ${shortHistory.toLocaleString("en")} operations: ${middle("short").toFixed(2)} ms`);
  console.log(`After ${(shortHistory * 10).toLocaleString("en")} operations: ${middle("long").toFixed(2)} ms`);
  console.log(`Ratio: ${ratio.toFixed(2)} (target: at most ${target})`);
  if (ratio > target) process.exitCode = 1;
} finally {
  await Promise.all(connections.map((connection) => connection.close()));
  await postgres.stop();
}
