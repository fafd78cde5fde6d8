import type { Address, Hash } from "viem";
import { InvalidArgumentError, MortiseError } from "../../errors/base.js";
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

export type CreateEmailRelayerClientParameters = {
  /** The server's URL, without a path. */
  url: string;
  apiKey: string;
  /** Needed if the server has several chains. */
  chainId?: number | undefined;
  /** In milliseconds. Defaults to 30,000. */
  timeout?: number | undefined;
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
  const ask = connect(connection);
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

function connect({ url, apiKey, timeout = 30_000 }: Omit<CreateEmailRelayerClientParameters, "chainId">) {
  const [base, key] = [String(url).trim().replace(/\/+$/, ""), String(apiKey ?? "").trim()];
  if (!/^https?:\/\/[^/]/.test(base) || /\/v2(\/|$)/.test(base)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 or the API key.");
  }
  if (!/^[!-~]+$/.test(key)) throw new InvalidArgumentError("apiKey", "must be an API key, with no white space in it.");

  return async <result>(path: string, body?: object): Promise<result> => {
    const response = await fetch(`${base}/email-recovery/${path}`, {
      method: body ? "POST" : "GET",
      headers: { authorization: `Bearer ${key}`, ...(body && { "content-type": "application/json" }) },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(timeout),
    }).catch((cause: Error) => {
      throw new EmailRelayerError("The email relayer did not answer.", { code: "UNREACHABLE", cause });
    });
    const reply = (await response.json().catch(() => undefined)) as { error?: string; code?: string } | undefined;
    if (response.ok && reply) return reply as result;
    const { status } = response;
    const fallback = { 400: "INVALID_ARGUMENT", 403: "REFUSED", 429: "RATE_LIMITED" }[status] ?? "UNREACHABLE";
    throw new EmailRelayerError(reply?.error ?? `The email relayer gave no usable answer (HTTP ${status}).`, {
      code: reply?.code ?? fallback,
    });
  };
}
