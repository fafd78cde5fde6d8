import type { Address, Hex, StateOverride } from "viem";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Capabilities } from "./request.js";

type GasOverrides = Capabilities["gasParamsOverride"];
type GasField = Exclude<keyof NonNullable<GasOverrides>, "optional">;

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

const multiplierScale = 1_000_000n;

const divideUp = (amount: bigint, divisor: bigint) => (amount + divisor - 1n) / divisor;

function override(value: bigint, by: NonNullable<GasOverrides>[GasField]): bigint {
  if (typeof by !== "object") return by ?? value;
  return divideUp(value * BigInt(Math.round(by.multiplier * Number(multiplierScale))), multiplierScale);
}

/** The market's fees as overridden, and no lower than a bundler takes in place of `replaced`. */
export function chooseFees(market: Fees, overrides: GasOverrides, replaced: Fees | undefined, percent: number): Fees {
  function choose(name: keyof Fees): bigint {
    const fee = override(market[name], overrides?.[name]);
    const least = replaced ? divideUp(replaced[name] * BigInt(100 + percent), 100n) : 0n;
    if (fee >= least) return fee;
    if (typeof overrides?.[name] !== "bigint") return least;
    const message = `gasParamsOverride.${name} is ${fee}, but replacing the pending operation takes ${least}.`;
    throw new RpcError(rpcCodes.refused, message, { code: "REPLACEMENT_UNDERPRICED" });
  }
  const maxFeePerGas = choose("maxFeePerGas");
  const maxPriorityFeePerGas = choose("maxPriorityFeePerGas");
  if (maxPriorityFeePerGas <= maxFeePerGas) return { maxFeePerGas, maxPriorityFeePerGas };
  if (overrides?.maxFeePerGas === undefined) return { maxFeePerGas: maxPriorityFeePerGas, maxPriorityFeePerGas };
  throw new RpcError(
    rpcCodes.invalidParams,
    `gasParamsOverride.maxFeePerGas is ${maxFeePerGas}, which is below the priority fee of ${maxPriorityFeePerGas}.`,
  );
}

interface GasLimits {
  preVerificationGas: bigint;
  verificationGasLimit: bigint;
  callGasLimit: bigint;
  paymasterVerificationGasLimit?: bigint | undefined;
  paymasterPostOpGasLimit?: bigint | undefined;
}

export function chooseLimits(estimate: GasLimits, overrides: GasOverrides, hasPaymaster: boolean): GasLimits {
  const choose = (name: keyof GasLimits) => override(estimate[name] ?? 0n, overrides?.[name]);
  return {
    preVerificationGas: choose("preVerificationGas"),
    verificationGasLimit: choose("verificationGasLimit"),
    callGasLimit: choose("callGasLimit"),
    ...(hasPaymaster && {
      paymasterVerificationGasLimit: choose("paymasterVerificationGasLimit"),
      paymasterPostOpGasLimit: choose("paymasterPostOpGasLimit"),
    }),
  };
}

/** The caller's overrides in viem's form, on top of the one that stands in for an account's deployment. */
export function toStateOverride(asked: Capabilities["stateOverride"] = {}, ours?: StateOverride[number]) {
  const toSlots = (slots: Record<Hex, Hex>) =>
    Object.entries(slots).map(([slot, value]) => ({ slot: slot as Hex, value }));
  const accounts: Record<string, (typeof asked)[Address]> = { ...(ours && { [ours.address]: {} }), ...asked };
  const overrides = Object.entries(accounts).map(([address, { balance, nonce, code, state, stateDiff }]) => {
    if (state && stateDiff) {
      throw new RpcError(rpcCodes.invalidParams, `stateOverride.${address}: give either state or stateDiff.`);
    }
    const base = address === ours?.address ? ours : undefined;
    const slots = [...(base?.stateDiff ?? []), ...toSlots(state ?? stateDiff ?? {})];
    return {
      address: address as Address,
      balance,
      nonce: nonce === undefined ? undefined : Number(nonce),
      code: code ?? base?.code,
      ...(state ? { state: slots } : slots.length > 0 && { stateDiff: slots }),
    };
  });
  return overrides.length > 0 ? (overrides as StateOverride) : undefined;
}
