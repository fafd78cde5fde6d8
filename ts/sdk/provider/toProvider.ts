import { type EIP1193EventMap, type EIP1193Provider, numberToHex } from "viem";
import { getCapabilities } from "./capabilities.js";
import { type ProviderContext, type ProviderSource, readChainId, readObject, requireWallet } from "./context.js";
import { ensureParams, ProviderRpcError, providerCodes, toProviderError } from "./errors.js";
import { createEvents, type Events } from "./events.js";
import { forward } from "./forward.js";
import { sendCalls, sendTransaction } from "./send.js";
import { signMessage, signTypedData } from "./sign.js";
import { getCallsStatus, showCallsStatus } from "./status.js";

type Subscription = <name extends keyof EIP1193EventMap>(name: name, listener: EIP1193EventMap[name]) => WalletProvider;

export type WalletProvider = { request: EIP1193Provider["request"]; on: Subscription; removeListener: Subscription };

type Method = (context: ProviderContext, params: unknown[]) => Promise<unknown>;

/** They ask no server, and so say nothing about the connection. */
const localMethods: Record<string, Method> = {
  eth_chainId: async ({ chainId }) => numberToHex(chainId),
  async eth_accounts({ getWallet }) {
    const wallet = await getWallet();
    return wallet ? [wallet.account] : [];
  },
  async wallet_switchEthereumChain({ chainId }, [parameters]) {
    if (readChainId(readObject("The request", parameters).chainId) === chainId) return null;
    throw new ProviderRpcError(providerCodes.unknownChain, `This wallet serves only chain ${chainId}.`);
  },
};

const remoteMethods: Record<string, Method> = {
  async eth_requestAccounts(context) {
    const { account } = await requireWallet(context);
    // A wrong key, URL or chain shows now, and not at the first payment.
    await forward(context, "eth_chainId", []);
    return [account];
  },
  eth_sendTransaction: sendTransaction,
  personal_sign: signMessage,
  eth_signTypedData_v4: signTypedData,
  wallet_sendCalls: sendCalls,
  wallet_getCallsStatus: getCallsStatus,
  wallet_showCallsStatus: showCallsStatus,
  wallet_getCapabilities: getCapabilities,
};

/** A wallet's methods, which no node should be asked instead. */
const unsupported = /^(wallet_|personal_|eth_(sign|subscribe|unsubscribe|decrypt|getEncryptionPublicKey|coinbase))/;

/** An EIP-1193 provider for whichever wallet `source` has open. */
export function toProvider(source: ProviderSource): { provider: WalletProvider; emit: Events["emit"] } {
  const events = createEvents();
  const context: ProviderContext = { ...source, events, turns: new Map(), unconfirmed: new Map() };
  let isConnected = false;

  function setConnected(value: boolean): void {
    if (value === isConnected) return;
    isConnected = value;
    if (value) events.emit("connect", { chainId: numberToHex(source.chainId) });
    else events.emit("disconnect", new ProviderRpcError(providerCodes.tryAgainLater, "The server does not answer."));
  }

  async function answer(method: string, params: unknown): Promise<unknown> {
    const isLocal = Object.hasOwn(localMethods, method);
    const run = isLocal ? localMethods[method] : Object.hasOwn(remoteMethods, method) && remoteMethods[method];
    if (!run && unsupported.test(method)) {
      // viem tries this name after a refused `eth_sendTransaction`, and reports that refusal only on this code.
      const code = providerCodes[method === "wallet_sendTransaction" ? "methodNotFound" : "unsupportedMethod"];
      throw new ProviderRpcError(code, `This wallet does not support ${method}.`);
    }
    ensureParams(!run || Array.isArray(params), "params must be an array.");
    const result = await (run ? run(context, params as unknown[]) : forward(context, method, params));
    if (!isLocal) setConnected(true);
    return result;
  }

  async function request(call: { method?: unknown; params?: unknown } | undefined): Promise<unknown> {
    if (typeof call?.method !== "string") {
      throw new ProviderRpcError(providerCodes.invalidRequest, "A request is an object with a method.");
    }
    return answer(call.method, call.params ?? []).catch((cause) => {
      const error = toProviderError(cause);
      if (error.code === providerCodes.disconnected) setConnected(false);
      throw error;
    });
  }

  const provider: WalletProvider = {
    request: request as WalletProvider["request"],
    on(name, listener) {
      events.add(name, listener);
      return provider;
    },
    removeListener(name, listener) {
      events.remove(name, listener);
      return provider;
    },
  };
  return { provider, emit: events.emit };
}
