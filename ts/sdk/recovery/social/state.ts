import type { Address, Client } from "viem";
import { getBlockNumber, readContract } from "viem/actions";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertDeployed, assertNonZeroAddress } from "../../errors/assertions.js";
import { fromNewOwnerStruct, type RecoveryOwner, toNewOwnerStruct } from "../newOwner.js";
import { getModule, type ModuleOption } from "./module.js";

export type SocialRecoveryState = {
  guardians: readonly Address[];
  threshold: number;
  /** In seconds. */
  gracePeriod: number;
  /** Approvals count only while this stays the same. */
  nonce: bigint;
  /** The request in its grace period. Anyone can finalize it from `executeAfter`, in Unix seconds. */
  pending: { newOwner: RecoveryOwner; approvals: number; executeAfter: number } | undefined;
};

/** Reads an account's guardians and its pending request, all from one block. */
export async function getSocialRecovery(
  client: Client,
  parameters: ModuleOption & { account: Address },
): Promise<SocialRecoveryState> {
  const address = await findModule(client, parameters);
  const blockNumber = await getBlockNumber(client, { cacheTime: 0 });
  const question = { address, abi, args: [parameters.account], blockNumber } as const;
  const [guardians, threshold, gracePeriod, nonce, [newOwner, approvals, executeAfter]] = await Promise.all([
    readContract(client, { ...question, functionName: "getGuardians" }),
    readContract(client, { ...question, functionName: "threshold" }),
    readContract(client, { ...question, functionName: "gracePeriod" }),
    readContract(client, { ...question, functionName: "nonce" }),
    readContract(client, { ...question, functionName: "getPendingRecovery" }),
  ]);
  const pending =
    executeAfter === 0n
      ? undefined
      : { newOwner: fromNewOwnerStruct(newOwner), approvals: Number(approvals), executeAfter: Number(executeAfter) };
  return { guardians, threshold: Number(threshold), gracePeriod: Number(gracePeriod), nonce, pending };
}

/** The guardians whose approval of this new owner is on chain and still counts. */
export async function getSocialRecoveryApprovers(
  client: Client,
  parameters: ModuleOption & { account: Address; newOwner: RecoveryOwner },
): Promise<readonly Address[]> {
  const { account, newOwner } = parameters;
  const address = await findModule(client, parameters);
  const args = [account, toNewOwnerStruct(newOwner, account)] as const;
  return readContract(client, { address, abi, functionName: "getApprovers", args });
}

async function findModule(client: Client, parameters: ModuleOption & { account: Address }): Promise<Address> {
  assertNonZeroAddress("account", parameters.account);
  const module = getModule(parameters);
  await assertDeployed(client, "SocialRecoveryModule", module);
  return module;
}
