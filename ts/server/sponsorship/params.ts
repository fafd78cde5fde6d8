import { z } from "@hono/zod-openapi";
import { decodeAbiParameters, parseAbiParameters } from "viem";
import { address, bytes, quantity, uuid } from "../api/fields.js";
import { gasQuantity } from "../operations/userOperation.js";

const policyList = z.array(uuid).min(1).max(10);

/** Clients write it in hex, in decimal or as a JSON number. */
const tokenAmount = z.union(
  [quantity(), z.union([z.string().regex(/^\d{1,77}$/), z.int().nonnegative()]).transform(BigInt)],
  "must be a whole number of the token's smallest unit",
);

const permit = bytes.transform((encoded, context) => {
  try {
    const [value, deadline, signature] = decodeAbiParameters(parseAbiParameters("uint256, uint256, bytes"), encoded);
    return { value, deadline, signature };
  } catch {
    context.addIssue("must be abi.encode(value, deadline, signature)");
    return z.NEVER;
  }
});

/** Who pays, and in what. `sponsorshipPolicyId` and `token` are permissionless's names. */
export const contextFields = {
  policyId: z.union([uuid.transform((id) => [id]), policyList], "must be a UUID or a list of up to 10").optional(),
  policyIds: policyList.optional(),
  sponsorshipPolicyId: uuid.optional(),
  webhookData: z.string().max(4096).optional(),
  erc20Context: z
    .strictObject({ tokenAddress: address, maxTokenAmount: tokenAmount.optional(), permit: permit.optional() })
    .optional(),
  token: address.optional(),
};

/** Strict, since a misspelt `erc20Context` would have the operator pay. */
export const context = z.strictObject(contextFields).nullish();

export function readContext(given: z.output<typeof context>) {
  const { policyId = [], policyIds = [], sponsorshipPolicyId, webhookData, erc20Context, token } = given ?? {};
  return {
    policyIds: [...policyId, ...policyIds, ...(sponsorshipPolicyId ? [sponsorshipPolicyId] : [])],
    webhookData,
    erc20: erc20Context ?? (token && { tokenAddress: token }),
  };
}

const override = z.union(
  [gasQuantity, z.strictObject({ multiplier: z.number().positive().max(1000) })],
  "must be a number in hex, or {multiplier}",
);

export const overrides = z
  .strictObject({
    maxFeePerGas: override,
    maxPriorityFeePerGas: override,
    callGasLimit: override,
    verificationGasLimit: override,
    preVerificationGas: override,
    paymasterVerificationGasLimit: override,
    paymasterPostOpGasLimit: override,
  })
  .partial();

export type Overrides = z.output<typeof overrides>;
