import { type Address, type Client, pad } from "viem";
import type { UserOperation } from "viem/account-abstraction";

export interface OperationToCheck {
  /** Connected to anvil. */
  client: Client;
  /** EntryPoint 0.7 or 0.8. */
  entryPoint: Address;
  /** Signed, and valid on the latest block. Its `authorization`, if any, is applied first. */
  userOperation: UserOperation<"0.7" | "0.8">;
}

/** As `factory`, it names no contract: it tells EntryPoint 0.8 that the sender is an EIP-7702 account. */
export const eip7702Marker = pad("0x7702", { dir: "right", size: 20 });

/** `factory` as the EntryPoint reads it. Clients may shorten the EIP-7702 marker to two bytes. */
export function getPaddedFactory({ factory }: OperationToCheck["userOperation"]): Address | undefined {
  return factory && pad(factory, { dir: "right", size: 20 });
}
