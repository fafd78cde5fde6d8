import type { Address, Hash, Hex, TypedDataDefinition } from "viem";
import type { Signable } from "./signable.js";

/** A user operation, ready to be signed. */
export type OperationToSign = {
  hash: Hash;
  /** On EntryPoint 0.8, the typed data whose digest is `hash`. */
  typedData?: TypedDataDefinition | undefined;
};

/**
 * One way to prove authority over an account: the built-in owner or a validator. Nonce lanes, hashing, ERC-7739 and
 * ERC-6492 are the account's business, so a signer holds only what its contract does differently.
 */
export type Signer = {
  /** The module that checks the signatures, or zero for the built-in owner. */
  address: Address;
  /** Selects this validation, on lane 0. */
  nonceKey: bigint;
  /** Selects this validation in an ERC-1271 signature. */
  signaturePrefix: Hex;
  signOperation(operation: OperationToSign): Promise<Hex>;
  /** Signs a message that is already bound to the account. */
  sign(signable: Signable): Promise<Hex>;
  /** Wrong signatures that are as long as the real ones and take the same path on chain. They prompt nobody. */
  stubOperation(operation: OperationToSign): Promise<Hex>;
  stub(signable: Signable): Promise<Hex>;
};
