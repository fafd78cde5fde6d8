import { randomInt } from "node:crypto";
import { and, eq, gt, isNotNull, lt, type SQL, sql } from "drizzle-orm";
import { getAddress, type Hex, sha256, stringToHex } from "viem";
import { canonicalMailbox } from "../../../sdk/recovery/email/invitations.js";
import type { Database } from "../../database/Database.js";
import { composeMail } from "../../mail/composeMail.js";
import { createWebhookSecret } from "../../webhooks/signature.js";
import { Refusal } from "../admit.js";
import { type Alert, recoveryAlerts as alerts, recoveryProofs as proofs } from "../tables.js";
import type { Context } from "./context.js";
import { spend } from "./proof.js";

export type Registration = Pick<Alert, "chainId" | "account" | "channel" | "target">;

const maxPerAccount = 10;
const codesPerMailbox = 5;
const maxGuesses = 5;
const codeDigits = 8;
const codeLifetimeMs = 3_600_000;

const hash = (text: string) => sha256(stringToHex(text));

export const ofAccount = ({ chainId, account }: Pick<Alert, "chainId" | "account">) =>
  and(eq(alerts.chainId, chainId), eq(alerts.account, account));

/** Adds an alert whose proof has been verified. Adding it again sends a new code, or makes a new secret. */
export function register(context: Context, wanted: Registration, proof: { digest: Hex; keyId: string }) {
  return context.db.transaction(async (tx): Promise<Alert> => {
    // Registrations are rare, and one lock keeps all three limits exact among replicas.
    await tx.execute(sql`select pg_advisory_xact_lock(hashtext('mortise recovery alerts'))`);
    const { channel, target } = wanted;
    const isEmail = channel === "email";
    const targetHash = hash(isEmail ? canonicalMailbox(target) : target);
    await spend(tx, { ...proof, targetHash });
    const byKey = and(eq(proofs.keyId, proof.keyId), isNotNull(proofs.targetHash));
    await limit(tx, byKey, context.settings.recovery.alertsPerKey, "This API key has registered");

    await tx.delete(alerts).where(and(ofAccount(wanted), lt(alerts.confirmBy, new Date())));
    const existing = await tx.select().from(alerts).where(ofAccount(wanted));
    const spell = (text: string) => (isEmail ? text.toLowerCase() : text);
    const same = existing.find((alert) => alert.channel === channel && spell(alert.target) === spell(target));
    if (same && isEmail && !same.confirmBy) return same;
    if (!same && existing.length >= maxPerAccount) {
      throw new Refusal(409, "TOO_MANY_ALERTS", `An account can have ${maxPerAccount} alerts. Remove one first.`);
    }

    const code = String(randomInt(10 ** codeDigits)).padStart(codeDigits, "0");
    const state = isEmail
      ? { secret: hash(code), guesses: 0, confirmBy: new Date(Date.now() + codeLifetimeMs) }
      : { secret: createWebhookSecret() };
    const [alert] = (await tx
      .insert(alerts)
      .values({ ...wanted, ...state, ...(same && { id: same.id }) })
      .onConflictDoUpdate({ target: alerts.id, set: { target, ...state } })
      .returning()) as [Alert];
    if (!isEmail) return alert;

    await limit(tx, eq(proofs.targetHash, targetHash), codesPerMailbox, "This address has been asked to confirm");
    const body = composeMail([
      `To hear of every attempt to recover account ${getAddress(alert.account)} on chain ${alert.chainId}, enter this code in your wallet within an hour:`,
      { code },
      "If you did not ask for this, do nothing, and you will get no alerts.",
    ]);
    const subject = "Confirm your recovery alerts";
    await context.mail.send({ key: `alert-code:${proof.digest}`, to: target, subject, ...body }, tx);
    return alert;
  });
}

/** Makes an email alert active. The right code may be given again. */
export async function confirm({ db }: Context, id: string, code: string): Promise<Alert> {
  const isThis = and(eq(alerts.id, id), eq(alerts.channel, "email"));
  // The guess is counted before it is judged, so that guesses made at once gain nothing.
  const [alert] = await db
    .update(alerts)
    .set({ guesses: sql`${alerts.guesses} + 1` })
    .where(and(isThis, lt(alerts.guesses, maxGuesses)))
    .returning();
  if (!alert || (alert.confirmBy && alert.confirmBy < new Date())) {
    throw new Refusal(404, "CODE_EXPIRED", "The code has expired, or was tried too often. Add the alert again.");
  }
  const [confirmed] = await db
    .update(alerts)
    .set({ confirmBy: null })
    .where(and(isThis, eq(alerts.secret, hash(code))))
    .returning();
  if (!confirmed) throw new Refusal(403, "WRONG_CODE", "That is not the code in the latest mail.");
  return confirmed;
}

/** The proof at hand is among those counted. */
async function limit(tx: Database, where: SQL | undefined, most: number, lead: string): Promise<void> {
  const count = await tx.$count(proofs, and(where, gt(proofs.usedAt, sql`now() - interval '1 day'`)));
  if (count > most)
    throw new Refusal(429, "DAILY_LIMIT_REACHED", `${lead} ${most} alerts in a day, which is its limit.`);
}
