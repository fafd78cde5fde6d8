import { type Address, type ContractFunctionReturnType, zeroAddress } from "viem";
import type { requestModule } from "./module.js";
import { noEnd } from "./terms.js";

/** In the order of the contract's `Status`. */
export const statuses = [
  "unknown",
  "pending",
  "approved",
  "rejected",
  "cancelled",
  "completed",
  "lapsed",
  "expired",
] as const;

/** A request has "lapsed" if its payer removed the module, or cancelled everything, after approving it. */
export type PaymentRequestStatus = (typeof statuses)[number];

/** Times are Unix seconds. */
export type PaymentRequest = {
  payer: Address;
  id: bigint;
  payee: Address;
  /** Missing for the native coin. */
  token: Address | undefined;
  /** The most for one collection. */
  amount: bigint;
  /** In seconds. Missing for a one-time request. */
  period: number | undefined;
  /** The first second, from which periods count. Missing if there is none, or if it waits for the approval. */
  validAfter: number | undefined;
  /** The last second. Missing if there is none. */
  validUntil: number | undefined;
  status: PaymentRequestStatus;
  /** What may be collected now: the amount, or zero. The payer's balance is not considered. */
  amountDue: bigint;
  /** When the next payment falls due. Missing if none follows the one that is due now. */
  nextDueAt: number | undefined;
  /** Whether anyone may collect it for the payee. */
  isOpen: boolean;
  /** What is left for the payee's user operations, in wei, and the one paymaster that they may use. */
  gas: { allowance: bigint; prepaid: bigint; sponsor: Address | undefined };
};

type RequestView = ContractFunctionReturnType<typeof requestModule.abi, "view", "getRequest">;

export function toPaymentRequest({ payer, id, request }: RequestView, now: number): PaymentRequest {
  const { terms, gasBudget, start, dueAt, isOpen } = request;
  const stored = statuses[request.status] ?? "unknown";
  // An idle chain's last block may be from before the end.
  const status = (stored === "pending" || stored === "approved") && now > terms.validUntil ? "expired" : stored;
  const isDue = status === "approved" && now >= dueAt;
  const nextPeriod =
    terms.period === 0 ? Number.POSITIVE_INFINITY : now + terms.period - ((now - start) % terms.period);
  const next = isDue ? nextPeriod : dueAt;
  return {
    payer,
    id,
    payee: terms.payee,
    token: unlessZero(terms.token),
    amount: terms.amount,
    period: terms.period || undefined,
    validAfter: start || terms.validAfter || undefined,
    validUntil: terms.validUntil === noEnd ? undefined : terms.validUntil,
    status,
    amountDue: isDue ? terms.amount : 0n,
    nextDueAt: status === "approved" && next <= terms.validUntil ? next : undefined,
    isOpen,
    gas: { ...gasBudget, sponsor: unlessZero(gasBudget.sponsor) },
  };
}

function unlessZero(address: Address): Address | undefined {
  return address === zeroAddress ? undefined : address;
}
