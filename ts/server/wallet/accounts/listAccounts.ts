import { and, eq, gt } from "drizzle-orm";
import { getAddress } from "viem";
import { z } from "zod";
import { address } from "../../api/fields.js";
import type { Database } from "../../database/Database.js";
import { walletAccounts } from "./tables.js";

const cursor = z
  .string()
  .transform((text) => Buffer.from(text, "base64url").toString())
  .refine((text) => /^\d{1,15}$/.test(text), "must be the meta.after of an earlier page")
  .transform(Number);

export const listRequest = z.object({
  signerAddress: address,
  limit: z.int().min(1).max(100).default(100),
  after: cursor.optional(),
});

export async function listAccounts(db: Database, { signerAddress, limit, after = 0 }: z.output<typeof listRequest>) {
  const ofSigner = eq(walletAccounts.signer, signerAddress);
  const [totalCount, rows] = await Promise.all([
    db.$count(walletAccounts, ofSigner),
    db
      .select()
      .from(walletAccounts)
      .where(and(ofSigner, gt(walletAccounts.position, after)))
      .orderBy(walletAccounts.position)
      .limit(limit + 1),
  ]);
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return {
    accounts: rows.slice(0, limit).map(({ address, id }) => ({ accountAddress: getAddress(address), id })),
    meta: { totalCount, after: last ? Buffer.from(String(last.position)).toString("base64url") : null },
  };
}
