import type { Address, Client, Hash, Hex, TypedDataDefinition } from "viem";
import type { HookData } from "../erc6900/segments.js";
import type { Signable } from "./signable.js";

/** A user operation, ready to be signed. */
export type OperationToSign = {
  hash: Hash;
  /** On EntryPoint 0.8, the typed data whose digest is `hash`. */
  typedData?: TypedDataDefinition | undefined;
};

/**
 * One way to prove authority over an account: the built-in owner or a validator. Nonce lanes, hashing, segments,
 * ERC-7739 and ERC-6492 are the account's business, so a signer holds only what its contract does differently.
 */
export type Signer = {
  /** The module that checks the signatures, or zero for the built-in owner. */
  address: Address;
  /** `module(20) ‖ entityId(4)`, which selects this validation. An ERC-7579 validator has entity 0. */
  nonceKey: bigint;
  /** Selects this validation in an ERC-1271 signature, unless it is installed as an ERC-6900 validation. */
  signaturePrefix: Hex;
  signOperation(operation: OperationToSign): Promise<Hex>;
  /** Signs a message that is already bound to the account. */
  sign(signable: Signable): Promise<Hex>;
  /** Wrong signatures that are as long as the real ones and take the same path on chain. They prompt nobody. */
  stubOperation(operation: OperationToSign): Promise<Hex>;
  stub(signable: Signable): Promise<Hex>;
  /** For a signer whose signatures depend on what its module stores. It is asked before each one. */
  forAccount?(context: SignerContext): Promise<Signer>;
  /** Data for the validation's own validation hooks. Estimates use it too. */
  getHookData?(request: HookDataRequest): HookData | Promise<HookData>;
};

export type SignerContext = {
  client: Client;
  account: Address;
  /** False while the deployment or a deferred install is still to come. */
  isInstalled: boolean;
};

export type HookDataRequest = { type: "operation"; hash: Hash; callData: Hex; isStub: boolean } | Signable;
