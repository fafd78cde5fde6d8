import type { UseMutationResult, UseQueryResult } from "@tanstack/react-query";
import type { Address, Hash } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";
import type { Acknowledgement } from "../../sdk/recovery/email/invitations.js";
import type { RelayedInvitations } from "../../sdk/recovery/email/relayer.js";
import { getEmailRecovery } from "../../sdk/recovery/email/state.js";
import { sendAndConfirm } from "../calls/send.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { usePublicQuery, useRefresh } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";
import type { GuardianReference } from "./guardianCalls.js";
import { type GuardianKind, type Guardians, readGuardians } from "./guardians.js";
import { forgetInvitation, keepInvitations, mailInvitations, readInvitations } from "./invitations.js";
import { toEmailRelayer } from "./relayers.js";

export type AddEmailGuardiansArgs = Acknowledgement & {
  emails: readonly string[];
  /** Defaults to `suggestThreshold`. */
  threshold?: number | undefined;
  /** Whose list of DKIM keys the account believes. Only the first guardians need it. */
  curator?: Address | undefined;
  /** Tells the guardians who is asking. */
  ownerName?: string | undefined;
};

/** Enrolling a mailbox needs the constants of Poseidon, which a page that only lists guardians should not download. */
const loadCalls = () => import("./guardianCalls.js");

function readGuardiansOf(config: MortiseConfig, account: Address): Promise<Guardians> {
  const sources = { account, relayer: toEmailRelayer(config), invitations: readInvitations(config.store, account) };
  return readGuardians(config.publicClient, sources);
}

/** The guardians of the open account, or of another, which needs no sign-in. */
export function useGuardians({ account: subject }: { account?: Address | undefined } = {}): UseQueryResult<Guardians> {
  const open = useMortiseState().account;
  const account = subject ?? open;
  return usePublicQuery(["guardians", account], ({ config }) => readGuardiansOf(config, account as Address), {
    enabled: account !== undefined,
  });
}

/** Enrols mailboxes as guardians of the open account, and mails each an invitation. */
export function useAddEmailGuardians(): UseMutationResult<RelayedInvitations, Error, AddEmailGuardiansArgs> {
  const config = useConfig();
  const refresh = useRefresh();
  return useMortiseMutation("addEmailGuardians", async ({ emails, ownerName, ...options }: AddEmailGuardiansArgs) => {
    const wallet = config.getWalletClient();
    const { account } = wallet;
    const client = config.publicClient;
    const [{ email: group }, state, { assertNewMailboxes, createEmailInvitations, getAddEmailGuardiansCalls }] =
      await Promise.all([readGuardiansOf(config, account), getEmailRecovery(client, { account }), loadCalls()]);
    assertNewMailboxes(emails, group?.guardians.map(({ email }) => email) ?? []);
    const invitations = createEmailInvitations({ guardians: emails, mode: state?.mode });
    const calls = await getAddEmailGuardiansCalls(client, { ...options, account, invitations });

    // Before the calls are sent, since they may land after the page has closed.
    const named = invitations.map((invitation) => ({ ...invitation, ownerName: ownerName?.trim() || undefined }));
    keepInvitations(config.store, account, named);
    await sendAndConfirm(config, wallet, { calls });
    const ids = invitations.map(({ commitment }) => commitment);
    return mailInvitations(config, account, ids).catch(explainUnsent).finally(refresh);
  });
}

function explainUnsent(error: Error): never {
  const reason = error instanceof MortiseError ? error.shortMessage : error.message;
  throw new MortiseError(`The guardians were added, but their invitations were not sent. ${reason}`, {
    code: "INVITATIONS_NOT_SENT",
  });
}

/** Mails guardians that this device added, for the first time or as a reminder. */
export function useInviteGuardians(): UseMutationResult<RelayedInvitations, Error, { ids: readonly Hash[] }> {
  const config = useConfig();
  const refresh = useRefresh();
  return useMortiseMutation("inviteGuardians", ({ ids }: { ids: readonly Hash[] }) =>
    mailInvitations(config, config.getWalletClient().account, ids).finally(refresh),
  );
}

export function useAddWalletGuardian() {
  return useCallsMutation(async (args: { guardian: Address; threshold?: number | undefined }, { client, account }) =>
    (await loadCalls()).getAddWalletGuardianCalls(client, { ...args, account }),
  );
}

/** Takes a guardian as `useGuardians` lists it. */
export function useRemoveGuardian() {
  const { store } = useConfig();
  const { account: open } = useMortiseState();
  return useCallsMutation(
    async (guardian: GuardianReference, { client, account }) =>
      (await loadCalls()).getRemoveGuardianCalls(client, { ...guardian, account }),
    { onSuccess: (_, { id }) => open && forgetInvitation(store, open, id) },
  );
}

export function useSetGuardianThreshold() {
  return useCallsMutation(async (args: { kind: GuardianKind; threshold: number }, { client, account }) => [
    await (await loadCalls()).getSetThresholdCall(client, { ...args, account }),
  ]);
}
