import type { Address, Hash } from "viem";
import { MortiseError } from "../../errors/base.js";
import { connectRest, type RestConnection } from "../../rest/connectRest.js";
import type { RecoveryOwner } from "../newOwner.js";
import type { EmailInvitation, EmailMode } from "./invitations.js";
import { type EmailModule, type EmailRecoveryTarget, resolveTarget } from "./module.js";
import type { EmailRecoveryRequest, PrepareEmailRecoveryParameters } from "./request.js";

/** Why something was refused. `code` is stable, and `message` is for people. */
export type RelayerRefusal = { code: string; message: string };

/** It never holds an address or a code, since an app's API key is public. */
export type RelayedGuardians = {
  chainId: number;
  account: Address;
  module: EmailModule;
  mode: EmailMode;
  threshold: number;
  acceptedWeight: number;
  guardians: {
    commitment: Hash;
    weight: number;
    status: "uninvited" | "invited" | "accepted";
    /** Whether the relayer knows the address, and so can ask for a vote. */
    isReachable: boolean;
    /** Of the guardian's latest message, if that was refused. */
    refusal?: RelayerRefusal | undefined;
  }[];
};

export type RelayedInvitations = RelayedGuardians & {
  /** In the order given. Where a limit stopped the mail, hand the guardian `mailto` in another way. */
  invitations: { commitment: Hash; delivery: "mailed" | "limited" | "unneeded"; mailto: string }[];
};

/** Times are the chain's, in Unix seconds. */
export type RelayedEmailRequest = EmailRecoveryRequest & {
  chainId: number;
  newOwner: RecoveryOwner;
  oldOwner?: Address | undefined;
  /** A guardian's vote, for those whom the relayer did not ask. */
  mailto: string;
  status: "voting" | "waiting" | "ready" | "completed" | "cancelled" | "expired";
  weight: number;
  threshold: number;
  readyAt?: number | undefined;
  expiresAt?: number | undefined;
  /** Of the completion, once it is mined. */
  transactionHash?: Hash | undefined;
  /** Why the relayer's latest attempt to complete it failed. */
  refusal?: RelayerRefusal | undefined;
  /** Empty once the request is over. */
  guardians: { commitment: Hash; weight: number; wasAsked: boolean; hasVoted: boolean }[];
};

export type CreateEmailRelayerClientParameters = RestConnection & {
  /** Needed if the server has several chains. */
  chainId?: number | undefined;
};

export type InviteEmailGuardiansParameters = EmailRecoveryTarget & {
  /** The account must have enrolled them already. */
  invitations: readonly Pick<EmailInvitation, "email" | "code">[];
  /** Tells the guardians who is asking. */
  ownerName?: string | undefined;
};

export class EmailRelayerError extends MortiseError {
  override name = "EmailRelayerError";
}

export type EmailRelayerClient = ReturnType<typeof createEmailRelayerClient>;

/** The routes of a Mortise server's email relayer. A refusal is an `EmailRelayerError`. */
export function createEmailRelayerClient({ chainId, ...connection }: CreateEmailRelayerClientParameters) {
  const service = { title: "The email relayer", prefix: "/email-recovery/", Failure: EmailRelayerError };
  const ask = connectRest(connection, service);
  const query = (target: EmailRecoveryTarget) => {
    const { account, module } = resolveTarget(target);
    return new URLSearchParams({ account, module, ...(chainId !== undefined && { chainId: String(chainId) }) });
  };

  return {
    /** Mails each guardian the link with which to accept. Calling it again on the same day sends nothing twice. */
    inviteGuardians: ({ account, module, invitations, ownerName }: InviteEmailGuardiansParameters) =>
      ask<RelayedInvitations>("invitations", {
        ...{ chainId, account, module, ownerName },
        invitations: invitations.map(({ email, code }) => ({ email, code })),
      }),

    getGuardians: (target: EmailRecoveryTarget) => ask<RelayedGuardians>(`guardians?${query(target)}`),

    /** Asks the guardians to vote. Without a `salt`, asking again for the same owner gives the same request. */
    requestRecovery: ({ account, module, newOwner, oldOwner, salt }: PrepareEmailRecoveryParameters) =>
      ask<RelayedEmailRequest>("requests", { chainId, account, module, newOwner, oldOwner, salt }),

    getRequest: ({ recoveryHash }: { recoveryHash: Hash }) =>
      ask<RelayedEmailRequest>(`requests/${encodeURIComponent(recoveryHash)}`),

    /** The account's latest 20 requests at this relayer, newest first. */
    listRequests: async (target: EmailRecoveryTarget) =>
      (await ask<{ requests: RelayedEmailRequest[] }>(`requests?${query(target)}`)).requests,
  };
}
