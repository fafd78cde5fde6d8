import { date, integer, pgTable, primaryKey, uuid } from "drizzle-orm/pg-core";
import { hex, safeInteger, uint256 } from "../database/columns.js";

/** How many requests were ever answered for a subscription. A quota is for the token's life, so no row is pruned. */
export const priceRequests = pgTable(
  "price_requests",
  {
    chainId: safeInteger().notNull(),
    oracle: hex().notNull(),
    tokenId: uint256().notNull(),
    served: uint256().notNull(),
  },
  (table) => [primaryKey({ columns: [table.chainId, table.oracle, table.tokenId] })],
);

/** How many values each API key has had the relayer store on a day. */
export const priceStores = pgTable(
  "price_stores",
  { day: date().notNull(), keyId: uuid().notNull(), used: integer().notNull() },
  (table) => [primaryKey({ columns: [table.day, table.keyId] })],
);
