import { concat, type Hex, hexToBigInt } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { readNonce } from "../../../sdk/account/nonce.js";
import { type Call, encodeCalls, type Passkey, type Signable } from "../../../sdk/index.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import { findRoot } from "../accounts/findRoot.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import type { Frame } from "../sign/signatures.js";
import type { SignerId } from "../sign/signers.js";

export interface Intent {
  calls: readonly Call[];
  /** From `nonceOverride`. */
  lane: bigint;
  dataSuffix: Hex;
}

/** The parts of an operation that depend on who signs it. */
export interface Authority {
  signer: SignerId;
  nonce: bigint;
  callData: Hex;
  frame: Frame;
  /** A passkey signs the bare hash, an owner on EntryPoint 0.8 typed data, and everyone else the hash as a message. */
  signs: Signable["type"];
  /** Throws if the signer may not spend this much on gas. */
  assertAffordable?(operation: Partial<UserOperation>): void;
}

export function assertLane(lane: bigint, bits: number): void {
  if (lane >> BigInt(bits) === 0n) return;
  const message = `nonceOverride.nonceKey must be below 2^${bits}, since the rest of the key selects who signs.`;
  throw new RpcError(rpcCodes.invalidParams, message);
}

export async function asRoot(
  account: WalletAccount,
  passkey: Passkey | undefined,
  { calls, lane, dataSuffix }: Intent,
): Promise<Authority> {
  assertLane(lane, 32);
  const { chain, address, contracts } = account;
  const { signer, validator, keyPrefix } = await findRoot(account, passkey);
  const ownerSigns = contracts.entryPoint.version === "0.8" ? "typedData" : "message";
  return {
    signer,
    callData: concat([encodeCalls(calls), dataSuffix]),
    nonce: await readNonce(chain.client, contracts.entryPoint.address, address, (hexToBigInt(validator) << 32n) | lane),
    frame: { prefix: keyPrefix, suffix: "0x" },
    signs: passkey ? "hash" : ownerSigns,
  };
}
