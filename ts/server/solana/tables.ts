import { index, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant, safeInteger } from "../database/columns.js";

/** A transaction that the payer has signed. Its row goes once its approval is settled or released. */
export const solanaTransactions = pgTable(
  "solana_transactions",
  {
    chain: text().notNull(),
    /** Of its approval. */
    reference: text().notNull(),
    signature: text().notNull(),
    /** Its blockhash, or its durable nonce. */
    lifetimeToken: text().notNull(),
    /** Null unless it uses a durable nonce. */
    nonceAccount: text(),
    /** It may land at least until the final chain is past this: a block height, or with a nonce a slot. */
    horizon: safeInteger().notNull(),
    checkedAt: instant().notNull().defaultNow(),
  },
  ({ chain, reference, checkedAt }) => [
    primaryKey({ columns: [chain, reference] }),
    index("solana_transactions_by_turn").on(chain, checkedAt),
  ],
);
