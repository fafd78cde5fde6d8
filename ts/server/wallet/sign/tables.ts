import { index, pgTable, primaryKey } from "drizzle-orm/pg-core";
import { hex, instant, safeInteger } from "../../database/columns.js";

/** What `wallet_prepareSign` asked for. `wallet_formatSign` is not told the message, but ERC-7739's frame describes it. */
export const walletSignRequests = pgTable(
  "wallet_sign_requests",
  {
    chainId: safeInteger().notNull(),
    account: hex().notNull(),
    digest: hex().notNull(),
    suffix: hex().notNull(),
    askedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.chainId, table.account, table.digest] }),
    index().on(table.chainId, table.account, table.askedAt),
    index().on(table.askedAt),
  ],
);
