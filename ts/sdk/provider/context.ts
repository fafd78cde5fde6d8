import { type Address, type Hex, isAddress, isAddressEqual } from "viem";
import type { MortiseWalletClient } from "../wallet/createMortiseWalletClient.js";
import type { CallsStatus } from "../wallet/status.js";
import type { Unconfirmed } from "../wallet/unconfirmed.js";
import { ensureParams, ProviderRpcError, providerCodes } from "./errors.js";
import type { Events } from "./events.js";

/** An account, and the client that signs for it. */
export type ProviderWallet = {
  account: Address;
  client: Pick<
    MortiseWalletClient,
    "sendCalls" | "waitForCallsStatus" | "signMessage" | "signTypedData" | "getCapabilities"
  > & { getCallsStatus(parameters: { id: Hex }): Promise<CallsStatus> };
};

export type ProviderSource = {
  url: string;
  apiKey: string;
  chainId: number;
  /** Nothing while nobody is signed in. */
  getWallet(): Promise<ProviderWallet | undefined>;
};

export type ProviderContext = ProviderSource & {
  events: Events;
  /** For each account, settles once the calls that were last asked for have ended. */
  turns: Map<Address, Promise<unknown>>;
  /** For each account, its last calls if their request failed without saying what became of them. */
  unconfirmed: Map<Address, Unconfirmed>;
};

/** The open wallet, which must be that of `from` if the request names one. */
export async function requireWallet({ getWallet }: ProviderContext, from?: unknown): Promise<ProviderWallet> {
  const named = from === undefined ? undefined : readAddress("The account", from);
  const wallet = await getWallet();
  if (!wallet) throw new ProviderRpcError(providerCodes.unauthorized, "Nobody is signed in.");
  if (!named || isAddressEqual(named, wallet.account)) return wallet;
  throw new ProviderRpcError(providerCodes.unauthorized, `${named} is not the connected account.`);
}

export function readAddress(name: string, value: unknown): Address {
  ensureParams(typeof value === "string" && isAddress(value, { strict: false }), `${name} must be an address.`);
  return value;
}

export function readChainId(value: unknown): number {
  const isCanonical = typeof value === "string" && /^0x[1-9a-fA-F][0-9a-fA-F]*$/.test(value);
  ensureParams(isCanonical, "A chain id must be hex with 0x and no leading zeros.");
  return Number(value);
}

export function readObject(name: string, value: unknown): Record<string, unknown> {
  ensureParams(typeof value === "object" && value !== null && !Array.isArray(value), `${name} must be an object.`);
  return value as Record<string, unknown>;
}
