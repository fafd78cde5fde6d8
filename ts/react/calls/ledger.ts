import { type Address, isHex } from "viem";
import type { MortiseWalletClient } from "../../sdk/wallet/createMortiseWalletClient.js";
import type { CallsStatus } from "../../sdk/wallet/status.js";
import type { SentCalls } from "../../sdk/wallet/types.js";
import { ignoreUnknown, type Unconfirmed } from "../../sdk/wallet/unconfirmed.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { type Store, toList } from "../config/store.js";

/** Calls that were sent from this device and have not been seen to succeed. */
export type PendingCalls = {
  /** As they were first sent. */
  sent: SentCalls;
  /** Speed-ups and cancellations, oldest first. At most one of all attempts can run. */
  replacements: SentCalls[];
  state: "pending" | "cancelling" | "cancelled" | "failure";
  /** Missing until the server has been asked. */
  status?: CallsStatus | undefined;
};

const states: unknown[] = ["pending", "cancelling", "cancelled", "failure"];

export const toLedgerKey = (account: Address | undefined) => `pending:${account}`;

export const isWaiting = ({ state }: PendingCalls) => state === "pending" || state === "cancelling";

const listAttempts = ({ sent, replacements }: PendingCalls) => [sent, ...replacements];

export function toLedger(stored: unknown): PendingCalls[] {
  return toList<PendingCalls>(
    stored,
    ({ sent, replacements, state }) =>
      states.includes(state) && Array.isArray(replacements) && [sent, ...replacements].every(isSent),
  );
}

function isSent(sent: Partial<SentCalls> | undefined): boolean {
  const { calls, capabilities } = sent?.request ?? {};
  const hasCalls = Array.isArray(calls) && calls.every((call) => isHex(call?.to));
  return hasCalls && Boolean(capabilities) && isHex(sent?.id) && typeof sent.nonce === "bigint";
}

export function readLedger(store: Store, account: Address): PendingCalls[] {
  return toLedger(store.get(toLedgerKey(account)));
}

export function findEntry(store: Store, { id, request }: SentCalls): PendingCalls | undefined {
  return readLedger(store, request.account).find((entry) => listAttempts(entry).some((each) => each.id === id));
}

function write(store: Store, account: Address, entries: PendingCalls[]): void {
  store.set(toLedgerKey(account), entries.length > 0 ? entries : undefined);
}

/** Adds new calls, or another attempt at calls with the same nonce. */
export function record(store: Store, sent: SentCalls): void {
  const { account, calls, replaces } = sent.request;
  const entries = readLedger(store, account);
  const earlier = entries.find((entry) => listAttempts(entry).some(({ id }) => id === (replaces?.id ?? sent.id)));
  const entry: PendingCalls = earlier
    ? {
        sent: earlier.sent,
        replacements: replaces ? [...earlier.replacements, sent] : earlier.replacements,
        state: replaces && calls.length === 0 ? "cancelling" : "pending",
      }
    : { sent, replacements: [], state: "pending" };
  write(store, account, earlier ? entries.map((each) => (each === earlier ? entry : each)) : [entry, ...entries]);
}

export function forget(store: Store, sent: SentCalls): void {
  const { account } = sent.request;
  const isOther = (entry: PendingCalls) => listAttempts(entry).every(({ id }) => id !== sent.id);
  write(store, account, readLedger(store, account).filter(isOther));
}

const toUnconfirmedKey = (account: Address) => `unconfirmed:${account}`;

/** It is kept apart from the list, which calls leave as soon as they succeed. */
export function readUnconfirmed(store: Store, account: Address): Unconfirmed | undefined {
  const stored = store.get(toUnconfirmedKey(account));
  return toList<Unconfirmed>([stored], ({ sent, at }) => isSent(sent) && typeof at === "number")[0];
}

export function markUnconfirmed(store: Store, sent: SentCalls): void {
  store.set(toUnconfirmedKey(sent.request.account), { sent, at: Date.now() });
}

export function clearUnconfirmed(store: Store, account: Address): void {
  store.set(toUnconfirmedKey(account), undefined);
}

type StatusReader = Pick<MortiseWalletClient, "getCallsStatus">;

/** Asks the server what became of an account's calls. Gives whether any have stopped waiting. */
export async function reconcile({ store }: MortiseConfig, client: StatusReader, account: Address): Promise<boolean> {
  const open = readLedger(store, account).filter(({ status }) => !status?.final);
  const outcomes = await Promise.all(open.map((entry) => readOutcome(client, entry)));
  let hasEnded = false;
  for (const [index, asked] of open.entries()) {
    const outcome = outcomes[index];
    const entries = readLedger(store, account);
    const current = entries.find(({ sent }) => sent.id === asked.sent.id);
    // A replacement that was sent meanwhile outdates the answer.
    if (current?.replacements.length !== asked.replacements.length) continue;
    const next = outcome && { ...current, ...outcome };
    hasEnded ||= isWaiting(current) && !(next && isWaiting(next));
    write(
      store,
      account,
      entries.flatMap((each) => (each === current ? (next ?? []) : each)),
    );
  }
  return hasEnded;
}

/** Gives nothing for calls that have succeeded, or that the server does not have. */
async function readOutcome(
  client: StatusReader,
  entry: PendingCalls,
): Promise<Pick<PendingCalls, "state" | "status"> | undefined> {
  const answers = await Promise.all(
    listAttempts(entry).map(async (attempt) => {
      const status = await client.getCallsStatus(attempt).catch(ignoreUnknown);
      return status ? [{ status, isCancellation: attempt !== entry.sent && attempt.request.calls.length === 0 }] : [];
    }),
  );
  const known = answers.flat();
  const decisive =
    known.find(({ status }) => status.receipts.length > 0) ??
    known.findLast(({ status }) => status.status === "pending") ??
    known.at(-1);
  if (!decisive) return undefined;
  const { status, isCancellation } = decisive;
  if (status.status === "pending") return { state: isCancellation ? "cancelling" : "pending", status };
  if (status.status === "failure") return { state: "failure", status };
  return isCancellation ? { state: "cancelled", status: known[0]?.status } : undefined;
}
