import { and, desc, eq, gt, inArray, isNull, type SQL } from "drizzle-orm";
import type { Database } from "../../database/Database.js";
import type { Vault } from "../../vault/Vault.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { attempt, type Caller, type OpenFactor, withUserLocked } from "./attempts.js";
import { countBackupCodes, deleteBackupCodes, replaceBackupCodes } from "./backupCodes.js";
import { invalidCode, parseCode } from "./parseCode.js";
import { mfaFactors, mfaPasses, seedContext } from "./tables.js";
import { createSeed, toTotpUrl } from "./totp.js";

export type MfaFactor = { multiFactorId: string; multiFactorType: "totp"; createdAt: string };

/** Ends the user's other sessions, in the transaction that changes their factors. */
type EndOthers = (tx: Database) => Promise<void>;

const maxFactors = 5;
/** More than one, since a page may ask twice and show either answer. */
const maxPending = 3;
const pendingMs = 3_600_000;
/** How long a code that a session gave stands in for another. */
const proofMs = 5 * 60_000;

/** Users' authenticator apps and backup codes. Seeds are opened before a transaction, which must not wait for a KMS. */
export class Factors {
  readonly #db: Database;
  readonly #vault: Vault;
  readonly #issuer: string;

  constructor({ db, vault, issuer }: { db: Database; vault: Vault; issuer: string }) {
    this.#db = db;
    this.#vault = vault;
    this.#issuer = issuer;
  }

  /** The verified factors, oldest first. */
  async list(userId: string, db = this.#db): Promise<MfaFactor[]> {
    const rows = await db
      .select({ id: mfaFactors.id, verifiedAt: mfaFactors.verifiedAt })
      .from(mfaFactors)
      .where(eq(mfaFactors.userId, userId))
      .orderBy(mfaFactors.verifiedAt, mfaFactors.id);
    return rows.flatMap(({ id, verifiedAt }) =>
      verifiedAt ? [{ multiFactorId: id, multiFactorType: "totp" as const, createdAt: verifiedAt.toISOString() }] : [],
    );
  }

