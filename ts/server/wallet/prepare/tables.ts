import { index, pgTable, primaryKey } from "drizzle-orm/pg-core";
import { hex, safeInteger, uint256 } from "../../database/columns.js";

/** For an account that is not deployed, the one nonce whose operations carry the factory. */
export const walletDeployments = pgTable(
  "wallet_deployments",
  {
    chainId: safeInteger().notNull(),
    account: hex().notNull(),
    nonce: uint256().notNull(),
    /** In the chain's seconds. After that, none of those operations can still be sent. */
    expiresAt: safeInteger().notNull(),
  },
  (table) => [primaryKey({ columns: [table.chainId, table.account] }), index().on(table.expiresAt)],
);
