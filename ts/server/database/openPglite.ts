import { PGlite, type PGliteOptions } from "@electric-sql/pglite";
import { drizzle } from "drizzle-orm/pglite";
import { migrate as runMigrations } from "drizzle-orm/pglite/migrator";
import { type Connection, DatabaseError } from "./Database.js";
import { migrate } from "./migrate.js";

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
    close: () => client.close(),
  };
}
