import { pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { hex, safeInteger } from "../database/columns.js";

/** The last block whose logs each follower has handled. */
export const logCursors = pgTable(
  "log_cursors",
  {
    chainId: safeInteger().notNull(),
    follower: text().notNull(),
    blockNumber: safeInteger().notNull(),
    blockHash: hex().notNull(),
  },
  (table) => [primaryKey({ columns: [table.chainId, table.follower] })],
);
