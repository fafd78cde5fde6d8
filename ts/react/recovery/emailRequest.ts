import type { Client, Hash, Hex } from "viem";
import { getBlock } from "viem/actions";
import { type EmailRelayerClient, EmailRelayerError } from "../../sdk/recovery/email/relayer.js";

export type EmailProgress = {
  kind: "email";
  status: "voting" | "waiting" | "ready" | "cancelled" | "expired";
  approvals: number;
  threshold: number;
  readyAt: number | undefined;
  guardians: { id: Hash; hasApproved: boolean; wasAsked: boolean }[];
  /** A guardian's vote, to pass on to those whom the relayer did not ask. Missing once it has forgotten the request. */
  mailto: string | undefined;
  recoveryData: Hex | undefined;
};

const forgotten: EmailProgress = {
  ...{ kind: "email", status: "expired", approvals: 0, threshold: 0, guardians: [] },
  ...{ readyAt: undefined, mailto: undefined, recoveryData: undefined },
};

export async function readEmailProgress(
  client: Client,
  relayer: EmailRelayerClient,
  recoveryHash: Hash,
): Promise<EmailProgress> {
  const request = await relayer.getRequest({ recoveryHash }).catch((error: unknown) => {
    if (error instanceof EmailRelayerError && error.code === "UNKNOWN_REQUEST") return undefined;
    throw error;
  });
  if (!request) return forgotten;
  const { weight: approvals, threshold, readyAt, mailto, recoveryData } = request;
  // A completed request matters only while its key is not the owner, so something has undone it since.
  let status = request.status === "completed" ? "cancelled" : request.status;
  // The relayer judges by the pending block, but a bundler simulates on the latest.
  if (status === "ready" && (await getBlock(client)).timestamp < (readyAt ?? 0)) status = "waiting";
  const guardians = request.guardians.map(({ commitment, hasVoted, wasAsked }) => ({
    id: commitment,
    hasApproved: hasVoted,
    wasAsked,
  }));
  return { kind: "email", status, approvals, threshold, readyAt, guardians, mailto, recoveryData };
}
