import { z } from "@hono/zod-openapi";
import { type Address, getAddress, type Hex, isAddress } from "viem";

/** In one case throughout, or with a correct checksum. */
export const address = z
  .string()
  .refine((text) => isAddress(text, { strict: false }), { error: "must be an address of 20 bytes", abort: true })
  .refine((text) => !/[a-f]/.test(text) || isAddress(text), "has a wrong checksum")
  .transform((text): Address => getAddress(text));

export const bytes = z
  .string()
  .refine((text) => /^0x[0-9a-fA-F]*$/.test(text) && text.length % 2 === 0, "must be whole bytes in hex, after 0x")
  .transform((text) => text.toLowerCase() as Hex);

export const bytes32 = bytes.refine((text) => text.length === 66, "must be 32 bytes");

/** A hex quantity of at most this many bits. */
export function quantity(bits = 256) {
  return z
    .string()
    .regex(/^0x[0-9a-fA-F]{1,64}$/, "must be a number in hex, after 0x")
    .transform((text) => BigInt(text))
    .refine((value) => value >> BigInt(bits) === 0n, `must fit ${bits} bits`);
}

/** Clients write it in hex, in decimal or as a JSON number. */
export const chainId = z
  .union([z.number(), z.string()], "must be a chain id")
  .refine((id) => /^(0x[0-9a-fA-F]{1,12}|\d{1,15})$/.test(String(id)), "must be a chain id, such as 0x1")
  .transform(Number);

export const uuid = z.uuid("must be a UUID").toLowerCase();
