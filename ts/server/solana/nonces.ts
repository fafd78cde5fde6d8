import { type Address, getBase58Decoder, type Instruction } from "@solana/kit";
import { programs, readSystemCall } from "./programs.js";
import type { Account } from "./SolanaNode.js";
import { accountsOf } from "./transactions.js";

const nonceAccountBytes = 80;
/** After a version, a state and the authority. */
const nonceOffset = 40;

/** The runtime's own test of a durable transaction, which is wider than that of @solana/kit. */
export function findNonceAccount([first]: readonly Instruction[]): Address | undefined {
  const advances = first?.programAddress === programs.system && readSystemCall(first.data)?.type === "advanceNonce";
  return advances ? accountsOf(first)[0] : undefined;
}

export function readNonce(account: Account | null | undefined): string | undefined {
  if (account?.owner !== programs.system || account.data.length !== nonceAccountBytes) return undefined;
  return getBase58Decoder().decode(account.data.subarray(nonceOffset, nonceOffset + 32));
}
