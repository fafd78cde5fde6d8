import { type Address, getAddress, type Hash, isHash } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";
import type { EmailInvitation } from "../../sdk/recovery/email/invitations.js";
import type { RelayedInvitations } from "../../sdk/recovery/email/relayer.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { type Store, toList } from "../config/store.js";
import { toEmailRelayer } from "./relayers.js";

export type StoredInvitation = EmailInvitation & { ownerName?: string | undefined };

const keyOf = (account: Address) => `invitations:${getAddress(account)}`;

/** The chain has only a commitment, so until the relayer is told, an invitation's code exists nowhere else. */
export function readInvitations(store: Store, account: Address): StoredInvitation[] {
  return toList<StoredInvitation>(
    store.get(keyOf(account)),
    ({ email, code = "0x", commitment = "0x" }) => typeof email === "string" && isHash(code) && isHash(commitment),
  );
}

export function keepInvitations(store: Store, account: Address, invitations: readonly StoredInvitation[]): void {
  store.set(keyOf(account), [...readInvitations(store, account), ...invitations]);
}

export function forgetInvitation(store: Store, account: Address, id: string): void {
  const others = readInvitations(store, account).filter(({ commitment }) => commitment !== id);
  store.set(keyOf(account), others);
}

export async function mailInvitations(
  config: MortiseConfig,
  account: Address,
  ids: readonly Hash[],
): Promise<RelayedInvitations> {
  const kept = readInvitations(config.store, account);
  const invitations = ids.map((id) => {
    const invitation = kept.find(({ commitment }) => commitment === id);
    if (invitation) return invitation;
    throw new MortiseError("Only the device that added this guardian can invite them.", { code: "INVALID_GUARDIAN" });
  });
  const relayer = toEmailRelayer(config);
  const { ownerName } = invitations[0] ?? {};
  try {
    return await relayer.inviteGuardians({ account, invitations, ownerName });
  } catch (error) {
    // The guardians are on chain by now, so a name that the relayer will not print must not hold their mail back.
    if (!ownerName || !(error instanceof MortiseError) || error.code !== "INVALID_ARGUMENT") throw error;
    return relayer.inviteGuardians({ account, invitations });
  }
}
