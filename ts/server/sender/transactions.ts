import { type Address, type Hex, keccak256, type PrivateKeyAccount } from "viem";
import type { ServedChain } from "../chains/connectChain.js";
import type { Fees } from "./fees.js";

export interface Call {
  to: Address;
  data: Hex;
}

/** A transaction that lacks only its nonce. */
export interface Draft extends Call, Fees {
  gas: bigint;
  isNoOp: boolean;
}

export const worstCost = ({ gas, maxFeePerGas }: Pick<Draft, "gas" | "maxFeePerGas">) => gas * maxFeePerGas;

/** Throws viem's error if the call would fail. Otherwise gives a gas limit with room for the state to change. */
export async function simulate(chain: ServedChain, from: Address, { to, data }: Call): Promise<bigint> {
  // Some nodes default to the pending block, where the call would run after its own earlier attempt.
  const estimate = await chain.client.estimateGas({ account: from, to, data, blockTag: "latest", prepare: false });
  // The fixed part covers a write that was free in the simulation, such as a time that had not moved on.
  return estimate + estimate / 4n + 25_000n;
}

/** An empty transaction to ourselves. Its gas is not 21,000 on every chain. */
export async function draftNoOp(chain: ServedChain, from: Address, fees: Fees): Promise<Draft> {
  const call = { to: from, data: "0x" } as const;
  const estimate = await chain.client.estimateGas({ account: from, ...call, prepare: false });
  return { ...call, ...fees, gas: estimate + estimate / 4n, isNoOp: true };
}

/** Waits for nothing outside this process, so it may run inside a database transaction. */
export async function signAttempt(account: PrivateKeyAccount, chainId: number, nonce: number, draft: Draft) {
  const { to, data, isNoOp, ...limits } = draft;
  const serialized = await account.signTransaction({ type: "eip1559", chainId, nonce, to, data, ...limits });
  return { hash: keccak256(serialized), serialized, isNoOp, ...limits, createdAt: new Date() };
}

/** Undefined where viem would throw because the node has no such block, transaction or receipt. */
export function ifFound<T>(lookup: Promise<T>): Promise<T | undefined> {
  return lookup.catch((error) => {
    if (/^(Block|Transaction|TransactionReceipt)NotFoundError$/.test(error?.name)) return undefined;
    throw error;
  });
}
