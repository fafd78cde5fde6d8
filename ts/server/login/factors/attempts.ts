import { and, eq, lt } from "drizzle-orm";
import type { Database } from "../../database/Database.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { loginSessions, loginUsers } from "../tables.js";
import { spendBackupCode } from "./backupCodes.js";
import { countFailure, findWait, forgetFailures } from "./failures.js";
import { type Code, invalidCode } from "./parseCode.js";
import { mfaFactors, mfaPasses } from "./tables.js";
import { findStep } from "./totp.js";

export type Caller = { userId: string; sessionId: string };
export type OpenFactor = { id: string; seed: string };

/**
 * Runs `work` while no other replica works on this user's factors, and while the session lasts.
 * A refusal that it returns is thrown after the commit, so that a wrong code stays counted.
 */
export async function withUserLocked<Result>(
  db: Database,
  { userId, sessionId }: Caller,
  work: (tx: Database) => Promise<Result | LoginRefusal>,
): Promise<Result> {
  const result = await db.transaction(async (tx) => {
    await tx.select({ id: loginUsers.id }).from(loginUsers).where(eq(loginUsers.id, userId)).for("no key update");
    const [session] = await tx
      .select({ id: loginSessions.id })
      .from(loginSessions)
      .where(eq(loginSessions.id, sessionId))
      .for("key share");
    return session ? work(tx) : new LoginRefusal(401, "NOT_SIGNED_IN", "Sign in first.");
  });
  if (result instanceof LoginRefusal) throw result;
  return result;
}

/** Uses up a code and records that the session gave it, or counts a failure and returns the refusal. Needs the lock. */
export async function attempt(
  tx: Database,
  { userId, sessionId }: Caller,
  code: Code,
  factors: OpenFactor[],
): Promise<LoginRefusal | undefined> {
  const wait = await findWait(tx, userId);
  // A backup code cannot be guessed, so it also works during a wait. Else whoever reads the user's mail could keep
  // them out for good.
  if (wait && code.kind === "totp") return wait;
  const refusal = await (code.kind === "totp" ? useStep(tx, code, factors) : useBackupCode(tx, userId, code));
  if (refusal) {
    if (!wait) await countFailure(tx, userId);
    return wait ?? refusal;
  }
  await forgetFailures(tx, userId);
  const passedAt = new Date();
  await tx
    .insert(mfaPasses)
    .values({ sessionId, passedAt })
    .onConflictDoUpdate({ target: mfaPasses.sessionId, set: { passedAt } });
  return undefined;
}

async function useStep(tx: Database, code: Code, factors: OpenFactor[]): Promise<LoginRefusal | undefined> {
  for (const { id, seed } of factors) {
    const step = findStep(seed, code.text, Date.now());
    if (step === undefined) continue;
    const advanced = await tx
      .update(mfaFactors)
      .set({ lastStep: step })
      .where(and(eq(mfaFactors.id, id), lt(mfaFactors.lastStep, step)))
      .returning({ id: mfaFactors.id });
    return advanced.length > 0 ? undefined : invalidCode("That code has been used. Wait for your app's next one.");
  }
  return invalidCode("That code is wrong. Check it, and that your device's clock is right.");
}

async function useBackupCode(tx: Database, userId: string, code: Code): Promise<LoginRefusal | undefined> {
  const isGood = await spendBackupCode(tx, userId, code.text);
  return isGood ? undefined : invalidCode("That backup code is wrong, or has been used.");
}
