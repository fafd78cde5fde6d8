import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pino } from "pino";
import { Registry } from "prom-client";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { migrate } from "../../ts/server/database/migrate.js";
import { migrationsFolder } from "../../ts/server/database/migrationsFolder.cjs";
import { type Connection, createLogger, openDatabase } from "../../ts/server/index.js";
import { Jobs } from "../../ts/server/jobs/Jobs.js";
import { createPostgresDatabase, openTestDatabase, postgresUrl } from "./databases.js";
import { startUpstream } from "./servers.js";

let connection: Connection;
beforeAll(async () => {
  connection = await openTestDatabase();
});
afterAll(() => connection?.close());

test("the migrations match the tables (if not, run `npm run db:generate`)", async () => {
  const { generateDrizzleJson } = createRequire(import.meta.url)("drizzle-kit/api");
  const files = readdirSync("ts/server", { recursive: true }).filter((file) => /(^|\/)tables\.ts$/.test(file));
  const modules = await Promise.all(files.map((file) => import(resolve("ts/server", file))));
  const declared = generateDrizzleJson({ ...modules.flatMap(Object.values) }, undefined, undefined, "snake_case");

  const snapshots = readdirSync(join(migrationsFolder, "meta")).filter((name) => name.endsWith("_snapshot.json"));
  const migrated = JSON.parse(readFileSync(join(migrationsFolder, "meta", snapshots.sort().at(-1)), "utf8"));
  expect(JSON.parse(JSON.stringify(declared.tables))).toEqual(migrated.tables);
  const { rows } = await connection.executeSql("select tablename from pg_tables where schemaname = 'public'");
  expect(rows.map(({ tablename }) => `public.${tablename}`).sort()).toEqual(Object.keys(declared.tables).sort());
});

test("a database that a newer Mortise has migrated is refused", async () => {
  const check = () => migrate(connection.db, async () => {});
  await check();
  await connection.executeSql("insert into drizzle.__drizzle_migrations (hash, created_at) values ('', 9e15)");
  await expect(check()).rejects.toThrow("A newer Mortise");
});

test("a database that cannot be reached is named by its variable alone", async () => {
  const gone = await startUpstream();
  gone.stop();
  await expect(openDatabase({ url: `postgres://me:s3cret@${gone.host}/x` }, pino({ enabled: false }))).rejects.toThrow(
    /^Cannot connect to the database that DATABASE_URL names \(ECONNREFUSED\)\.$/,
  );
});

test.runIf(postgresUrl)("a database in which no table can be made is named by its variable", async () => {
  const { url, drop } = await createPostgresDatabase();
  onTestFinished(drop);
  const readOnly = `${url}?options=-c%20default_transaction_read_only%3Don`;
  await expect(openDatabase({ url: readOnly }, pino({ enabled: false }))).rejects.toThrow(
    /^Cannot set up the tables in the database that DATABASE_URL names \(25006\)\./,
  );
});

test("a failing job runs again without a trace of its message, and a slow one delays nothing but the stop", async () => {
  const log: string[] = [];
  const metrics = new Registry();
  const logger = createLogger("debug", { write: (line) => log.push(line) });
  const jobs = new Jobs({ connection, logger, metrics, intervalMs: 500 });
  const seen = { failures: 0, slow: "waiting" };
  jobs.repeat("slow", async (signal) => {
    seen.slow = "running";
    await new Promise((resolve) => signal.addEventListener("abort", () => setTimeout(resolve, 100)));
    seen.slow = "finished";
  });
  jobs.repeat("failing", () => Promise.reject(new Error(`s3cret ${++seen.failures}`)));
  await jobs.start();
  onTestFinished(() => jobs.stop(0));

  await expect.poll(() => seen.failures > 1 && seen.slow, { timeout: 30_000 }).toBe("running");
  await jobs.stop(30_000);
  expect(seen.slow).toBe("finished");
  expect(await metrics.metrics()).toContain('mortise_job_runs_total{job="failing",outcome="failed"}');
  expect(log.join()).toContain("job failed");
  const { rows } = await connection.executeSql("select * from pgboss.job");
  expect(JSON.stringify([log, rows])).not.toContain("s3cret");
});

test("replicas can create their queues at the same moment", async () => {
  const ran = new Set<string>();
  const replicas = [0, 1, 2].map(() => {
    const jobs = new Jobs({ connection, logger: pino({ enabled: false }), metrics: new Registry(), intervalMs: 500 });
    for (const name of "abcde") jobs.repeat(name, async () => void ran.add(name));
    onTestFinished(() => jobs.stop(1000));
    return jobs;
  });
  await Promise.all(replicas.map((jobs) => jobs.start()));
  await expect.poll(() => ran.size, { timeout: 30_000 }).toBe(5);
});

test("a job whose database goes away in mid-run is run again when it is back", async () => {
  let [away, runs] = [false, 0];
  const executeSql = (text, values) => (away ? Promise.reject(new Error("away")) : connection.executeSql(text, values));
  // The first warning brings it back.
  const logger = createLogger("warn", {
    write() {
      away = false;
    },
  });
  const jobs = new Jobs({
    connection: { ...connection, executeSql },
    logger,
    metrics: new Registry(),
    intervalMs: 500,
  });
  jobs.repeat("interrupted", async () => {
    away = ++runs === 1;
  });
  await jobs.start();
  onTestFinished(() => jobs.stop(1000));
  await expect.poll(() => runs, { timeout: 30_000 }).toBeGreaterThan(1);
});
