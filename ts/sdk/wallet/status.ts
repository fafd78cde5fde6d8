import { type Hash, type Hex, hexToBigInt, hexToNumber, type WalletCallReceipt } from "viem";
import { assertBytes, assertCount } from "../errors/assertions.js";
import { CallsError, WalletApiError, type WalletApiFailure } from "./errors.js";
import { ensure, isSameHex, readReply } from "./replies.js";
import { isUnanswered, pause, type Request } from "./transport.js";

export type CallsStatus = {
  id: Hex;
  chainId: number;
  /** The operation's. */
  hash: Hash;
  status: "pending" | "success" | "failure";
  /** EIP-5792's: 100 pending, 200 confirmed, 400 not included, 500 reverted. */
  statusCode: number;
  /** Until then the status can change. Calls that have failed with 400 can then still run. */
  final: boolean;
  receipts: WalletCallReceipt<bigint, "success" | "reverted">[];
  /** The calls that took this nonce. */
  replacedBy: Hex | undefined;
  error: WalletApiFailure | undefined;
};

export type WaitForCallsStatusParameters = {
  id: Hex;
  /** In milliseconds. Defaults to 120,000. */
  timeout?: number | undefined;
  /** In milliseconds. Defaults to 1,000. */
  pollingInterval?: number | undefined;
};

type Reply = Pick<CallsStatus, "id" | "final" | "replacedBy" | "error"> & {
  chainId: Hex;
  status: number;
  receipts?: WalletCallReceipt<Hex>[];
  details: { data: { hash: Hash; calls?: { to: Hex; value?: Hex; data?: Hex }[] } };
};

export async function getCallsStatus(request: Request, { id }: { id: Hex }): Promise<CallsStatus> {
  return (await readStatus(request, id)).status;
}

/** Follows a replacement only if it makes the same calls: a cancellation that lands is no success of these. */
export async function waitForCallsStatus(
  request: Request,
  { id, timeout = 120_000, pollingInterval = 1000 }: WaitForCallsStatusParameters,
): Promise<CallsStatus> {
  assertCount("timeout", timeout, 31);
  assertCount("pollingInterval", pollingInterval, 31);
  let lastError: Error | undefined;
  let isOver = false;

  async function readOutcome(): Promise<CallsStatus> {
    const own = await readStatus(request, id);
    if (!own.status.replacedBy) return own.status;
    const winner = await readStatus(request, own.status.replacedBy);
    return own.calls !== undefined && winner.calls === own.calls ? winner.status : own.status;
  }

  let timer: ReturnType<typeof setTimeout> | undefined;
  const expiry = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => {
      isOver = true;
      resolve(undefined);
    }, timeout);
  });
  try {
    while (!isOver) {
      const outcome = await Promise.race([readOutcome(), expiry]).catch((error) => {
        if (!isUnanswered(error) && !(error instanceof WalletApiError && error.code === "RATE_LIMITED")) throw error;
        lastError = error;
      });
      if (outcome && outcome.status !== "pending") return outcome;
      await Promise.race([pause(Math.min(pollingInterval, timeout)), expiry]);
    }
    throw new CallsError("CALLS_TIMEOUT", id, lastError);
  } finally {
    clearTimeout(timer);
  }
}

/** `calls` is text that is equal for equal calls, and empty for a cancellation. */
export async function readStatus(request: Request, id: Hex): Promise<{ status: CallsStatus; calls?: string }> {
  assertBytes("id", id);
  const reply = await request<Reply>("wallet_getCallsStatus", id);
  return readReply(() => {
    const { status: statusCode, receipts = [], replacedBy, error } = reply;
    ensure(isSameHex(reply.id, id) && Number.isInteger(statusCode), "format", `is not the status of ${id}`);
    const { hash, calls } = reply.details.data;
    return {
      calls: calls?.map(({ to, value = "0x0", data = "0x" }) => `${to} ${BigInt(value)} ${data}`.toLowerCase()).join(),
      status: {
        id,
        chainId: hexToNumber(reply.chainId),
        hash,
        status: statusCode < 200 ? "pending" : statusCode < 300 ? "success" : "failure",
        statusCode,
        final: reply.final === true,
        receipts: receipts.map((receipt) => ({
          ...receipt,
          blockNumber: hexToBigInt(receipt.blockNumber),
          gasUsed: hexToBigInt(receipt.gasUsed),
          status: receipt.status === "0x1" ? "success" : "reverted",
        })),
        replacedBy,
        error,
      },
    };
  });
}
