import { index, jsonb, pgTable } from "drizzle-orm/pg-core";
import type { UnsignedSession } from "../../../sdk/index.js";
import { hex, safeInteger } from "../../database/columns.js";

/** The terms of each grant, of which a client keeps only the id. The owner's signature is never stored here. */
export const walletSessions = pgTable(
  "wallet_sessions",
  { id: hex().primaryKey(), terms: jsonb().$type<UnsignedSession>().notNull(), expiresAt: safeInteger().notNull() },
  (table) => [index().on(table.expiresAt)],
);
