import { createHash, randomInt } from "node:crypto";
import { and, eq } from "drizzle-orm";
import type { Database } from "../../database/Database.js";
import { mfaBackupCodes } from "./tables.js";

/** Crockford's base 32, which has no two characters that look alike. */
const alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
const codesPerUser = 10;

/** Replaces a user's codes. Each is 80 random bits, too many to search, so a salted fast hash keeps it. */
export async function replaceBackupCodes(tx: Database, userId: string): Promise<string[]> {
  const group = () => Array.from({ length: 4 }, () => alphabet[randomInt(alphabet.length)]).join("");
  const codes = Array.from({ length: codesPerUser }, () => Array.from({ length: 4 }, group).join("-"));
  await deleteBackupCodes(tx, userId);
  await tx.insert(mfaBackupCodes).values(codes.map((code) => ({ userId, hash: hash(userId, code) })));
  return codes;
}

export async function deleteBackupCodes(tx: Database, userId: string): Promise<void> {
  await tx.delete(mfaBackupCodes).where(eq(mfaBackupCodes.userId, userId));
}

/** Whether the code was good. It is no longer. */
export async function spendBackupCode(tx: Database, userId: string, code: string): Promise<boolean> {
  const spent = await tx
    .delete(mfaBackupCodes)
    .where(and(eq(mfaBackupCodes.userId, userId), eq(mfaBackupCodes.hash, hash(userId, code))))
    .returning();
  return spent.length > 0;
}

export function countBackupCodes(db: Database, userId: string): Promise<number> {
  return db.$count(mfaBackupCodes, eq(mfaBackupCodes.userId, userId));
}

function hash(userId: string, code: string): string {
  const canonical = code.replaceAll("-", "").replaceAll("o", "0").replace(/[il]/g, "1");
  return createHash("sha256").update(`${userId}:${canonical}`).digest("hex");
}
