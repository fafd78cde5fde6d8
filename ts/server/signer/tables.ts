import { pgTable, text } from "drizzle-orm/pg-core";
import { hex, instant } from "../database/columns.js";
import { loginUsers } from "../login/tables.js";

export const signerContext = (userId: string) => `signer-key:${userId}`;

export const signerKeys = pgTable("signer_keys", {
  /** The key may own money, so deleting its user must not take it along unasked. */
  userId: text()
    .primaryKey()
    .references(() => loginUsers.id, { onDelete: "restrict" }),
  address: hex().notNull(),
  /** Sealed by the vault, with `signerContext`. */
  sealedKey: text().notNull(),
  createdAt: instant().notNull().defaultNow(),
});
