import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import pg from "pg";
import { pino } from "pino";
import { type Connection, openDatabase } from "../../ts/server/index.js";

/** A PostgreSQL server on which the tests may create databases. Without one they run on PGlite. */
export const postgresUrl = process.env.MORTISE_TEST_DATABASE_URL;

/** A new, empty database on the PostgreSQL server. */
export async function createPostgresDatabase() {
  const url = new URL(postgresUrl ?? "");
  const name = `mortise_test_${randomBytes(8).toString("hex")}`;
  await administer(`create database ${name}`);
  url.pathname = name;
  return { url: url.href, drop: () => administer(`drop database ${name} with (force)`) };
}

async function administer(statement: string) {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

/** A new, migrated database of the kind that this run tests. Closing it deletes it. */
export async function openTestDatabase(): Promise<Connection & { url?: string }> {
  if (!postgresUrl) {
    const { openPglite } = await import("../../ts/server/database/openPglite.js");
    return openPglite({ loadDataDir: await emptyPglite() });
  }
  const { url, drop } = await createPostgresDatabase();
  const connection = await openDatabase({ url }, pino({ enabled: false }));
  return { ...connection, url, close: () => connection.close().finally(drop) };
}

/** Creating a cluster takes seconds, and loading a copy of one does not. */
async function emptyPglite(): Promise<Blob> {
  const { version } = JSON.parse(await readFile("node_modules/@electric-sql/pglite/package.json", "utf8"));
  const file = fileURLToPath(new URL(`../../.cache/pglite/${version}.tar`, import.meta.url));
  if (!existsSync(file)) {
    const client = await (await import("@electric-sql/pglite")).PGlite.create();
    const dump = await client.dumpDataDir("none");
    await client.close();
    await mkdir(dirname(file), { recursive: true });
    await writeFile(`${file}.${process.pid}`, Buffer.from(await dump.arrayBuffer()));
    await rename(`${file}.${process.pid}`, file);
  }
  return new Blob([await readFile(file)]);
}
