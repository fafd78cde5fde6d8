import { type Address, getAddress, type Hash, isHash } from "viem";
import type { ContractCall } from "../../sdk/account/calls.js";
import { MortiseError } from "../../sdk/errors/base.js";
import { getCompleteEmailRecoveryCall } from "../../sdk/recovery/email/request.js";
import { prepareSocialRecovery } from "../../sdk/recovery/social/request.js";
import { ownsAccount } from "../account/ownership.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { isStoredAddress } from "../config/device.js";
import { type EmailProgress, readEmailProgress } from "./emailRequest.js";
import type { GuardianKind } from "./guardians.js";
import { formatRecoveryOwner, type NewKey } from "./newKey.js";
import { toEmailRelayer } from "./relayers.js";
import { getAdvanceCall, readWalletProgress, type WalletProgress } from "./walletRequest.js";

/** What a device keeps of a recovery. Losing it loses no approval: asking again finds the same requests. */
export type RecoveryAttempt = {
  account: Address;
  /** Of the request to the email guardians. */
  recoveryHash?: Hash;
  /** The recovery nonce at which the wallet guardians were asked. */
  nonce?: bigint;
};

export type RecoveryProgress = {
  newOwner: NewKey;
  /** True once the recovery is done. */
  isOwner: boolean;
  /** Each is missing until that group has been asked. */
  email: EmailProgress | undefined;
  wallet: WalletProgress | undefined;
};

type Change = { account: Address; newOwner: NewKey };

export function toAttemptKey(newOwner: NewKey): string {
  return `recovery:${formatRecoveryOwner(newOwner)}`;
}

export function isAttempt(stored: unknown): stored is RecoveryAttempt {
  const { account, recoveryHash, nonce = 0n } = (stored ?? {}) as Partial<RecoveryAttempt>;
  return isStoredAddress(account) && typeof nonce === "bigint" && (recoveryHash === undefined || isHash(recoveryHash));
}

function readAttempt({ store }: MortiseConfig, { account, newOwner }: Change): RecoveryAttempt {
  const stored = store.get(toAttemptKey(newOwner));
  const address = getAddress(account);
  return isAttempt(stored) && stored.account === address ? stored : { account: address };
}

export async function askGuardians(config: MortiseConfig, change: Change, kind: GuardianKind): Promise<void> {
  if (await ownsAccount(config, change.account)) {
    throw new MortiseError("Your key opens this account already.", { code: "ALREADY_OWNER" });
  }
  const asked =
    kind === "email"
      ? { recoveryHash: (await toEmailRelayer(config).requestRecovery(change)).recoveryHash }
      : { nonce: (await prepareSocialRecovery(config.publicClient, change)).nonce };
  config.store.set(toAttemptKey(change.newOwner), { ...readAttempt(config, change), ...asked });
}

export async function readProgress(config: MortiseConfig, change: Change): Promise<RecoveryProgress> {
  const { publicClient: client, chain } = config;
  const { account, recoveryHash, nonce } = readAttempt(config, change);
  const { newOwner } = change;
  const [email, wallet] = await Promise.all([
    recoveryHash && readEmailProgress(client, toEmailRelayer(config), recoveryHash),
    nonce === undefined ? undefined : readWalletProgress(client, { chainId: chain.id, account, newOwner, nonce }),
  ]);
  // Last, since a request that has just been completed reads as one that was cancelled.
  return { newOwner, email, wallet, isOwner: await ownsAccount(config, account) };
}

/** The call that a request waits for, which anyone may send. There is none once the user owns the account. */
export async function getNextCall(
  config: MortiseConfig,
  change: Change,
  kind: GuardianKind,
): Promise<ContractCall | undefined> {
  const { isOwner, email, wallet } = await readProgress(config, change);
  if (isOwner) return undefined;
  if (kind === "wallet" && wallet) return getAdvanceCall(config.publicClient, wallet);
  if (kind === "email" && email?.recoveryData) {
    return getCompleteEmailRecoveryCall(config.publicClient, { ...change, recoveryData: email.recoveryData });
  }
  throw new MortiseError(`There is no request to the ${kind} guardians.`, { code: "RECOVERY_NOT_PENDING" });
}
