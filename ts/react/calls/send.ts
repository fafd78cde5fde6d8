import { type Address, getAddress, type Hex } from "viem";
import { type Call, encodeCalls } from "../../sdk/account/calls.js";
import { assertNonZeroAddress } from "../../sdk/errors/assertions.js";
import { InvalidArgumentError, MortiseError } from "../../sdk/errors/base.js";
import { isQuantity } from "../../sdk/hex.js";
import type { MortiseWalletClient } from "../../sdk/wallet/createMortiseWalletClient.js";
import { CallsError, SendUnconfirmedError, WalletApiError } from "../../sdk/wallet/errors.js";
import type { ReplaceOptions } from "../../sdk/wallet/sendCalls.js";
import type { CallsStatus } from "../../sdk/wallet/status.js";
import type { PrepareCallsParameters, SentCalls } from "../../sdk/wallet/types.js";
import { findRetried, toSentCalls } from "../../sdk/wallet/unconfirmed.js";
import type { MortiseConfig } from "../config/createConfig.js";
import {
  clearUnconfirmed,
  findEntry,
  forget,
  isWaiting,
  markUnconfirmed,
  type PendingCalls,
  readLedger,
  readUnconfirmed,
  reconcile,
  record,
} from "./ledger.js";

/** As the wallet client's, but a `value` may also be in hex. */
export type CallsParameters = Omit<PrepareCallsParameters, "calls"> & {
  calls: readonly (Omit<Call, "value"> & { value?: bigint | Hex | undefined })[];
};

const queues = new WeakMap<MortiseConfig, Promise<unknown>>();

/** Runs sends in turn, so that each sees the lanes of those before it. A browser also shows one passkey prompt at a time. */
export function inTurn<result>(config: MortiseConfig, send: () => Promise<result>): Promise<result> {
  const result = (queues.get(config) ?? Promise.resolve()).then(send);
  queues.set(
    config,
    result.catch(() => {}),
  );
  return result;
}

/** Keeps what was sent. Calls whose fate is unknown are kept too, so that a retry replaces them and cannot pay twice. */
export async function track({ store, chain }: MortiseConfig, sending: Promise<SentCalls>): Promise<SentCalls> {
  try {
    const sent = await sending;
    record(store, sent);
    clearUnconfirmed(store, sent.request.account);
    return sent;
  } catch (error) {
    if (error instanceof SendUnconfirmedError) {
      const sent = toSentCalls(chain.id, error);
      record(store, sent);
      markUnconfirmed(store, sent);
    }
    throw error;
  }
}

/**
 * Fits calls in among the account's pending ones. Other calls get a lane that is free. The same calls again are a
 * retry, and are given as `retried`. If their sender may not know that they have succeeded, they are `landed`.
 */
async function planCalls(config: MortiseConfig, client: MortiseWalletClient, input: CallsParameters) {
  const parameters = { ...input, calls: toCalls(input.calls) };
  const { parallel, capabilities } = parameters;
  const account = parameters.account ?? client.account;
  if (parallel || capabilities?.nonceOverride || capabilities?.permissions || !account) return { parameters };

  const entries = await readOpenEntries(config, client, account);
  const encoded = encodeCalls(parameters.calls);
  const same = entries.filter(({ sent }) => encodeCalls(sent.request.calls) === encoded);
  const taken = entries.filter(isWaiting).map(getLane);
  // Calls that the server has given up may still run, unless their retry uses up their nonce.
  let lane = same.map(getLane).find((each) => !taken.includes(each)) ?? 0n;
  while (taken.includes(lane)) lane++;
  const retried = same.find(isWaiting)?.sent;
  const unconfirmed = readUnconfirmed(config.store, getAddress(account));
  return {
    parameters: {
      ...parameters,
      capabilities: { ...capabilities, ...(lane > 0n && { nonceOverride: { nonceKey: lane } }) },
    },
    retried,
    landed: retried || parameters.callId ? undefined : await findRetried(client, unconfirmed, parameters.calls),
    ahead: entries.findLast(isWaiting)?.sent,
  };
}

