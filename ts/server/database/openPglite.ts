import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { resolve } from "node:path";
import { PGlite, type PGliteOptions } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { migrate as runMigrations } from "drizzle-orm/pglite/migrator";
import { type Connection, DatabaseError } from "./Database.js";
import { migrate } from "./migrate.js";

/** A new database is made under another name, so that a kill in those seconds leaves no half of one. */
export async function openPgliteFolder(folder: string): Promise<Connection> {
  const dataDir = resolve(folder);
  if (!existsSync(dataDir)) {
    const unfinished = `${dataDir}.unfinished`;
    await rm(unfinished, { recursive: true, force: true });
    await mkdir(unfinished, { recursive: true, mode: 0o700 });
    await (await PGlite.create(unfinished)).close();
    await rename(unfinished, dataDir);
  }
  return openPglite({ dataDir });
}

/** PostgreSQL inside this process. Nothing else may have `dataDir` open. */
export async function openPglite(options: PGliteOptions): Promise<Connection> {
  const client = await PGlite.create(options).catch(() => {
    throw new DatabaseError(`Cannot open the database in ${options.dataDir}. Restore that folder from a backup.`);
  });
  const db = drizzle({ client, casing: "snake_case" });
  try {
    await migrate(db, runMigrations);
  } catch (error) {
    await client.close();
    throw error;
  }
  return {
    db,
    executeSql: async (text, values) =>
      values?.length ? client.query(text, values) : ((await client.exec(text)).at(-1) ?? { rows: [] }),
    alone: (work) => work(),
    close: () => client.close(),
  };
}
