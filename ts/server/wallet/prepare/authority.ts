import { type Address, concat, type Hex } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { readNonce } from "../../../sdk/account/nonce.js";
import { type Call, encodeCalls } from "../../../sdk/index.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import { requireOwner, type WalletAccount } from "../accounts/resolveAccount.js";
import type { Frame } from "../sign/signatures.js";

export interface Intent {
  calls: readonly Call[];
  /** From `nonceOverride`. */
  lane: bigint;
  dataSuffix: Hex;
}

/** The parts of an operation that depend on who signs it. */
export interface Authority {
  signer: Address;
  nonce: bigint;
  callData: Hex;
  frame: Frame;
  /** The owner of an account on EntryPoint 0.8 signs typed data. Everyone else signs the hash as a message. */
  signsTypedData: boolean;
  /** Throws if the signer may not spend this much on gas. */
  assertAffordable?(operation: Partial<UserOperation>): void;
}

export function assertLane(lane: bigint, bits: number): void {
  if (lane >> BigInt(bits) === 0n) return;
  const message = `nonceOverride.nonceKey must be below 2^${bits}, since the rest of the key selects who signs.`;
  throw new RpcError(rpcCodes.invalidParams, message);
}

export async function asOwner(account: WalletAccount, { calls, lane, dataSuffix }: Intent): Promise<Authority> {
  assertLane(lane, 32);
  const { chain, address, contracts } = account;
  return {
    signer: requireOwner(account),
    callData: concat([encodeCalls(calls), dataSuffix]),
    nonce: await readNonce(chain.client, contracts.entryPoint.address, address, lane),
    frame: { prefix: "0x", suffix: "0x" },
    signsTypedData: contracts.entryPoint.version === "0.8",
  };
}
