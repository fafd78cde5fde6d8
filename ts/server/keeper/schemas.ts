import { z } from "@hono/zod-openapi";
import { type Hex, numberToHex } from "viem";
import { keeperJobKinds, keeperJobStatuses } from "../../sdk/keeper/job.js";
import { address, bytes, bytes32, chainId, quantity, uuid } from "../api/fields.js";

const maxFieldBytes = 8192;
const field = bytes.refine((text) => text.length <= 2 + 2 * maxFieldBytes, `must be at most ${maxFieldBytes} bytes`);

export const signedStrategy = z
  .object({
    chainId,
    module: address,
    account: address,
    operation: z.enum(["call", "delegatecall"]),
    strategy: address,
    value: quantity().transform((value): Hex => numberToHex(value)),
    strategyData: field,
    trigger: address.optional(),
    triggerData: field.optional(),
    nonce: bytes32,
    signature: field,
  })
  .openapi("SignedStrategy");

const id = z
  .string("must be a number in a string")
  .trim()
  .regex(/^(0x[0-9a-fA-F]{1,64}|\d{1,78})$/, "must be a number, in decimal or in hex after 0x")
  .transform((text) => BigInt(text))
  .refine((value) => value < 2n ** 256n, "must fit 256 bits");

export const subject = z.strictObject({
  chainId: chainId.optional(),
  kind: z.enum(["payment", "dca"]),
  account: address,
  reference: id,
});

export const jobQuery = z.object({
  chainId: chainId.optional(),
  account: address,
  kind: z.enum(keeperJobKinds).optional(),
  after: uuid.optional(),
  limit: z.coerce.number().int().min(1).max(100).default(100),
});

export const job = z
  .object({
    id: z.uuid(),
    chainId: z.number(),
    kind: z.enum(keeperJobKinds),
    account: z.string(),
    reference: z.string(),
    status: z.enum(keeperJobStatuses),
    reason: z.string().optional(),
    dueAt: z.number().optional(),
    checkAt: z.number().optional(),
    failures: z.number(),
    transactionHash: z.string().optional(),
  })
  .openapi("KeeperJob");
