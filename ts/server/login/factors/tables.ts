import { index, integer, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { instant, safeInteger } from "../../database/columns.js";
import { loginSessions, loginUsers } from "../tables.js";

const user = () => text().references(() => loginUsers.id, { onDelete: "cascade" });
const session = () => text().references(() => loginSessions.id, { onDelete: "cascade" });

export const seedContext = (userId: string, factorId: string) => `totp-seed:${userId}:${factorId}`;

export const mfaFactors = pgTable(
  "mfa_factors",
  {
    id: uuid().primaryKey(),
    userId: user().notNull(),
    /** Sealed by the vault, with `seedContext`. */
    sealedSeed: text().notNull(),
    /** The last 30-second step whose code was accepted. */
    lastStep: safeInteger().notNull().default(0),
    /** The session that added the factor, and alone may verify it. Null once it has. */
    pendingIn: session(),
    addedAt: instant().notNull(),
    /** A factor counts from this time. */
    verifiedAt: instant(),
  },
  (table) => [index("mfa_factors_user").on(table.userId), index("mfa_factors_pending").on(table.pendingIn)],
);

/** The codes that are still unused. */
export const mfaBackupCodes = pgTable(
  "mfa_backup_codes",
  { userId: user().notNull(), hash: text().notNull() },
  (table) => [primaryKey({ columns: [table.userId, table.hash] })],
);

/** When each session last gave a right code. */
export const mfaPasses = pgTable("mfa_passes", { sessionId: session().primaryKey(), passedAt: instant().notNull() });

/** A user's wrong codes since their last right one, from all their sessions. */
export const mfaFailures = pgTable("mfa_failures", {
  userId: user().primaryKey(),
  count: integer().notNull(),
  lastAt: instant().notNull(),
});
