import type { Hex } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import { isBytes } from "../../hex.js";
import { isMailAddress } from "../mail/mailbox.js";

// Addresses and codes are private, so no error repeats them.

export function assertMailAddress(argument: string, email: unknown): asserts email is string {
  if (typeof email === "string" && isMailAddress(email)) return;
  throw new InvalidArgumentError(argument, "must be a bare ASCII address such as ann@example.com, with no name.");
}

export function assertCode(code: Hex): void {
  if (isBytes(code, 32) && BigInt(code) !== 0n) return;
  throw new InvalidArgumentError("code", "must be 32 bytes in 0x-prefixed hex, and not zero.");
}
