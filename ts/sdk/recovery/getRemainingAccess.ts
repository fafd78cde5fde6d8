import type { Address, Client } from "viem";
import { getCode } from "viem/actions";
import { getAction } from "viem/utils";
import { addresses } from "../../bindings/addresses.js";
import { type DcaPlan, listDcaPlans } from "../dca/plans.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import { assertAddress } from "../errors/assertions.js";
import { NotDeployedError } from "../errors/base.js";
import { listStandingPayments } from "../requests/reads.js";
import type { PaymentRequest } from "../requests/request.js";
import { type AccountAccess, readAccountAccess } from "./readAccountAccess.js";

const recoveryModules: readonly Address[] = [
  addresses.socialRecovery,
  addresses.emailRecovery,
  addresses.accountHidingEmailRecovery,
  addresses.safeEmailRecovery,
];

const warningMessages = {
  EOA_KEY_REMAINS:
    "This is an EIP-7702 account. Its own key cannot be revoked: whoever holds it can still move everything and undo " +
    "a recovery. If that key may be stolen, move the funds to another account.",
  EXECUTORS_REMAIN:
    "A recovery leaves executors installed, and each can move funds. Remove those that you do not know.",
  PAYMENTS_REMAIN: "Approved payment requests and DCA plans go on after a recovery. Cancel those that you do not want.",
  OTHER_RECOVERY_MODULE:
    "The account has several recovery modules. A recovery in one leaves requests in the others standing, so cancel those.",
  OTHER_KEYS_REMAIN:
    "On this account a recovery replaces one set of owners. Its other validators, sessions and owners keep working.",
  LIST_INCOMPLETE: "This account cannot list its modules. Check them with its vendor's tools.",
  APPROVALS_REMAIN: "Token approvals live in the tokens. A recovery does not end them, and they are not listed here.",
} as const;

export type RecoveryWarning = { code: keyof typeof warningMessages; message: string };

export type RemainingAccess = Omit<AccountAccess, "isComplete"> & {
  /** Approved requests and subscriptions that can still be collected. */
  standingPayments: PaymentRequest[];
  /** Active and paused plans. */
  dcaPlans: DcaPlan[];
  warnings: RecoveryWarning[];
};

/** Lists what can still act for an account, to be shown after a recovery. It also reads a Safe or an ERC-7579 account. */
export async function getRemainingAccess(client: Client, { address }: { address: Address }): Promise<RemainingAccess> {
  assertAddress("address", address);
  const code = await getAction(client, getCode, "getCode")({ address });
  if (!code) throw new NotDeployedError({ contract: "An account", address, nextStep: "Check the address and chain." });

  const { isComplete, ...access } = await readAccountAccess(client, address);
  const mayUse = (module: Address) => !isComplete || access.executors.includes(module);
  const [standingPayments, dcaPlans] = await Promise.all([
    mayUse(addresses.requestModule) ? listStandingPayments(client, { account: address }) : [],
    mayUse(addresses.dca) ? listDcaPlans(client, { account: address }) : [],
  ]);
  const keySets = access.validators.length + (access.owners.length > 0 ? 1 : 0);
  const applies: Record<RecoveryWarning["code"], boolean> = {
    EOA_KEY_REMAINS: code.startsWith(delegationPrefix),
    EXECUTORS_REMAIN: access.executors.length > 0,
    PAYMENTS_REMAIN: standingPayments.length + dcaPlans.length > 0,
    OTHER_RECOVERY_MODULE: access.executors.filter((executor) => recoveryModules.includes(executor)).length > 1,
    OTHER_KEYS_REMAIN: access.kind !== "mortise" && keySets > 1,
    LIST_INCOMPLETE: !isComplete,
    APPROVALS_REMAIN: true,
  };
  const codes = (Object.keys(applies) as RecoveryWarning["code"][]).filter((name) => applies[name]);
  const warnings = codes.map((name) => ({ code: name, message: warningMessages[name] }));
  return { ...access, standingPayments, dcaPlans, warnings };
}
