import type { Address, Client, Hash } from "viem";
import type { EmailInvitation } from "../../sdk/recovery/email/invitations.js";
import type { EmailRelayerClient } from "../../sdk/recovery/email/relayer.js";
import { getEmailRecovery } from "../../sdk/recovery/email/state.js";
import { getSocialRecovery } from "../../sdk/recovery/social/state.js";
import { findPublishedAddress } from "./publishedAddress.js";

/** Each kind has its own module, so it has its own threshold and can recover the account without the other. */
export type GuardianKind = "email" | "wallet";

export type EmailGuardian = {
  kind: "email";
  /** The invitation's commitment. */
  id: Hash;
  /** Known on the device that invited them, and everywhere once they have accepted. */
  email: string | undefined;
  weight: number;
  status: "uninvited" | "invited" | "accepted";
  /** Whether this device holds the code that an invitation needs. */
  canInvite: boolean;
  /** Why their latest message did not count. */
  refusal: string | undefined;
};

export type WalletGuardian = { kind: "wallet"; id: Address; weight: number; status: "accepted" };

export type Guardian = EmailGuardian | WalletGuardian;

export type GuardianGroup<guardian extends Guardian = Guardian> = {
  kind: guardian["kind"];
  guardians: guardian[];
  threshold: number;
  totalWeight: number;
  /** Seconds that the owner has to cancel. */
  delay: number;
  /** False while too few have accepted to meet the threshold. */
  canRecover: boolean;
};

export type Guardians = {
  email: GuardianGroup<EmailGuardian> | undefined;
  wallet: GuardianGroup<WalletGuardian> | undefined;
};

type Sources = { account: Address; relayer: EmailRelayerClient; invitations: readonly EmailInvitation[] };

/** A majority, and never fewer than before: adding a guardian should not make a takeover easier. */
export function suggestThreshold(totalWeight: number, current = 0): number {
  return Math.max(current, Math.floor(totalWeight / 2) + 1);
}

export async function readGuardians(client: Client, sources: Sources): Promise<Guardians> {
  const [email, wallet] = await Promise.all([readEmailGroup(client, sources), readWalletGroup(client, sources)]);
  return { email, wallet };
}

async function readEmailGroup(client: Client, sources: Sources): Promise<Guardians["email"]> {
  const { account, relayer, invitations } = sources;
  const state = await getEmailRecovery(client, { account });
  if (!state) return undefined;
  // The relayer and the logs only add detail. An owner must be able to remove a guardian without them.
  const relayed = await relayer.getGuardians({ account }).catch(() => undefined);
  const findAddress = (commitment: Hash, sender: Hash | undefined) =>
    sender && state.mode === "dkim"
      ? findPublishedAddress(client, { account, commitment, sender }).catch(() => undefined)
      : undefined;

  const guardians = await Promise.all(
    state.guardians.map(async ({ commitment, weight, sender }): Promise<EmailGuardian> => {
      const invitation = invitations.find((each) => each.commitment === commitment);
      const mailed = relayed?.guardians.find((each) => each.commitment === commitment);
      return {
        ...{ kind: "email", id: commitment, weight },
        email: invitation?.email ?? (await findAddress(commitment, sender)),
        status: sender ? "accepted" : (mailed?.status ?? "uninvited"),
        canInvite: !sender && invitation !== undefined,
        refusal: mailed?.refusal?.message,
      };
    }),
  );
  const { threshold, totalWeight, delay, acceptedWeight } = state;
  return { kind: "email", guardians, threshold, totalWeight, delay, canRecover: acceptedWeight >= threshold };
}

async function readWalletGroup(client: Client, { account }: Sources): Promise<Guardians["wallet"]> {
  const { guardians, threshold, gracePeriod } = await getSocialRecovery(client, { account });
  if (guardians.length === 0) return undefined;
  return {
    kind: "wallet",
    guardians: guardians.map((id) => ({ kind: "wallet", id, weight: 1, status: "accepted" })),
    threshold,
    totalWeight: guardians.length,
    delay: gracePeriod,
    canRecover: true,
  };
}