  countBackupCodes(userId: string): Promise<number> {
    return countBackupCodes(this.#db, userId);
  }

  async hasPassed({ sessionId }: Pick<Caller, "sessionId">): Promise<boolean> {
    return (await this.#db.$count(mfaPasses, eq(mfaPasses.sessionId, sessionId))) > 0;
  }

  /** Passes the session for an authenticator's code or a backup code. A user without a factor has nothing to pass. */
  async validate(caller: Caller, typed: string, factorId?: string): Promise<void> {
    const verified = (await this.list(caller.userId)).map(({ multiFactorId }) => multiFactorId);
    if (verified.length === 0) return;
    const code = parseCode(typed);
    const ids = verified.filter((id) => factorId === undefined || id === factorId);
    if (code.kind === "totp" && ids.length === 0) throw noSuchFactor();
    const factors = code.kind === "totp" ? await this.#open(inArray(mfaFactors.id, ids)) : [];
    await withUserLocked(this.#db, caller, (tx) => attempt(tx, caller, code, factors));
  }

  /** Runs `work` only if the user has no factor, or the session gives a code now or gave one lately. */
  async withProof<Result>(
    caller: Caller,
    typed: string | undefined,
    work: (tx: Database, factors: MfaFactor[]) => Promise<Result>,
  ): Promise<Result> {
    if (typed?.trim()) await this.validate(caller, typed);
    return withUserLocked(this.#db, caller, async (tx) => {
      const multiFactors = await this.list(caller.userId, tx);
      const lately = gt(mfaPasses.passedAt, new Date(Date.now() - proofMs));
      const isProved = (await tx.$count(mfaPasses, and(eq(mfaPasses.sessionId, caller.sessionId), lately))) > 0;
      if (isProved || multiFactors.length === 0) return work(tx, multiFactors);
      const message = "Enter the code from your authenticator app, or a backup code.";
      return new LoginRefusal(403, "MFA_REQUIRED", message, { multiFactors });
    });
  }

  /** Makes a factor that counts once `verify` has seen a code of it. Its seed is given out this once. */
  async add(caller: Caller & { email: string }, typed: string | undefined) {
    const { userId, sessionId, email } = caller;
    const [id, seed] = [crypto.randomUUID(), createSeed()];
    const sealedSeed = await this.#vault.seal(seed, seedContext(userId, id));
    await this.withProof(caller, typed, async (tx, factors) => {
      if (factors.length >= maxFactors) {
        throw new LoginRefusal(409, "TOO_MANY_FACTORS", `You can have ${maxFactors} authenticators. Remove one first.`);
      }
      const oldest = tx
        .select({ id: mfaFactors.id })
        .from(mfaFactors)
        .where(pendingOf(userId))
        .orderBy(desc(mfaFactors.addedAt))
        .offset(maxPending - 1);
      await tx.delete(mfaFactors).where(inArray(mfaFactors.id, oldest));
      await tx.insert(mfaFactors).values({ id, userId, sealedSeed, pendingIn: sessionId, addedAt: new Date() });
    });
    const multiFactorTotpUrl = toTotpUrl(seed, this.#issuer, email);
    return { multiFactorId: id, multiFactorType: "totp" as const, multiFactorTotpUrl };
  }

  async verify(caller: Caller, factorId: string, typed: string, endOthers: EndOthers) {
    const { userId, sessionId } = caller;
    const code = parseCode(typed);
    if (code.kind !== "totp") throw invalidCode("Enter the 6 digits from the authenticator app that you are adding.");
    const isFresh = gt(mfaFactors.addedAt, new Date(Date.now() - pendingMs));
    const awaited = and(eq(mfaFactors.id, factorId), eq(mfaFactors.pendingIn, sessionId), isFresh);
    const factors = await this.#open(awaited);

    return withUserLocked(this.#db, caller, async (tx) => {
      if ((await tx.$count(mfaFactors, awaited)) === 0) {
        return noSuchFactor("That set-up has expired or is finished. Add the authenticator again.");
      }
      const refusal = await attempt(tx, caller, code, factors);
      if (refusal) return refusal;
      await tx.update(mfaFactors).set({ verifiedAt: new Date(), pendingIn: null }).where(eq(mfaFactors.id, factorId));
      // They were added without the proof that this factor now demands.
      await tx.delete(mfaFactors).where(pendingOf(userId));
      await endOthers(tx);
      const multiFactors = await this.list(userId, tx);
      return { multiFactors, ...(multiFactors.length === 1 && { backupCodes: await replaceBackupCodes(tx, userId) }) };
    });
  }

  async remove(caller: Caller, ids: string[], typed: string | undefined, endOthers: EndOthers): Promise<MfaFactor[]> {
    const { userId } = caller;
    const named = and(eq(mfaFactors.userId, userId), inArray(mfaFactors.id, ids));
    // Before the proof, so that a wrong id does not cost a backup code.
    if ((await this.#db.$count(mfaFactors, named)) !== new Set(ids).size) throw noSuchFactor();

    return this.withProof(caller, typed, async (tx, before) => {
      await tx.delete(mfaFactors).where(named);
      const after = await this.list(userId, tx);
      // A session that waits at the second factor would be let in by the last one's removal.
      if (after.length < before.length) await endOthers(tx);
      if (after.length === 0) await deleteBackupCodes(tx, userId);
      return after;
    });
  }

  replaceBackupCodes(caller: Caller, typed: string | undefined): Promise<string[]> {
    return this.withProof(caller, typed, (tx, factors) => {
      if (factors.length === 0) throw new LoginRefusal(409, "NO_FACTOR", "Set up an authenticator app first.");
      return replaceBackupCodes(tx, caller.userId);
    });
  }

  async #open(which: SQL | undefined): Promise<OpenFactor[]> {
    const rows = await this.#db.select().from(mfaFactors).where(which);
    return Promise.all(
      rows.map(async ({ id, userId, sealedSeed }) => ({
        id,
        seed: await this.#vault.open(sealedSeed, seedContext(userId, id)),
      })),
    );
  }
}

function pendingOf(userId: string) {
  return and(eq(mfaFactors.userId, userId), isNull(mfaFactors.verifiedAt));
}

function noSuchFactor(message = "You have no authenticator with that id."): LoginRefusal {
  return new LoginRefusal(404, "FACTOR_NOT_FOUND", message);
}
