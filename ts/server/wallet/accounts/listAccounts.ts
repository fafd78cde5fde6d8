import { and, eq, gt } from "drizzle-orm";
import { getAddress } from "viem";
import { z } from "zod";
import { address } from "../../api/fields.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Database } from "../../database/Database.js";
import { passkey } from "../sign/passkeyFields.js";
import { findSigner } from "../sign/signers.js";
import { walletAccounts } from "./tables.js";

const cursor = z
  .string()
  .transform((text) => Buffer.from(text, "base64url").toString())
  .refine((text) => /^\d{1,15}$/.test(text), "must be the meta.after of an earlier page")
  .transform(Number);

export const listRequest = z.object({
  signerAddress: address.optional(),
  signerPasskey: passkey.optional(),
  limit: z.int().min(1).max(100).default(100),
  after: cursor.optional(),
});

export async function listAccounts(db: Database, { limit, after = 0, ...request }: z.output<typeof listRequest>) {
  const signer = findSigner(request);
  if (!signer) throw new RpcError(rpcCodes.invalidParams, "Give signerAddress or signerPasskey.");
  const ofSigner = eq(walletAccounts.signer, signer);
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
