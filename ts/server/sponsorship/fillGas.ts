import type { StateOverride } from "viem";
import { getEcdsaStub } from "../../sdk/signers/ecdsa.js";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import { estimateGas, type Fees, getFees } from "../operations/estimate.js";
import type { PartialUserOperation } from "../operations/userOperation.js";
import type { Overrides } from "./params.js";
import type { SponsorshipRequest } from "./request.js";
import type { Sponsor } from "./Sponsor.js";

export type FilledGas = Record<keyof Overrides, bigint>;

export interface FillOptions {
  overrides?: Overrides | undefined;
  /** The state that the estimate assumes. */
  stateOverrideSet?: StateOverride | undefined;
}

/** Fees and limits for an operation with our paymaster. An override replaces the estimate, or multiplies it. */
export async function fillGas(
  sponsor: Pick<Sponsor, "getStub">,
  request: SponsorshipRequest,
  operation: PartialUserOperation,
  { overrides = {}, stateOverrideSet }: FillOptions = {},
): Promise<FilledGas> {
  const [stub, fees] = await Promise.all([
    sponsor.getStub(request, operation),
    fillFees(request, operation, overrides),
  ]);
  const signature = operation.signature && operation.signature !== "0x" ? operation.signature : getEcdsaStub();
  const estimate = once(() =>
    estimateGas(
      request.chain,
      request.entryPointVersion,
      { ...operation, ...fees, ...stub, signature },
      stateOverrideSet,
    ),
  );
  const limit = (name: Exclude<keyof Overrides, keyof Fees>) =>
    apply(overrides[name], async () => (await estimate())[name] ?? 0n);
  return {
    ...fees,
    callGasLimit: await limit("callGasLimit"),
    verificationGasLimit: await limit("verificationGasLimit"),
    preVerificationGas: await limit("preVerificationGas"),
    paymasterVerificationGasLimit: await limit("paymasterVerificationGasLimit"),
    paymasterPostOpGasLimit: await apply(overrides.paymasterPostOpGasLimit, async () => stub.paymasterPostOpGasLimit),
  };
}

/** The operation's own fees stand, unless they are zero for want of better. */
async function fillFees({ chain }: SponsorshipRequest, operation: PartialUserOperation, overrides: Overrides) {
  const { maxFeePerGas, maxPriorityFeePerGas } = operation;
  const fees = once(async () =>
    maxFeePerGas && maxPriorityFeePerGas !== undefined ? { maxFeePerGas, maxPriorityFeePerGas } : getFees(chain),
  );
  const fee = (name: keyof Fees) => apply(overrides[name], async () => (await fees())[name]);
  const tip = await fee("maxPriorityFeePerGas");
  // The ceiling includes the tip, so it rises with it unless the caller has set it.
  const rise = overrides.maxFeePerGas === undefined ? tip - (await fees()).maxPriorityFeePerGas : 0n;
  const ceiling = (await fee("maxFeePerGas")) + (rise > 0n ? rise : 0n);
  if (ceiling >= tip) return { maxFeePerGas: ceiling, maxPriorityFeePerGas: tip };
  throw new RpcError(rpcCodes.invalidParams, `maxFeePerGas is ${ceiling}, which is below the priority fee of ${tip}.`);
}

async function apply(override: Overrides[keyof Overrides], estimate: () => Promise<bigint>): Promise<bigint> {
  if (typeof override === "bigint") return override;
  return ((await estimate()) * BigInt(Math.round((override?.multiplier ?? 1) * 10_000))) / 10_000n;
}

/** Asks upstream only if something is not overridden, and then only once. */
function once<T>(ask: () => Promise<T>): () => Promise<T> {
  let answer: Promise<T> | undefined;
  return () => (answer ??= ask());
}
