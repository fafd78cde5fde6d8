import { max } from "drizzle-orm";
import { type MigrationConfig, readMigrationFiles } from "drizzle-orm/migrator";
import { bigint, pgSchema } from "drizzle-orm/pg-core";
import { type Database, DatabaseError } from "./Database.js";
import { migrationsFolder } from "./migrationsFolder.cjs";

const applied = pgSchema("drizzle").table("__drizzle_migrations", {
  createdAt: bigint("created_at", { mode: "number" }),
});

/** Applies the migrations that are missing, in one transaction, and refuses a database that has unknown ones. */
export async function migrate<Driver extends Database>(
  db: Driver,
  run: (db: Driver, config: MigrationConfig) => Promise<void>,
): Promise<void> {
  await run(db, { migrationsFolder });
  const known = Math.max(...readMigrationFiles({ migrationsFolder }).map(({ folderMillis }) => folderMillis));
  const [row] = await db.select({ latest: max(applied.createdAt) }).from(applied);
  if ((row?.latest ?? 0) > known) {
    throw new DatabaseError("A newer Mortise has written to this database. Upgrade, or restore a backup.");
  }
}
