import { type Hash, keccak256, stringToBytes } from "viem";

/** A mailbox as the DKIM verifier names it. */
export function hashSender(email: string): Hash {
  return keccak256(stringToBytes(email.toLowerCase()));
}
