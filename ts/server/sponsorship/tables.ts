import { pgTable, primaryKey } from "drizzle-orm/pg-core";
import { hex, safeInteger } from "../database/columns.js";

/** Every paymaster that the server has signed for, so that its operations are settled whatever the settings now say. */
export const watchedPaymasters = pgTable(
  "watched_paymasters",
  { chainId: safeInteger().notNull(), address: hex().notNull() },
  (table) => [primaryKey({ columns: [table.chainId, table.address] })],
);

/** The last block of each chain whose operations have all been settled. */
export const settlementCursors = pgTable("settlement_cursors", {
  chainId: safeInteger().primaryKey(),
  blockNumber: safeInteger().notNull(),
  blockHash: hex().notNull(),
});
