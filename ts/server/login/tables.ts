import { boolean, index, integer, pgTable, primaryKey, text, uniqueIndex } from "drizzle-orm/pg-core";
import { hex, instant, safeInteger } from "../database/columns.js";

// better-auth dictates the columns of the first four tables. Those without a use here stay null.

const times = () => ({ createdAt: instant().notNull().defaultNow(), updatedAt: instant().notNull().defaultNow() });
const userId = () =>
  text()
    .notNull()
    .references(() => loginUsers.id, { onDelete: "cascade" });

export const loginUsers = pgTable("login_users", {
  id: text().primaryKey(),
  /** In lower case. */
  email: text().notNull().unique(),
  emailVerified: boolean().notNull(),
  name: text().notNull(),
  image: text(),
  ...times(),
});

export const loginSessions = pgTable(
  "login_sessions",
  {
    id: text().primaryKey(),
    userId: userId(),
    /** Not enough to make a cookie, which is also signed with the login secret. */
    token: text().notNull().unique(),
    expiresAt: instant().notNull(),
    ipAddress: text(),
    userAgent: text(),
    ...times(),
  },
  (table) => [index("login_sessions_user").on(table.userId), index("login_sessions_expiry").on(table.expiresAt)],
);

/** Who a user is at an OAuth provider. */
export const loginIdentities = pgTable(
  "login_identities",
  {
    id: text().primaryKey(),
    userId: userId(),
    providerId: text().notNull(),
    accountId: text().notNull(),
    accessToken: text(),
    refreshToken: text(),
    idToken: text(),
    accessTokenExpiresAt: instant(),
    refreshTokenExpiresAt: instant(),
    scope: text(),
    password: text(),
    ...times(),
  },
  (table) => [
    uniqueIndex("login_identities_subject").on(table.providerId, table.accountId),
    index("login_identities_user").on(table.userId),
  ],
);

/** Keyed hashes of the codes and links that are out, and the state of OAuth logins under way. */
export const loginChallenges = pgTable(
  "login_challenges",
  {
    id: text().primaryKey(),
    identifier: text().notNull(),
    value: text().notNull(),
    expiresAt: instant().notNull(),
    ...times(),
  },
  (table) => [
    index("login_challenges_identifier").on(table.identifier),
    index("login_challenges_expiry").on(table.expiresAt),
  ],
);

/** The smart account that a user opens on a chain, if it is not their signer's own. */
export const loginChosenAccounts = pgTable(
  "login_chosen_accounts",
  { userId: userId(), chainId: safeInteger().notNull(), address: hex().notNull() },
  (table) => [primaryKey({ columns: [table.userId, table.chainId] })],
);

/** Limits that all replicas share. A window opens at its first use, by the database's clock. */
export const loginCounters = pgTable(
  "login_counters",
  {
    /** A keyed hash, so that a row names no address and no client. */
    key: text().primaryKey(),
    used: integer().notNull(),
    resetsAt: instant().notNull(),
  },
  (table) => [index("login_counters_reset").on(table.resetsAt)],
);

/** Sealed by the vault, with the context `login-secret:NAME`. */
export const loginSecrets = pgTable("login_secrets", { name: text().primaryKey(), sealed: text().notNull() });
