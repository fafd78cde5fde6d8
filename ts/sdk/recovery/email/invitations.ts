import { bytesToHex, concat, type Hash, type Hex, keccak256 } from "viem";
import { assertWholeNumber } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { generateZkInvitationCode, getZkGuardianCommitment } from "../zk/commitment.js";
import { assertCode, assertMailAddress } from "./assertPrivate.js";
import { EmailRecoveryError } from "./errors.js";
import { hashSender } from "./hashSender.js";
import { type EmailMode, emailModes } from "./modes.js";
import { assertOneOf } from "./module.js";

export type { EmailMode };

/** Plain data. Keep it until the guardian has accepted, and in ZK mode for good: each proof needs the code. */
export type EmailInvitation = {
  mode: EmailMode;
  email: string;
  code: Hex;
  weight: number;
  /** The guardian's name on chain. */
  commitment: Hash;
};

export type CreateEmailInvitationsParameters = {
  /** A weight defaults to 1. */
  guardians: readonly (string | { email: string; weight?: number | undefined })[];
  /** Defaults to "dkim". */
  mode?: EmailMode | undefined;
};

export type Acknowledgement = {
  /** DKIM mode needs it to be true: it says that the user has been shown `publicAddressNotice`. */
  acknowledgePublicAddresses?: boolean | undefined;
};

export const publicAddressNotice =
  "In DKIM mode a guardian's acceptance puts their email address and the signed headers of their message on chain, " +
  "for good, where anyone can read them and link them to this account. Tell each guardian before you invite them.";

const maxGuardians = 32;

/** Gives each guardian a random code, and commits to the address and the code. */
export function createEmailInvitations(parameters: CreateEmailInvitationsParameters): EmailInvitation[] {
  const { guardians, mode = "dkim" } = parameters;
  assertOneOf("mode", mode, emailModes);
  assertGuardianCount("guardians", guardians);
  const invitations = guardians.map((guardian, index) => {
    const { email: typed, weight = 1 } = typeof guardian === "string" ? { email: guardian } : { ...guardian };
    const email = typeof typed === "string" ? typed.trim() : typed;
    assertMailAddress(`guardians[${index}]`, email);
    const code = mode === "zk" ? generateZkInvitationCode() : bytesToHex(crypto.getRandomValues(new Uint8Array(32)));
    return { mode, email, code, weight, commitment: getEmailGuardianCommitment({ mode, email, code }) };
  });
  assertInvitations("guardians", invitations, mode);
  return invitations;
}

export function getEmailGuardianCommitment(invitation: {
  email: string;
  code: Hex;
  mode?: EmailMode | undefined;
}): Hash {
  const { email, code, mode = "dkim" } = invitation;
  assertOneOf("mode", mode, emailModes);
  if (mode === "zk") return getZkGuardianCommitment({ email, code });
  assertMailAddress("email", email);
  assertCode(code);
  return keccak256(concat([hashSender(email), code]));
}

export function assertInvitations(argument: string, invitations: readonly EmailInvitation[], mode: EmailMode): void {
  assertGuardianCount(argument, invitations);
  const places = new Map<string, number>();
  for (const [index, invitation] of invitations.entries()) {
    const name = `${argument}[${index}]`;
    assertInvitation(name, invitation, mode);
    // In ZK mode the chain cannot tell that two commitments hide one mailbox.
    const mailbox = canonicalMailbox(invitation.email);
    if (places.has(mailbox)) {
      throw new InvalidArgumentError(name, `is the same mailbox as \`${argument}[${places.get(mailbox)}]\`.`);
    }
    places.set(mailbox, index);
  }
}

export function assertInvitation(argument: string, invitation: EmailInvitation, mode: EmailMode): void {
  if (invitation?.mode !== mode) {
    throw new InvalidArgumentError(argument, `must come from \`createEmailInvitations\`, in ${mode} mode.`);
  }
  if (getEmailGuardianCommitment(invitation) !== invitation.commitment) {
    throw new InvalidArgumentError(argument, "has a commitment that is not that of its address and its code.");
  }
  assertWholeNumber(`${argument}.weight`, invitation.weight, 32);
  if (invitation.weight === 0) throw new InvalidArgumentError(`${argument}.weight`, "must be at least 1.");
}

export function assertAcknowledged(mode: EmailMode, { acknowledgePublicAddresses }: Acknowledgement): void {
  if (mode !== "dkim" || acknowledgePublicAddresses === true) return;
  throw new EmailRecoveryError(
    "ADDRESS_WOULD_BE_PUBLIC",
    `${publicAddressNotice} Then pass \`acknowledgePublicAddresses: true\`, or use ZK mode.`,
  );
}

function assertGuardianCount(argument: string, list: readonly unknown[]): void {
  if (Array.isArray(list) && list.length > 0 && list.length <= maxGuardians) return;
  throw new InvalidArgumentError(argument, `must be a list of 1 to ${maxGuardians} guardians.`);
}

/** Only for spotting duplicates: most providers deliver `ann+x@` to `ann@`, and Gmail also ignores dots. */
export function canonicalMailbox(email: string): string {
  const [local = "", domain] = email.toLowerCase().split("@");
  const untagged = local.replace(/(?<=.)\+.*/, "");
  const isGmail = domain === "gmail.com" || domain === "googlemail.com";
  return isGmail ? `${untagged.replaceAll(".", "")}@gmail.com` : `${untagged}@${domain}`;
}
