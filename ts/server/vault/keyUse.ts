import { count } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { SettingsError } from "../settings/SettingsReader.js";
import { keyIdIn, sealedColumns } from "./sealedColumns.js";
import { missingKeys, type Vault } from "./Vault.js";

export interface KeyUse {
  id: string;
  /** `current` seals, `old` only opens, and `missing` is needed but not at hand. */
  state: "current" | "old" | "missing";
  /** How many stored secrets are under it. */
  secrets: number;
}

export async function readKeyUse(db: Database, vault: Vault): Promise<KeyUse[]> {
  const counts = new Map(vault.keyIds.map((id) => [id, 0]));
  for (const column of sealedColumns) {
    const id = keyIdIn(column);
    for (const row of await db.select({ id, secrets: count() }).from(column.table).groupBy(id)) {
      // A value too damaged to name a key is reported by a rotation.
      if (row.id) counts.set(row.id, (counts.get(row.id) ?? 0) + row.secrets);
    }
  }
  const stateOf = (id: string) =>
    id === vault.currentKeyId ? "current" : vault.keyIds.includes(id) ? "old" : "missing";
  return [...counts].map(([id, secrets]) => ({ id, state: stateOf(id), secrets }));
}

/** A server that lacks a key would fail some users, and might seal new secrets under a mistyped one. */
export async function requireKeysInUse(db: Database, vault: Vault): Promise<void> {
  const missing = (await readKeyUse(db, vault)).filter(({ state }) => state === "missing");
  if (missing.length > 0) throw new SettingsError(missingKeys(missing.map(({ id }) => id)).message);
}
