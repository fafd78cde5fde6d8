import { type Address, type Client, isAddressEqual } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../../sdk/account/calls.js";
import { MortiseError } from "../../sdk/errors/base.js";
import { getAddEmailGuardianCall } from "../../sdk/recovery/email/addGuardian.js";
import { assertThreshold as assertEmailThreshold } from "../../sdk/recovery/email/config.js";
import { getDisableEmailRecoveryCalls, getEnableEmailRecoveryCalls } from "../../sdk/recovery/email/enrolment.js";
import { type Acknowledgement, canonicalMailbox, type EmailInvitation } from "../../sdk/recovery/email/invitations.js";
import { toRemoveEmailGuardianCall, toSetEmailThresholdCall } from "../../sdk/recovery/email/settings.js";
import { getEmailRecovery, requireEmailRecovery } from "../../sdk/recovery/email/state.js";
import { isMailAddress } from "../../sdk/recovery/mail/mailbox.js";
import { assertMembers, assertThreshold, maxMembers } from "../../sdk/recovery/members.js";
import { isModuleEnabled } from "../../sdk/recovery/probes.js";
import {
  toAddSocialGuardianCall,
  toRemoveSocialGuardianCall,
  toSetSocialThresholdCall,
} from "../../sdk/recovery/social/settings.js";
import { getDisableSocialRecoveryCalls, toEnableSocialRecoveryCalls } from "../../sdk/recovery/social/setUp.js";
import { getSocialRecovery } from "../../sdk/recovery/social/state.js";
import { type EmailGuardian, type GuardianKind, suggestThreshold, type WalletGuardian } from "./guardians.js";

export { createEmailInvitations } from "../../sdk/recovery/email/invitations.js";

export type GuardianReference = Pick<EmailGuardian, "kind" | "id"> | Pick<WalletGuardian, "kind" | "id">;

/** Checks addresses as a person typed them, beside those of the present guardians. */
export function assertNewMailboxes(emails: readonly string[], present: readonly (string | undefined)[]): void {
  if (emails.length === 0) throw refuse("Give at least one email address.");
  assertRoom(emails.length + present.length);
  const taken = present.flatMap((email) => (email ? [canonicalMailbox(email)] : []));
  const listed = new Set<string>();
  for (const email of emails.map((typed) => typed.trim())) {
    if (!isMailAddress(email)) throw refuse(`"${email}" is not an email address such as ann@example.com.`);
    const mailbox = canonicalMailbox(email);
    if (taken.includes(mailbox)) throw refuse(`${email} is a guardian already.`);
    if (listed.has(mailbox)) throw refuse(`${email} is in the list twice.`);
    listed.add(mailbox);
  }
}

export async function getAddEmailGuardiansCalls(
  client: Client,
  parameters: Acknowledgement & {
    account: Address;
    invitations: readonly EmailInvitation[];
    threshold?: number | undefined;
    curator?: Address | undefined;
  },
): Promise<ContractCall[]> {
  const { account, invitations } = parameters;
  const state = await getEmailRecovery(client, { account });
  const totalWeight = invitations.reduce((total, { weight }) => total + weight, state?.totalWeight ?? 0);
  const { threshold = suggestThreshold(totalWeight, state?.threshold) } = parameters;
  if (!state) return getEnableEmailRecoveryCalls(client, { ...parameters, threshold });

  assertEmailThreshold(threshold, totalWeight);
  const additions = invitations.map((invitation) => getAddEmailGuardianCall(client, { ...parameters, invitation }));
  return [...(await Promise.all(additions)), toSetEmailThresholdCall({ threshold })];
}

export async function getAddWalletGuardianCalls(
  client: Client,
  parameters: { account: Address; guardian: Address; threshold?: number | undefined },
): Promise<ContractCall[]> {
  const { account, guardian } = parameters;
  assertMembers("guardian", [guardian]);
  if (isAddressEqual(guardian, account)) throw refuse("An account cannot be its own guardian.");
  const { guardians, threshold: current } = await getSocialRecovery(client, { account });
  if (guardians.some((each) => isAddressEqual(each, guardian))) throw refuse("That account is a guardian already.");
  assertRoom(guardians.length + 1);
  const { threshold = suggestThreshold(guardians.length + 1, current) } = parameters;
  assertThreshold("threshold", threshold, guardians.length + 1);

  return (await isModuleEnabled(client, account, addresses.socialRecovery))
    ? [toAddSocialGuardianCall({ guardian, threshold })]
    : toEnableSocialRecoveryCalls({ account, guardians: [guardian], threshold });
}

/** Lowers the threshold only as far as the others need. The last guardian takes the module along. */
export async function getRemoveGuardianCalls(
  client: Client,
  { account, kind, id }: GuardianReference & { account: Address },
): Promise<ContractCall[]> {
  if (kind === "wallet") {
    const { guardians, threshold } = await getSocialRecovery(client, { account });
    if (!guardians.some((each) => isAddressEqual(each, id))) throw refuse("That account is not a guardian.");
    const left = guardians.length - 1;
    if (left === 0) return getDisableSocialRecoveryCalls(client, { account });
    return [toRemoveSocialGuardianCall({ guardians, guardian: id, threshold: Math.min(threshold, left) })];
  }

  const { guardians, threshold, totalWeight } = await requireEmailRecovery(client, { account });
  const leaving = guardians.find(({ commitment }) => commitment === id);
  if (!leaving) throw refuse("That mailbox is not a guardian.");
  const left = totalWeight - leaving.weight;
  if (left === 0) return getDisableEmailRecoveryCalls(client, { account });
  const lowering = threshold > left ? [toSetEmailThresholdCall({ threshold: left })] : [];
  return [...lowering, toRemoveEmailGuardianCall({ commitment: id })];
}

export async function getSetThresholdCall(
  client: Client,
  { account, kind, threshold }: { account: Address; kind: GuardianKind; threshold: number },
): Promise<ContractCall> {
  if (kind === "email") {
    assertEmailThreshold(threshold, (await requireEmailRecovery(client, { account })).totalWeight);
    return toSetEmailThresholdCall({ threshold });
  }
  assertThreshold("threshold", threshold, (await getSocialRecovery(client, { account })).guardians.length);
  return toSetSocialThresholdCall({ threshold });
}

function assertRoom(count: number): void {
  if (count > maxMembers) throw refuse(`An account can have at most ${maxMembers} guardians of each kind.`);
}

function refuse(message: string): MortiseError {
  return new MortiseError(message, { code: "INVALID_GUARDIAN" });
}
