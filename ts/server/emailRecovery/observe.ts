import type { Hash } from "viem";
import { emailRecoveryModuleAbi as abi } from "../../bindings/abis.js";
import {
  type EmailRecoveryState,
  getEmailRecovery,
  getEmailRequestState,
  type RelayedEmailRequest,
} from "../../sdk/index.js";
import { getModuleAddress } from "../../sdk/recovery/email/module.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { RequestRow } from "./tables.js";

export type Observation = Pick<
  RelayedEmailRequest,
  "status" | "weight" | "threshold" | "readyAt" | "expiresAt" | "transactionHash"
> &
  Pick<EmailRecoveryState, "guardians">;

/** Within what nodes commonly allow for one query. */
const logRange = 500n;

/** Where a request stands on chain, whoever sent its votes or its completion. */
export async function observe(chain: ServedChain, row: RequestRow): Promise<Observation> {
  // In this order, a request that ends between the two reads is seen as ended, and not as one without votes.
  const { status, ...progress } = await getEmailRequestState(chain.client, row);
  const state = await getEmailRecovery(chain.client, row);
  const threshold = state?.threshold ?? 0;
  if (state?.nonce === row.nonce) {
    if (status === "expired" || status === "cleared")
      return { status: "expired", ...progress, threshold, guardians: [] };
    return { status: status === "none" ? "voting" : status, ...progress, threshold, guardians: state.guardians };
  }

  const over = { weight: 0, threshold, guardians: [] };
  if (row.ending && !row.dueAt)
    return { ...over, status: row.ending, transactionHash: row.transactionHash ?? undefined };
  const transactionHash = await findCompletion(chain, row);
  return { ...over, status: transactionHash ? "completed" : "cancelled", transactionHash };
}

/** A completion and a cancellation leave the same state behind. Only a log tells them apart. */
async function findCompletion({ client }: ServedChain, row: RequestRow): Promise<Hash | undefined> {
  const { account, recoveryHash, openBlock } = row;
  const head = await client.getBlockNumber();
  for (let fromBlock = BigInt(openBlock); fromBlock <= head; fromBlock += logRange) {
    const end = fromBlock + logRange - 1n;
    const [log] = await client.getContractEvents({
      address: getModuleAddress(row),
      abi,
      eventName: "RecoveryCompleted",
      args: { account, recoveryHash },
      fromBlock,
      toBlock: end < head ? end : head,
    });
    if (log) return log.transactionHash;
  }
  return undefined;
}
