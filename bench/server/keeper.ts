// The keeper's time for one due job, among some idle plans and among ten times as many.
// An argument sets the smaller number.
import { cpus } from "node:os";
import pg from "pg";
import { pino } from "pino";
import { parseEther } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { startPostgres } from "../../scripts/lib/postgres.mjs";
import { connect } from "../../test/peers/client.js";
import { day, subscribe } from "../../test/server/keeper/orders.js";
import { mortiseKind } from "../../test/support/automation.js";
import { startChain } from "../../test/support/stack.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { openDatabase, openServer, parseSettings } from "../../ts/server/index.js";
import { median } from "./median.js";

const tolerance = 0.2;
const few = Number(process.argv[2] ?? 1000);
const warmUps = 10;
const samples = 100;
const logger = pino({ enabled: false });
const cleanUps: (() => Promise<unknown>)[] = [];

/** Rows as the keeper leaves them for plans that are due in later years, each of its own account. */
async function writeIdlePlans(url: string, count: number) {
  await query(
    url,
    `insert into keeper_jobs (chain_id, kind, account, reference, due_at, check_at, seen_block)
    select 31337, 'dca', '0x' || lpad(to_hex(n), 40, '0'), '0x' || lpad('1', 64, '0'), 4000000000 + n, 4000000000 + n, 1
    from generate_series(1, ${count}) n`,
  );
  await query(url, "analyze keeper_jobs");
}

async function query(url: string, text: string) {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(text).finally(() => client.end());
}

/** Returns a function that makes a subscription due, and times the pass that sends it and the pass that records it. */
async function prepare(serverUrl: string, idlePlans: number): Promise<() => Promise<number>> {
  const chain = await startChain();
  cleanUps.push(chain.stop);
  const client = await connect(chain.rpcUrl);
  const account = await mortiseKind.create(client, addresses.requestModule);
  const { payments } = await subscribe(client, account, { amount: 1000n });
  const relayerKey = generatePrivateKey();
  await client.setBalance({ address: privateKeyToAddress(relayerKey), value: parseEther("10") });

  const url = new URL(`/idle_${idlePlans}`, serverUrl).href;
  await query(serverUrl, `create database idle_${idlePlans}`);
  const connection = await openDatabase({ url }, logger);
  cleanUps.push(() => connection.close());
  const settings = parseSettings({
    MORTISE_NODE_URL_31337: chain.rpcUrl,
    MORTISE_BUNDLER_URL_31337: chain.rpcUrl,
    MORTISE_CONFIRMATIONS_31337: "0",
    MORTISE_FIRST_BLOCK_31337: "0",
    MORTISE_RELAYER_KEY: relayerKey,
    MORTISE_KEEPER: "on",
  });
  const server = await openServer({ connection, settings, logger, runsJobs: false });
  cleanUps.push(() => server.close());
  await writeIdlePlans(url, idlePlans);

  let expected = 0;
  async function timePass() {
    const start = performance.now();
    await server.backend.jobs.run("keeper-31337");
    return performance.now() - start;
  }
  return async () => {
    const sending = await timePass();
    // Anvil answers a transaction before it has mined it.
    await client.mine({ blocks: 1 });
    const elapsed = sending + (await timePass());
    if ((await payments()) !== ++expected) throw new Error(`The keeper did not collect payment ${expected}.`);
    await client.increaseTime({ seconds: day });
    await client.mine({ blocks: 1 });
    return elapsed;
  };
}

// Waiting for the disk would add the same to both, and hide a difference.
const postgres = await startPostgres({ durable: false });
try {
  const timeFew = await prepare(postgres.url, few);
  const timeMany = await prepare(postgres.url, few * 10);
  const pairs: { few: number; many: number }[] = [];
  for (let n = 0; n < warmUps + samples; n++) pairs.push({ few: await timeFew(), many: await timeMany() });
  const middle = (plans: "few" | "many") => median(pairs.slice(warmUps).map((pair) => pair[plans]));
  const ratio = middle("many") / middle("few");

  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, medians of ${samples} due jobs`);
  console.log(`Among ${few.toLocaleString("en")} idle plans: ${middle("few").toFixed(1)} ms`);
  console.log(`Among ${(few * 10).toLocaleString("en")} idle plans: ${middle("many").toFixed(1)} ms`);
  console.log(`Ratio: ${ratio.toFixed(2)} (target: ${1 - tolerance} to ${1 + tolerance})`);
  if (Math.abs(ratio - 1) > tolerance) process.exitCode = 1;
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
  await postgres.stop();
}
