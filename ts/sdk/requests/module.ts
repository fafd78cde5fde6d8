import type { Address, Hex } from "viem";
import { requestModuleAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

type Role = "executor" | "validator";

export const requestModule = { address: addresses.requestModule, abi: requestModuleAbi } as const;

/**
 * The module to install, as `encodeInstallModule` and other vendors' clients take it. Every payer needs the executor.
 * The validator adds collecting by user operation.
 */
export function toRequestModule({ type = "executor" }: { type?: Role | undefined } = {}): {
  type: Role;
  address: Address;
  initData: Hex;
} {
  if (type !== "executor" && type !== "validator") {
    throw new InvalidArgumentError("type", `must be "executor" or "validator", but is ${String(type)}.`);
  }
  return { type, address: requestModule.address, initData: "0x" };
}

/** Names a request. A `PaymentRequest` will do. */
export type PaymentRequestReference = { payer: Address; id: bigint };

export function toReferenceArgs({ payer, id }: PaymentRequestReference): readonly [Address, bigint] {
  assertNonZeroAddress("payer", payer);
  assertUint("id", id, 256);
  return [payer, id];
}
