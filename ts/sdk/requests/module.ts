import type { Address } from "viem";
import { requestModuleAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";

export const requestModule = { address: addresses.requestModule, abi: requestModuleAbi } as const;

/** Names a request. A `PaymentRequest` will do. */
export type PaymentRequestReference = { payer: Address; id: bigint };

export function toReferenceArgs({ payer, id }: PaymentRequestReference): readonly [Address, bigint] {
  assertNonZeroAddress("payer", payer);
  assertUint("id", id, 256);
  return [payer, id];
}
