import { z } from "@hono/zod-openapi";
import { address, bytes, bytes32, chainId } from "../api/fields.js";
import { mailAddress } from "../mail/address.js";

// CommonJS reserves the name `module`.
const recoveryModule = z.enum(["universal", "accountHiding", "safe"]);

export const target = z.strictObject({
  chainId: chainId.optional(),
  account: address,
  module: recoveryModule.default("universal"),
});

/** The only text of a caller's that reaches a guardian. Mail programs turn whatever looks like a host into a link. */
const ownerName = z
  .string()
  .trim()
  .refine((text) => /^[^\p{C}\p{Zl}\p{Zp}]{0,60}$/u.test(text), "must be at most 60 characters on one line")
  .refine((text) => !/@|:\/|[\p{L}\d][.。．][\p{L}\d]{2}/u.test(text), "must be a name, with no link or address in it");

export const invite = target.extend({
  invitations: z
    .array(z.object({ email: mailAddress, code: bytes32 }))
    .min(1)
    .max(32),
  ownerName: ownerName.optional(),
});

const newOwner = z.union(
  [
    address,
    z.object({ owners: z.array(address).max(64), threshold: z.int() }),
    z.object({ publicKey: bytes, requiresUserVerification: z.boolean().optional() }),
  ],
  "must be an address, {owners, threshold} or a passkey's {publicKey}",
);

export const petition = target.extend({ newOwner, oldOwner: address.optional(), salt: bytes32.optional() });

const text = z.string();
const refusal = z.object({ code: text, message: text }).optional();
const named = { chainId: z.int(), account: text, module: recoveryModule, threshold: z.int() };
const guardian = z.object({ commitment: text, weight: z.int() });

export const guardians = z
  .object({
    ...named,
    mode: z.enum(["dkim", "zk"]),
    acceptedWeight: z.int(),
    guardians: z.array(
      guardian.extend({ status: z.enum(["uninvited", "invited", "accepted"]), isReachable: z.boolean(), refusal }),
    ),
  })
  .openapi("EmailGuardians");

export const invited = guardians.extend({
  invitations: z.array(
    z.object({ commitment: text, delivery: z.enum(["mailed", "limited", "unneeded"]), mailto: text }),
  ),
});

export const request = z
  .object({
    ...named,
    recoveryHash: text,
    recoveryData: text,
    command: text,
    mailto: text,
    newOwner: z.union([text, z.looseObject({})]),
    oldOwner: text.optional(),
    status: z.enum(["voting", "waiting", "ready", "completed", "cancelled", "expired"]),
    weight: z.int(),
    readyAt: z.int().optional(),
    expiresAt: z.int().optional(),
    transactionHash: text.optional(),
    refusal,
    guardians: z.array(guardian.extend({ wasAsked: z.boolean(), hasVoted: z.boolean() })),
  })
  .openapi("EmailRecoveryRequest");
