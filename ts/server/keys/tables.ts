import { pgTable, text, uuid } from "drizzle-orm/pg-core";
import { instant } from "../database/columns.js";

export const apiKeys = pgTable("api_keys", {
  id: uuid().primaryKey().defaultRandom(),
  name: text().notNull(),
  /** SHA-256. A key is 256 random bits, so it needs no salt and no slow hash. */
  hash: text().notNull().unique(),
  createdAt: instant().notNull().defaultNow(),
  revokedAt: instant(),
});
