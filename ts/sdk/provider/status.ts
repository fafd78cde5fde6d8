import { concat, type Hex, keccak256, numberToHex, stringToHex } from "viem";
import { isBytes } from "../hex.js";
import type { CallsStatus } from "../wallet/status.js";
import { ignoreUnknown } from "../wallet/unconfirmed.js";
import { type ProviderContext, type ProviderWallet, requireWallet } from "./context.js";
import { ensureParams, ProviderRpcError, providerCodes } from "./errors.js";

/** `wallet_getCallsStatus`. Calls that were sped up have the status of their replacement. */
export async function getCallsStatus(context: ProviderContext, [given]: unknown[]) {
  const id = readId(given);
  const wallet = await requireWallet(context);
  const found = await findStatus(wallet, id);
  if (!found) throw new ProviderRpcError(providerCodes.unknownId, "No calls have this id.");
  const { chainId, statusCode, receipts } = found.replacedBy ? await wallet.client.waitForCallsStatus(found) : found;
  return {
    version: "2.0.0",
    id,
    chainId: numberToHex(chainId),
    status: statusCode,
    atomic: true,
    receipts: receipts.map(({ status, blockNumber, gasUsed, ...others }) => ({
      ...others,
      status: status === "success" ? "0x1" : "0x0",
      blockNumber: numberToHex(blockNumber),
      gasUsed: numberToHex(gasUsed),
    })),
  };
}

/** `wallet_showCallsStatus`. The provider has no screen, so it hands the status to whoever listens. */
export async function showCallsStatus(context: ProviderContext, params: unknown[]): Promise<null> {
  context.events.emit("message", { type: "showCallsStatus", data: await getCallsStatus(context, params) });
  return null;
}

export function readId(id: unknown): string {
  ensureParams(typeof id === "string" && id !== "" && id.length <= 8194, "An id must be 1 to 8194 characters.");
  return id;
}

/** An app's id is any text, and need be unique only for one sender. The server's are short, and shared by all. */
export function toCallId({ account }: ProviderWallet, id: string): Hex {
  return keccak256(concat([account, stringToHex(id)]));
}

export async function findStatus(wallet: ProviderWallet, id: string): Promise<CallsStatus | undefined> {
  const read = (id: Hex) => wallet.client.getCallsStatus({ id }).catch(ignoreUnknown);
  const isServersForm = isBytes(id, 64);
  return (isServersForm ? await read(id) : undefined) ?? read(toCallId(wallet, id));
}
