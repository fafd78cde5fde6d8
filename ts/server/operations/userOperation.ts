import { z } from "@hono/zod-openapi";
import { isAddressEqual, padHex } from "viem";
import { getContracts } from "../../sdk/account/contracts.js";
import { eip7702Marker } from "../../sdk/account/operation.js";
import { address, bytes, chainId, quantity } from "../api/fields.js";

export const entryPointVersions = ["0.7", "0.8"] as const;

/** An EntryPoint's address, as its version. */
export const entryPoint = address.transform((given, context) => {
  const served = entryPointVersions.map((version) => getContracts(version).entryPoint);
  const found = served.find((candidate) => isAddressEqual(candidate.address, given));
  if (found) return found.version;
  context.addIssue(`must be EntryPoint ${served.map((one) => `${one.version} (${one.address})`).join(" or ")}`);
  return z.NEVER;
});

/** Some clients write a missing field as null. */
const orMissing = <T>(schema: z.ZodType<T>) => schema.nullish().transform((value) => value ?? undefined);
const noBytes = z.literal("0x").transform(() => undefined);
const smallNumber = z.union([z.int().nonnegative(), quantity(53).transform(Number)], "must be a number");
const word = quantity().transform((value) => padHex(`0x${value.toString(16)}`));

/** The EntryPoint takes no limit or fee above 120 bits. */
export const gasQuantity = quantity(120);

const authorization = z.object({ address, chainId, nonce: smallNumber, r: word, s: word, yParity: smallNumber });
const onlyInV06 = orMissing(z.literal("0x", "belongs to EntryPoint 0.6, which is not served")).optional();

const partialFields = z.object({
  sender: address,
  nonce: quantity(),
  callData: bytes,
  factory: orMissing(z.union([address, z.literal(eip7702Marker), noBytes], "must be an address or 0x7702")),
  factoryData: orMissing(bytes),
  callGasLimit: orMissing(gasQuantity),
  verificationGasLimit: orMissing(gasQuantity),
  preVerificationGas: orMissing(gasQuantity),
  maxFeePerGas: orMissing(gasQuantity),
  maxPriorityFeePerGas: orMissing(gasQuantity),
  paymaster: orMissing(z.union([address, noBytes], "must be an address")),
  paymasterData: orMissing(bytes),
  paymasterVerificationGasLimit: orMissing(gasQuantity),
  paymasterPostOpGasLimit: orMissing(gasQuantity),
  signature: orMissing(bytes),
  eip7702Auth: orMissing(authorization),
  /** permissionless sends `eip7702Auth` under viem's name for it. */
  authorization: orMissing(authorization),
  initCode: onlyInV06,
  paymasterAndData: onlyInV06,
});

function toViemForm<Fields extends z.output<typeof partialFields>>(fields: Fields) {
  const { eip7702Auth, authorization, initCode: _initCode, paymasterAndData: _paymasterAndData, ...rest } = fields;
  return { ...rest, authorization: eip7702Auth ?? authorization };
}

/** An operation for EntryPoint 0.7 or 0.8 that may still lack its limits and fees. */
export const partialUserOperation = partialFields.transform(toViemForm);

/** One that has the account's limits and its fees. */
export const finalUserOperation = partialFields
  .extend({
    callGasLimit: gasQuantity,
    verificationGasLimit: gasQuantity,
    preVerificationGas: gasQuantity,
    maxFeePerGas: gasQuantity,
    maxPriorityFeePerGas: gasQuantity,
  })
  .transform(toViemForm);

export type PartialUserOperation = z.output<typeof partialUserOperation>;
