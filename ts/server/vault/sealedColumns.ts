import { type SQL, sql } from "drizzle-orm";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";
import { mfaFactors, seedContext } from "../login/factors/tables.js";
import { loginSecrets } from "../login/tables.js";
import { signerContext, signerKeys } from "../signer/tables.js";

export interface SealedColumn {
  table: PgTable;
  /** The table's primary key. */
  id: PgColumn;
  sealed: PgColumn;
  /** A further column that the context needs. */
  owner?: PgColumn;
  contextOf(row: { id: string; owner: string }): string;
}

/** Every column that the vault seals. A column that is missing here would be lost with the key that sealed it. */
export const sealedColumns: SealedColumn[] = [
  {
    table: loginSecrets,
    id: loginSecrets.name,
    sealed: loginSecrets.sealed,
    contextOf: ({ id }) => `login-secret:${id}`,
  },
  {
    table: mfaFactors,
    id: mfaFactors.id,
    sealed: mfaFactors.sealedSeed,
    owner: mfaFactors.userId,
    contextOf: ({ id, owner }) => seedContext(owner, id),
  },
  { table: signerKeys, id: signerKeys.userId, sealed: signerKeys.sealedKey, contextOf: ({ id }) => signerContext(id) },
];

/** The id of the master key that a value is under. */
export function keyIdIn({ sealed }: SealedColumn): SQL<string> {
  return sql<string>`split_part(${sealed}, '.', 2)`;
}
