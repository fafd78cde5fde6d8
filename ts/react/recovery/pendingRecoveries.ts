import type { Address, Client } from "viem";
import { getContractEvents } from "viem/actions";
import { socialRecoveryModuleAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../../sdk/account/calls.js";
import { decodeRecoveryData } from "../../sdk/recovery/decodeRecoveryData.js";
import type { EmailRelayerClient } from "../../sdk/recovery/email/relayer.js";
import { toCancelEmailRecoveryCall } from "../../sdk/recovery/email/settings.js";
import { getEmailRecovery, listEmailRequests } from "../../sdk/recovery/email/state.js";
import { fromNewOwnerStruct, type RecoveryOwner } from "../../sdk/recovery/newOwner.js";
import { toCancelSocialRecoveryCall } from "../../sdk/recovery/social/settings.js";
import { getSocialRecovery, getSocialRecoveryApprovers } from "../../sdk/recovery/social/state.js";
import type { GuardianKind } from "./guardians.js";
import { formatRecoveryOwner } from "./newKey.js";

export type PendingRecovery = {
  id: string;
  kind: GuardianKind;
  newOwner: RecoveryOwner;
  approvals: number;
  threshold: number;
  /** From when anyone can complete it, by the chain's clock. Undefined until the delay has begun. */
  readyAt: number | undefined;
};

export type PendingRecoveries = {
  /** Those with an approval on chain, the most urgent first. */
  recoveries: PendingRecovery[];
  /** False if the node refused a search of its logs, so that a request may be missing. */
  isComplete: boolean;
};

type Sources = { account: Address; relayer: EmailRelayerClient };

const none: PendingRecoveries = { recoveries: [], isComplete: true };

export async function readPendingRecoveries(client: Client, sources: Sources): Promise<PendingRecoveries> {
  const found = await Promise.all([readEmailRecoveries(client, sources), readWalletRecoveries(client, sources)]);
  const urgency = ({ readyAt = Number.MAX_SAFE_INTEGER }: PendingRecovery) => readyAt;
  return {
    recoveries: found.flatMap(({ recoveries }) => recoveries).sort((a, b) => urgency(a) - urgency(b)),
    isComplete: found.every(({ isComplete }) => isComplete),
  };
}

/** Cancels in every module that has guardians, which also voids approvals that are not on chain yet. */
export async function getCancelRecoveryCalls(client: Client, account: Address): Promise<ContractCall[]> {
  const [email, wallet] = await Promise.all([
    getEmailRecovery(client, { account }),
    getSocialRecovery(client, { account }),
  ]);
  return [
    ...(email ? [toCancelEmailRecoveryCall()] : []),
    ...(wallet.guardians.length > 0 ? [toCancelSocialRecoveryCall()] : []),
  ];
}

async function readEmailRecoveries(client: Client, { account, relayer }: Sources): Promise<PendingRecoveries> {
  const state = await getEmailRecovery(client, { account });
  if (!state) return none;
  // Hosted nodes limit the range of a log search. The relayer then knows at least the requests made through it.
  const logged = await listEmailRequests(client, { account }).catch(() => undefined);
  const requests = logged ?? (await relayer.listRequests({ account }).catch(() => []));
  const recoveries = requests
    .filter(({ status, weight }) => weight > 0 && ["voting", "waiting", "ready"].includes(status))
    .map(
      ({ recoveryHash, recoveryData, weight, readyAt }): PendingRecovery => ({
        ...{ id: recoveryHash, kind: "email", approvals: weight, threshold: state.threshold, readyAt },
        newOwner: decodeRecoveryData("universal", recoveryData).newOwner,
      }),
    );
  return { recoveries, isComplete: logged !== undefined };
}

async function readWalletRecoveries(client: Client, { account }: Sources): Promise<PendingRecoveries> {
  const { guardians, threshold, pending } = await getSocialRecovery(client, { account });
  if (guardians.length === 0) return none;
  const proposed = await listProposedOwners(client, account).catch(() => undefined);
  const collecting = await Promise.all(
    (proposed ?? []).map(async ([id, newOwner]): Promise<PendingRecovery> => {
      const approvers = await getSocialRecoveryApprovers(client, { account, newOwner });
      return { id, kind: "wallet", newOwner, approvals: approvers.length, threshold, readyAt: undefined };
    }),
  );
  const recoveries = collecting.filter(({ approvals }) => approvals > 0);
  if (pending) {
    const { newOwner, approvals, executeAfter } = pending;
    recoveries.push({ id: "started", kind: "wallet", newOwner, approvals, threshold, readyAt: executeAfter });
  }
  return { recoveries, isComplete: proposed !== undefined };
}

/** Every owner that a guardian has ever approved, once. */
async function listProposedOwners(client: Client, wallet: Address): Promise<[id: string, RecoveryOwner][]> {
  const logs = await getContractEvents(client, {
    ...{ address: addresses.socialRecovery, abi, eventName: "RecoveryConfirmed" },
    args: { wallet },
    fromBlock: 0n,
    strict: true,
  });
  const owners = logs.map(({ args: { newOwner } }): [string, RecoveryOwner] => {
    const owner = fromNewOwnerStruct(newOwner);
    return [`${formatRecoveryOwner(owner)} ${newOwner.passkey.requiresUserVerification}`, owner];
  });
  return [...new Map(owners)];
}
