import { type Address, getAddress, type Hash, type Hex, keccak256 } from "viem";
import { assertCode, assertMailAddress } from "./assertPrivate.js";
import { type EmailModule, type EmailRecoveryTarget, resolveTarget } from "./module.js";

export type OwnerSwap = { oldOwner: Address; newOwner: Address };

/** In lower case. `account` is its address or, for the account-hiding module, its hash. */
export type EmailCommand =
  { type: "acceptance"; account: Hex } | ({ type: "vote"; account: Hex; recoveryHash: Hash } & Partial<OwnerSwap>);

/** For a guardian to send as a new message, and not as a reply. */
export type EmailDraft = { subject: string; mailto: string };

type Recipient = {
  /** The inbox from which the message will be saved and submitted. */
  to: string;
};

/** The message with which a guardian accepts an invitation. */
export function getEmailAcceptanceDraft(parameters: EmailRecoveryTarget & Recipient & { code: Hex }): EmailDraft {
  const { code, to } = parameters;
  assertCode(code);
  return toDraft(to, `Accept guardian request for ${nameAccount(parameters)} Code ${code.slice(2).toLowerCase()}`);
}

/** The message with which a guardian votes for a request from `prepareEmailRecovery`. */
export function getEmailVoteDraft({ command, to }: Recipient & { command: string }): EmailDraft {
  return toDraft(to, command);
}

export function formatVote(target: EmailRecoveryTarget, recoveryHash: Hash, swap?: OwnerSwap): string {
  const owners = swap ? ` from old owner ${getAddress(swap.oldOwner)} to new owner ${getAddress(swap.newOwner)}` : "";
  return `Recover account ${nameAccount(target)}${owners} using recovery hash ${recoveryHash}`;
}

/** Reads a command, without its invitation code, as the module's handler does. Undefined for any other text. */
export function parseEmailCommand(command: string, module: EmailModule = "universal"): EmailCommand | undefined {
  const hex = (name: string, digits: number) => `(?<${name}>0x[0-9a-fA-F]{${digits}})`;
  const account = hex("account", module === "accountHiding" ? 64 : 40);
  const owners = module === "safe" ? ` from old owner ${hex("oldOwner", 40)} to new owner ${hex("newOwner", 40)}` : "";
  const patterns = {
    acceptance: `^Accept guardian request for ${account}$`,
    vote: `^Recover account ${account}${owners} using recovery hash ${hex("recoveryHash", 64)}$`,
  };
  for (const [type, pattern] of Object.entries(patterns)) {
    const blanks = Object.entries(new RegExp(pattern).exec(command)?.groups ?? {});
    if (blanks.length === 0) continue;
    return { type, ...Object.fromEntries(blanks.map(([name, value]) => [name, value.toLowerCase()])) } as EmailCommand;
  }
  return undefined;
}

/** The account as the module's commands spell it. */
export function nameAccount(target: EmailRecoveryTarget): Hex {
  const { account, module } = resolveTarget(target);
  return module === "accountHiding" ? keccak256(account) : getAddress(account);
}

/** RFC 6068. A space must be %20, since mail programs keep a plus sign as it is. */
function toDraft(to: string, subject: string): EmailDraft {
  assertMailAddress("to", to);
  return {
    subject,
    mailto: `mailto:${to.split("@").map(encodeURIComponent).join("@")}?subject=${encodeURIComponent(subject)}`,
  };
}
