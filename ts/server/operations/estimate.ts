import { RpcRequestError, type StateOverride } from "viem";
import type { EstimateUserOperationGasParameters, UserOperation } from "viem/account-abstraction";
import { z } from "zod";
import { getContracts, type MortiseEntryPointVersion } from "../../sdk/account/contracts.js";
import { listCauses } from "../../sdk/errors/causes.js";
import type { ServedChain } from "../chains/connectChain.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { gasQuantity } from "./userOperation.js";

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

export interface GasLimits {
  callGasLimit: bigint;
  verificationGasLimit: bigint;
  preVerificationGas: bigint;
  /** These two only with a paymaster. */
  paymasterVerificationGasLimit?: bigint;
  paymasterPostOpGasLimit?: bigint;
}

/** Its `signature` and `paymasterData` are stubs. */
export type OperationToEstimate = Partial<UserOperation<"0.8">> &
  Pick<UserOperation<"0.8">, "sender" | "nonce" | "callData" | "signature">;

const pimlicoPrices = z
  .object({ fast: z.object({ maxFeePerGas: gasQuantity, maxPriorityFeePerGas: gasQuantity }) })
  .transform(({ fast }) => fast);

/** ERC-7769 has no method for prices, so bundlers have their own. */
const priceSources: ((chain: ServedChain) => Promise<Fees | undefined>)[] = [
  (chain) => askBundler(chain, "pimlico_getUserOperationGasPrice", pimlicoPrices),
  async (chain) => {
    const [tip, { baseFeePerGas }] = await Promise.all([
      askBundler(chain, "rundler_maxPriorityFeePerGas", gasQuantity),
      chain.client.getBlock(),
    ]);
    return tip === undefined ? undefined : { maxFeePerGas: (baseFeePerGas ?? 0n) + tip, maxPriorityFeePerGas: tip };
  },
];

/** A refusal may have been a passing one, so the sources that gave it are asked again after a while. */
const skipForMs = 60_000;
const skipped = new WeakMap<ServedChain, { count: number; until: number }>();

/** Fees that the bundler takes. The ceiling is half as high again, since the base fee may rise while the user signs. */
export async function getFees(chain: ServedChain): Promise<Fees> {
  const { maxFeePerGas, maxPriorityFeePerGas } = await getPresentFees(chain);
  return { maxFeePerGas: (maxFeePerGas * 3n) / 2n, maxPriorityFeePerGas };
}

async function getPresentFees(chain: ServedChain): Promise<Fees> {
  const known = skipped.get(chain);
  let count = known && known.until > Date.now() ? known.count : 0;
  for (const source of priceSources.slice(count)) {
    const fees = await source(chain);
    if (fees) return fees;
    skipped.set(chain, { count: ++count, until: Date.now() + skipForMs });
  }
  return chain.client.estimateFeesPerGas();
}

/** Undefined if the bundler refuses the method. They do not agree on a code for that. */
async function askBundler<T>(chain: ServedChain, method: string, shape: z.ZodType<T>): Promise<T | undefined> {
  let answer: unknown;
  try {
    answer = await chain.bundler.request<{ Method: string; Parameters: []; ReturnType: unknown }>({
      method,
      params: [],
    });
  } catch (error) {
    if (listCauses(error).some((cause) => cause instanceof RpcRequestError)) return undefined;
    throw error;
  }
  const parsed = shape.safeParse(answer);
  if (parsed.success) return parsed.data;
  throw new UnavailableError(`The bundler of chain ${chain.id}`, `Its answer to ${method} makes no sense.`);
}

/** An estimate may find the paymaster's storage warmed by operations that wait. Unused validation gas is free. */
const coldStorageMargin = 20_000n;

/** One request to the bundler. A `paymasterPostOpGasLimit` is kept, because bundlers estimate it too low. */
export async function estimateGas(
  chain: ServedChain,
  entryPointVersion: MortiseEntryPointVersion,
  userOperation: OperationToEstimate,
  stateOverride?: StateOverride,
): Promise<GasLimits> {
  const { paymaster, paymasterPostOpGasLimit } = userOperation;
  const estimate = await chain.bundler.estimateUserOperationGas({
    ...userOperation,
    callGasLimit: 0n,
    verificationGasLimit: 0n,
    preVerificationGas: 0n,
    ...(paymaster && { paymasterVerificationGasLimit: 0n, paymasterPostOpGasLimit: paymasterPostOpGasLimit ?? 0n }),
    entryPointAddress: getContracts(entryPointVersion).entryPoint.address,
    stateOverride,
  } as EstimateUserOperationGasParameters<undefined, undefined>);

  const { callGasLimit, verificationGasLimit, preVerificationGas } = estimate;
  const limits = { callGasLimit, verificationGasLimit, preVerificationGas };
  if (!paymaster) return limits;
  return {
    ...limits,
    // A bundler that gives one figure for validation has counted the paymaster's in it.
    paymasterVerificationGasLimit: (estimate.paymasterVerificationGasLimit || verificationGasLimit) + coldStorageMargin,
    paymasterPostOpGasLimit: paymasterPostOpGasLimit ?? estimate.paymasterPostOpGasLimit ?? 0n,
  };
}
