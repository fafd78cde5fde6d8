import { type Address, type Client, encodeFunctionData, type TypedDataDefinition } from "viem";
import { getChainId } from "viem/actions";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertNonZeroAddress } from "../../errors/assertions.js";
import type { Owner } from "../../signers/key.js";
import { assertCanOwn, fromNewOwnerStruct, isForPasskey, type RecoveryOwner, toNewOwnerStruct } from "../newOwner.js";
import { toError } from "./errors.js";
import { getModule, type ModuleOption, type SocialRecoveryCall } from "./module.js";
import { type GuardianSignature, signAsGuardian, sortSignatures } from "./signatures.js";
import { getSocialRecovery } from "./state.js";

/** What guardians approve. It lapses when the account's recovery nonce moves. */
export type SocialRecoveryRequest = {
  module: Address;
  chainId: number;
  account: Address;
  newOwner: RecoveryOwner;
  nonce: bigint;
};

const ExecuteRecovery = [
  { name: "wallet", type: "address" },
  { name: "newOwners", type: "address[]" },
  { name: "newThreshold", type: "uint256" },
  { name: "nonce", type: "uint256" },
] as const;

const ExecutePasskeyRecovery = [
  { name: "wallet", type: "address" },
  { name: "x", type: "bytes32" },
  { name: "y", type: "bytes32" },
  { name: "requiresUserVerification", type: "bool" },
  { name: "nonce", type: "uint256" },
] as const;

/**
 * Makes a request at the account's current recovery nonce.
 *
 * @example
 * const request = await prepareSocialRecovery(client, { account, newOwner });
 * const signatures = [await signSocialRecovery({ request, guardian: alice })];
 * await relayer.sendTransaction(toSubmitSocialRecoveryCall({ request, signatures, execute: true }));
 */
export async function prepareSocialRecovery(
  client: Client,
  parameters: ModuleOption & { account: Address; newOwner: RecoveryOwner },
): Promise<SocialRecoveryRequest> {
  const { account } = parameters;
  assertNonZeroAddress("account", account);
  const newOwner = fromNewOwnerStruct(toNewOwnerStruct(parameters.newOwner, account));
  const [{ nonce, guardians }, chainId] = await Promise.all([
    getSocialRecovery(client, parameters),
    getChainId(client),
  ]);
  if (guardians.length === 0) throw toError("NoGuardians", [account]);
  await assertCanOwn(client, newOwner, account);
  return { module: getModule(parameters), chainId, account, newOwner, nonce };
}

export function getSocialRecoveryTypedData(request: SocialRecoveryRequest): TypedDataDefinition {
  const { module, chainId, account: wallet, nonce } = request;
  const domain = { name: "Social Recovery Module", version: "0.0.1", chainId, verifyingContract: module };
  const newOwner = toNewOwnerStruct(request.newOwner, wallet);
  if (isForPasskey(newOwner)) {
    const message = { wallet, ...newOwner.passkey, nonce };
    return { domain, types: { ExecutePasskeyRecovery }, primaryType: "ExecutePasskeyRecovery", message };
  }
  const message = { wallet, newOwners: newOwner.owners, newThreshold: newOwner.threshold, nonce };
  return { domain, types: { ExecuteRecovery }, primaryType: "ExecuteRecovery", message };
}

/** A guardian that is a smart account must be deployed. */
export async function signSocialRecovery(parameters: {
  request: SocialRecoveryRequest;
  guardian: Owner;
}): Promise<GuardianSignature> {
  return signAsGuardian(parameters.guardian, getSocialRecoveryTypedData(parameters.request));
}

type ConfirmParameters = {
  request: SocialRecoveryRequest;
  /** Also starts the grace period, and reverts if the threshold is not met. Defaults to false. */
  execute?: boolean | undefined;
};

/** For `guardian` to send. It approves at whatever recovery nonce the account has by then. */
export function toConfirmSocialRecoveryCall(parameters: ConfirmParameters & { guardian: Address }): SocialRecoveryCall {
  assertNonZeroAddress("guardian", parameters.guardian);
  return toSubmitSocialRecoveryCall({ ...parameters, signatures: [{ signer: parameters.guardian, signature: "0x" }] });
}

/** For anyone to send: records collected signatures, which may be given in any order. */
export function toSubmitSocialRecoveryCall(
  parameters: ConfirmParameters & { signatures: readonly GuardianSignature[] },
): SocialRecoveryCall {
  const { request, execute = false } = parameters;
  const { module, account } = request;
  const newOwner = toNewOwnerStruct(request.newOwner, account);
  const { owners, threshold, passkey } = newOwner;
  const approval = [sortSignatures(parameters.signatures), execute] as const;
  const data = isForPasskey(newOwner)
    ? encodeFunctionData({ abi, functionName: "multiConfirmPasskeyRecovery", args: [account, passkey, ...approval] })
    : encodeFunctionData({
        abi,
        functionName: "multiConfirmRecovery",
        args: [account, owners, threshold, ...approval],
      });
  return { to: module, data };
}

/** For anyone to send once the threshold is met: starts the grace period. */
export function toExecuteSocialRecoveryCall({ request }: { request: SocialRecoveryRequest }): SocialRecoveryCall {
  const { module, account } = request;
  const newOwner = toNewOwnerStruct(request.newOwner, account);
  const data = isForPasskey(newOwner)
    ? encodeFunctionData({ abi, functionName: "executePasskeyRecovery", args: [account, newOwner.passkey] })
    : encodeFunctionData({
        abi,
        functionName: "executeRecovery",
        args: [account, newOwner.owners, newOwner.threshold],
      });
  return { to: module, data };
}

/** For anyone to send after the grace period: changes the owner. */
export function toFinalizeSocialRecoveryCall(parameters: ModuleOption & { account: Address }): SocialRecoveryCall {
  assertNonZeroAddress("account", parameters.account);
  const data = encodeFunctionData({ abi, functionName: "finalizeRecovery", args: [parameters.account] });
  return { to: getModule(parameters), data };
}
