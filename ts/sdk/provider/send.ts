import { type Hash, isHex } from "viem";
import type { Call } from "../account/calls.js";
import { isQuantity } from "../hex.js";
import { CallsError, SendUnconfirmedError } from "../wallet/errors.js";
import type { PrepareCallsParameters, SentCalls } from "../wallet/types.js";
import { findRetried, toSentCalls } from "../wallet/unconfirmed.js";
import { assertAllOptional, readCapabilities } from "./capabilities.js";
import {
  type ProviderContext,
  type ProviderWallet,
  readAddress,
  readChainId,
  readObject,
  requireWallet,
} from "./context.js";
import { ensureParams, ProviderRpcError, providerCodes } from "./errors.js";
import { findStatus, readId, toCallId } from "./status.js";

/** `wallet_sendCalls`. Every batch is atomic. */
export async function sendCalls(context: ProviderContext, [parameters]: unknown[]): Promise<{ id: string }> {
  const { version, from, chainId, atomicRequired, calls, capabilities, ...rest } = readObject(
    "The request",
    parameters,
  );
  ensureParams(typeof version === "string" && version.startsWith("2."), 'version must be "2.0.0".');
  ensureParams(typeof atomicRequired === "boolean", "atomicRequired must be true or false.");
  ensureParams(Array.isArray(calls) && calls.length > 0, "calls must list at least one call.");
  const id = rest.id === undefined ? undefined : readId(rest.id);
  if (readChainId(chainId) !== context.chainId) {
    throw new ProviderRpcError(providerCodes.unsupportedChain, `This wallet serves only chain ${context.chainId}.`);
  }
  const request = { calls: calls.map(readCall), capabilities: readCapabilities(context, capabilities) };
  const wallet = await requireWallet(context, from);
  // The server would refuse it too, but only after the user has signed.
  if (id !== undefined && (await findStatus(wallet, id))) {
    throw new ProviderRpcError(providerCodes.duplicateId, "Calls with this id have been sent already.");
  }
  const callId = id === undefined ? undefined : toCallId(wallet, id);
  const { sent } = await sendInTurn(context, wallet, { ...request, callId });
  return { id: id ?? sent.id };
}

/** `eth_sendTransaction`. Only a bundler's transaction has a hash that a node knows, so it waits for that. */
export async function sendTransaction(context: ProviderContext, [parameters]: unknown[]): Promise<Hash> {
  const transaction = readObject("The transaction", parameters);
  const { from, chainId, input, data = input } = transaction;
  // Passing over a nonce would turn an app's replacement into a second payment.
  for (const field of ["nonce", "authorizationList", "blobs", "blobVersionedHashes"]) {
    ensureParams(transaction[field] == null, `A smart account's transaction takes no ${field}.`);
  }
  if (chainId != null && Number(chainId) !== context.chainId) {
    throw new ProviderRpcError(providerCodes.chainDisconnected, `This wallet serves only chain ${context.chainId}.`);
  }
  const calls = [readCall({ ...transaction, data })];
  const wallet = await requireWallet(context, from);
  const { sent, ended } = await sendInTurn(context, wallet, { calls });
  const {
    id,
    status,
    receipts: [receipt],
    error,
  } = await ended.catch((cause: Error) => {
    context.unconfirmed.set(wallet.account, { sent, at: Date.now() });
    // Whatever ended the wait, the calls are out.
    throw cause instanceof CallsError ? cause : new CallsError("CALLS_TIMEOUT", sent.id, cause);
  });
  if (status === "success" && receipt) return receipt.transactionHash;
  // A bundle succeeds even if these calls revert, so its hash would report a success.
  throw new ProviderRpcError(providerCodes.rejected, error?.message ?? "The transaction failed.", {
    data: { ...error, id, transactionHash: receipt?.transactionHash },
  });
}

/** Apps expect requests to run in the order made, each on the state that the one before has left. */
function sendInTurn(context: ProviderContext, wallet: ProviderWallet, request: PrepareCallsParameters) {
  const { turns, unconfirmed } = context;
  const { account, client } = wallet;
  // Only a request that is made after a failure can be its retry, and an app's own id tells by itself.
  const earlier = request.callId ? undefined : unconfirmed.get(account);
  const turn = Promise.resolve(turns.get(account)).then(async () => {
    const isOpen = unconfirmed.get(account) === earlier;
    const retried = isOpen ? await findRetried(client, earlier, request.calls) : undefined;
    const sent = retried ?? (await sendAnew(context, wallet, request));
    if (isOpen) unconfirmed.delete(account);
    return { sent, ended: client.waitForCallsStatus(sent) };
  });
  turns.set(
    account,
    turn.then(({ ended }) => ended).catch(() => {}),
  );
  return turn;
}

async function sendAnew(
  { chainId, unconfirmed }: ProviderContext,
  { account, client }: ProviderWallet,
  request: PrepareCallsParameters,
): Promise<SentCalls> {
  try {
    return await client.sendCalls(request).catch(async (error) => {
      if (!(error instanceof CallsError && error.code === "CALLS_PENDING")) throw error;
      // Another tab's calls, or the hooks'. Nothing has been signed yet.
      await client.waitForCallsStatus({ id: error.id }).catch(() => Promise.reject(error));
      return client.sendCalls(request);
    });
  } catch (error) {
    if (!(error instanceof SendUnconfirmedError)) throw error;
    const sent = toSentCalls(chainId, error);
    unconfirmed.set(account, { sent, at: Date.now() });
    const data = { code: error.code, id: request.callId ? undefined : sent.id };
    throw new ProviderRpcError(providerCodes.internal, error.shortMessage, { data, cause: error });
  }
}

function readCall(call: unknown): Call {
  const { to, data, value, capabilities } = readObject("A call", call);
  assertAllOptional(capabilities);
  ensureParams(to != null, "A call needs `to`. Create contracts through a factory.");
  ensureParams(data == null || isHex(data), "A call's data must be hex, after 0x.");
  ensureParams(value == null || isQuantity(value), "A call's value must be a number in hex, after 0x.");
  return { to: readAddress("A call's `to`", to), data: data ?? undefined, value: BigInt(value ?? 0) };
}