/**
 * Plans calls and acts on the plan, in turn. A bundler may refuse to estimate them while earlier calls that deploy the
 * account are in its pool. Those are then waited for, out of turn, so that they can still be sped up or cancelled.
 */
export async function withPlan<result>(
  config: MortiseConfig,
  client: MortiseWalletClient,
  input: CallsParameters,
  act: (plan: Awaited<ReturnType<typeof planCalls>>) => Promise<result>,
): Promise<result> {
  let ahead: SentCalls | undefined;
  const attempt = () =>
    inTurn(config, async () => {
      const plan = await planCalls(config, client, input);
      ahead = plan.ahead;
      return act(plan);
    });
  try {
    return await attempt();
  } catch (error) {
    if (!ahead || !(error instanceof WalletApiError && error.code === "AA10")) throw error;
    const { id } = ahead;
    await client.waitForCallsStatus({ id, pollingInterval: getStatusInterval(config) }).catch((cause: Error) => {
      throw new CallsError("CALLS_PENDING", id, cause);
    });
    return attempt();
  }
}

export function sendCalls(
  config: MortiseConfig,
  client: MortiseWalletClient,
  input: CallsParameters,
): Promise<SentCalls> {
  return withPlan(config, client, input, async ({ parameters, retried, landed }) => {
    if (landed) return track(config, Promise.resolve(landed));
    if (!retried) return track(config, client.sendCalls(parameters));
    const options = { gasParamsOverride: parameters.capabilities?.gasParamsOverride, maxCost: parameters.maxCost };
    return replace(config, client, "speedUp", retried, options).catch((error: unknown) => {
      // The first attempt has landed since we looked, and it is the answer.
      if (!(error instanceof MortiseError && ["CALLS_NOT_PENDING", "AA10"].includes(error.code))) throw error;
      clearUnconfirmed(config.store, retried.request.account);
      return retried;
    });
  });
}

export function replace(
  config: MortiseConfig,
  client: MortiseWalletClient,
  action: "speedUp" | "cancel",
  sent: SentCalls,
  options?: ReplaceOptions,
): Promise<SentCalls> {
  // A cancellation has no calls, so it is the first attempt that says what to speed up.
  const original = (sent?.request && findEntry(config.store, sent)?.sent) ?? sent;
  return track(config, client[action](original, options));
}

/** Sends calls and waits for them. Throws unless they succeed. */
export async function sendAndConfirm(
  config: MortiseConfig,
  client: MortiseWalletClient,
  parameters: CallsParameters,
): Promise<CallsStatus> {
  const sent = await sendCalls(config, client, parameters);
  const status = await client
    .waitForCallsStatus({ id: sent.id, pollingInterval: getStatusInterval(config) })
    .catch((error: unknown) => {
      markUnconfirmed(config.store, sent);
      throw error;
    });
  // The caller hears of the outcome here. Calls that could still run stay listed.
  if (status.receipts.length > 0 || status.final) forget(config.store, sent);
  if (status.status === "success") return status;
  throw new WalletApiError(status.error ?? { code: "CALLS_FAILED", message: "The calls did not succeed." });
}

export function getStatusInterval({ pollingInterval }: MortiseConfig): number {
  return Math.min(pollingInterval, 1000);
}

/** The owner's calls that hold a nonce, or may yet use one. */
async function readOpenEntries(config: MortiseConfig, client: MortiseWalletClient, address: Address) {
  assertNonZeroAddress("account", address);
  const account = getAddress(address);
  await reconcile(config, client, account);
  return readLedger(config.store, account).filter((entry) => {
    const mayRun = entry.state === "failure" && entry.status?.statusCode === 400 && !entry.status.final;
    return !entry.sent.request.capabilities.permissions && (isWaiting(entry) || mayRun);
  });
}

function getLane({ sent }: PendingCalls): bigint {
  return sent.request.capabilities.nonceOverride?.nonceKey ?? 0n;
}

function toCalls(calls: CallsParameters["calls"]): Call[] {
  if (!Array.isArray(calls)) throw new InvalidArgumentError("calls", "must be an array.");
  return calls.map((call) => (isQuantity(call.value) ? { ...call, value: BigInt(call.value) } : call));
}
