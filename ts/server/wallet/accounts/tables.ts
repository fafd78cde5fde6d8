import { bigserial, date, index, integer, pgTable, primaryKey, uuid } from "drizzle-orm/pg-core";
import { hex, uint256 } from "../../database/columns.js";

/** The accounts that were requested. An account has the same address on every chain. */
export const walletAccounts = pgTable(
  "wallet_accounts",
  {
    id: uuid().primaryKey().defaultRandom(),
    address: hex().notNull().unique(),
    /** The `SignerId` that it was requested for. Once it has code, only the chain knows who signs. */
    signer: hex().notNull(),
    /** Null for an EOA, and for an account that was created elsewhere. */
    salt: uint256(),
    position: bigserial({ mode: "number" }).notNull(),
  },
  (table) => [index().on(table.signer, table.position)],
);

/** How many lasting rows each API key has added on a day. */
export const walletQuotas = pgTable(
  "wallet_quotas",
  { day: date().notNull(), keyId: uuid().notNull(), used: integer().notNull() },
  (table) => [primaryKey({ columns: [table.day, table.keyId] })],
);
