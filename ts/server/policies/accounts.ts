import { z } from "@hono/zod-openapi";
import { address } from "../api/fields.js";

// All that a policy knows about kinds of chain is how their names and accounts are spelt.

const evmChain = /^(0x[0-9a-f]{1,12}|\d{1,15})$/i;
const namedChain = /^[a-z]{1,16}:[a-z0-9-]{1,32}$/;
const base58Account = /^[1-9A-HJ-NP-Za-km-z]{32,44}$/;

/** An EVM chain's id in decimal, or a name such as `solana:devnet`. */
export const chain = z
  .union([z.string(), z.number()], "must be a chain id, such as 8453")
  .refine((id) => evmChain.test(String(id)) || namedChain.test(String(id)), "must be a chain id, such as 8453")
  .transform((id) => (evmChain.test(String(id)) ? String(Number(id)) : String(id)));

/** Hex has many spellings and base58 has one. */
export function canonical(text: string): string {
  return text.startsWith("0x") ? text.toLowerCase() : text;
}

export const account = z
  .string()
  .superRefine((text, context) => {
    const problem = base58Account.test(text) ? undefined : address.safeParse(text).error?.issues[0]?.message;
    if (problem) context.addIssue(problem);
  })
  .overwrite(canonical);

export function isSolana(chainName: string): boolean {
  return chainName.startsWith("solana:");
}

export function isAccountOn(chainName: string, text: string): boolean {
  return evmChain.test(chainName) === text.startsWith("0x");
}
