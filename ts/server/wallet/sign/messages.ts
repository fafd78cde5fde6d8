import { and, desc, eq, sql } from "drizzle-orm";
import { concat, hashTypedData, serializeErc6492Signature, type TypedDataDefinition } from "viem";
import { z } from "zod";
import type { Signable } from "../../../sdk/index.js";
import { address, bytes, bytes32, chainId } from "../../api/fields.js";
import type { Backend } from "../../backend.js";
import { findRoot, toSignaturePrefix } from "../accounts/findRoot.js";
import { resolveAccount } from "../accounts/resolveAccount.js";
import { assertOnlyKnown, unsupported } from "../capabilities.js";
import { bindToAccount, signsPlainly } from "./bindToAccount.js";
import { passkey } from "./passkeyFields.js";
import { givenSignature, toSignatureRequest, wrongSignature } from "./signatures.js";
import { describeSigner, toCanonical } from "./signers.js";
import { walletSignRequests as table } from "./tables.js";

/** How many of an account's latest requests a signature is tried against. Each try costs a recovery. */
const openRequests = 32;

const typedData = z
  .object({
    domain: z
      .strictObject({
        name: z.string().optional(),
        version: z.string().optional(),
        chainId: chainId.optional(),
        verifyingContract: address.optional(),
        salt: bytes32.optional(),
      })
      .default({}),
    types: z.record(z.string(), z.array(z.object({ name: z.string(), type: z.string() }))),
    primaryType: z.string(),
    message: z.record(z.string(), z.unknown()),
  })
  .transform((data, context) => {
    const definition = data as unknown as TypedDataDefinition;
    try {
      hashTypedData(definition);
    } catch (error) {
      context.addIssue(`is not valid typed data: ${(error as Error).message.split("\n")[0]}`);
    }
    return definition;
  });

const signable = z
  .discriminatedUnion("type", [
    z.object({ type: z.literal("personal_sign"), data: z.union([z.string(), z.object({ raw: bytes })]) }),
    z.object({ type: z.literal("eth_signTypedData_v4"), data: typedData }),
  ])
  .transform(
    ({ type, data }): Signable =>
      type === "personal_sign" ? { type: "message", message: data } : { type: "typedData", typedData: data },
  );

const subject = z.object({
  from: address,
  chainId,
  capabilities: z.looseObject({ passkey: passkey.optional() }).default({}),
});
export const signRequest = subject.extend({ signatureRequest: signable });
export const formatRequest = subject.extend({ signature: givenSignature });

export async function prepareSign(backend: Backend, request: z.output<typeof signRequest>) {
  const account = await findAccount(backend, request);
  const { passkey } = request.capabilities;
  const { signer, signable, frame } = await bindToAccount(account, request.signatureRequest, passkey);
  const signatureRequest = toSignatureRequest(signable, signer);
  if (!signsPlainly(account, passkey)) {
    await backend.db
      .insert(table)
      .values({
        chainId: request.chainId,
        account: account.address,
        digest: signatureRequest.rawPayload,
        suffix: frame.suffix,
      })
      .onConflictDoUpdate({ target: [table.chainId, table.account, table.digest], set: { askedAt: sql`now()` } });
  }
  return { chainId: BigInt(request.chainId), signatureRequest };
}

export async function formatSign(backend: Backend, request: z.output<typeof formatRequest>) {
  const account = await findAccount(backend, request);
  const { passkey } = request.capabilities;
  if (signsPlainly(account, passkey) && typeof request.signature === "string")
    return { signature: withLongV(request.signature) };

  const { address, undeployed } = account;
  const root = await findRoot(account, passkey);
  const asked = await backend.db
    .select()
    .from(table)
    .where(and(eq(table.chainId, request.chainId), eq(table.account, address)))
    .orderBy(desc(table.askedAt))
    .limit(openRequests);
  for (const { digest, suffix } of asked) {
    const canonical = await toCanonical(request.signature, digest, root.signer);
    if (!canonical) continue;
    const signature = concat([toSignaturePrefix(root), canonical, suffix]);
    if (!undeployed) return { signature };
    return {
      signature: serializeErc6492Signature({ address: undeployed.factory, data: undeployed.factoryData, signature }),
    };
  }
  const signer = describeSigner(root.signer);
  throw wrongSignature(`This is not ${signer}'s signature of anything that wallet_prepareSign has lately asked for.`);
}

function findAccount({ db, chains }: Backend, { from, chainId, capabilities }: z.output<typeof subject>) {
  const chain = chains.get(chainId);
  if (capabilities.permissions) {
    throw unsupported("permissions", "A session signs no messages: one could be a permit that no limit would see.");
  }
  assertOnlyKnown(capabilities, ["passkey"]);
  return resolveAccount(db, chain, from, capabilities.passkey);
}

/** `ecrecover` takes a `v` of 27 or 28, where some signers give the parity. */
function withLongV(signature: string): string {
  return signature.replace(/00$/, "1b").replace(/01$/, "1c");
}
