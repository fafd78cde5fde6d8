import { concat, type Hex, numberToHex } from "viem";
import { type Call, encodeCalls } from "../account/calls.js";
import { type SendUnconfirmedError, WalletApiError } from "./errors.js";
import type { CallsStatus } from "./status.js";
import type { SentCalls } from "./types.js";

/** Calls whose sender was told that they may or may not land, and when. People answer that by sending them again. */
export type Unconfirmed = { sent: SentCalls; at: number };

type StatusReader = Record<"getCallsStatus" | "waitForCallsStatus", (calls: { id: Hex }) => Promise<CallsStatus>>;

/** Later than this, the same calls are more likely a new payment. */
const retryWindow = 10 * 60_000;

/** What the server would have answered, if it has accepted the calls. */
export function toSentCalls(chainId: number, { signed }: SendUnconfirmedError): SentCalls {
  const { hash, request, userOperation } = signed;
  const id = request.callId ?? concat([numberToHex(chainId, { size: 32 }), hash]);
  return { id, hash, request, nonce: userOperation.nonce };
}

/** Gives the unconfirmed calls, if `calls` are a retry of them and they are pending or have succeeded. */
export async function findRetried(
  client: StatusReader,
  unconfirmed: Unconfirmed | undefined,
  calls: readonly Call[],
): Promise<SentCalls | undefined> {
  if (!unconfirmed || Date.now() - unconfirmed.at > retryWindow) return undefined;
  const { sent } = unconfirmed;
  if (encodeCalls(sent.request.calls) !== encodeCalls(calls)) return undefined;
  const own = await client.getCallsStatus(sent).catch(ignoreUnknown);
  const outcome = own?.replacedBy ? await client.waitForCallsStatus(sent) : own;
  return outcome && outcome.status !== "failure" ? sent : undefined;
}

export function ignoreUnknown(error: unknown): undefined {
  if (!(error instanceof WalletApiError && error.code === "UNKNOWN_CALL_ID")) throw error;
}
