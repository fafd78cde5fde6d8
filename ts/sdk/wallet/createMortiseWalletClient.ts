import {
  type Address,
  type Hex,
  numberToHex,
  type SignableMessage,
  type TypedData,
  type TypedDataDefinition,
} from "viem";
import { assertCount, assertNonZeroAddress } from "../errors/assertions.js";
import {
  type ListAccountsParameters,
  listAccounts,
  type RequestAccountParameters,
  requestAccount,
} from "./accounts.js";
import { resolveAccount, type WalletContext } from "./context.js";
import { grantPermissions, type WalletGrantParameters } from "./grantPermissions.js";
import { prepareCalls } from "./prepareCalls.js";
import { readReply } from "./replies.js";
import { cancel, type ReplaceOptions, sendCalls, speedUp } from "./sendCalls.js";
import { sendPreparedCalls } from "./sendPreparedCalls.js";
import { toWalletKey, type WalletSigner } from "./signer.js";
import { signMessage, signTypedData } from "./signMessage.js";
import { signPreparedCalls } from "./signPreparedCalls.js";
import { getCallsStatus, type WaitForCallsStatusParameters, waitForCallsStatus } from "./status.js";
import { toCallsRequest } from "./toCallsRequest.js";
import { createRequest } from "./transport.js";
import type { PrepareCallsParameters, PreparedCalls, SentCalls, SignedCalls } from "./types.js";

export type MortiseWalletClientConfig = {
  /** The server's URL, such as `http://127.0.0.1:8787`. */
  url: string;
  apiKey: string;
  chain: { id: number };
  /** The account's owner or one of its passkeys, or a session's key. */
  signer: WalletSigner;
  /** Sponsors all calls that name no other policy. */
  policyId?: string | undefined;
  /** Defaults to the signer's own address, under EIP-7702, or to a passkey's own account. */
  account?: Address | undefined;
  /** The only paymaster that may take tokens for gas. A permit needs it. */
  tokenPaymaster?: Address | undefined;
  /** A `StakedFactory` that creates accounts. Bundlers that enforce ERC-7562 demand one for a passkey's. */
  stakedFactory?: Address | undefined;
  /** The most wei that the account may pay for the gas of one operation. */
  maxCost?: bigint | undefined;
  /** For each request, in milliseconds. Defaults to 30,000. */
  timeout?: number | undefined;
};

export type MortiseWalletClient = ReturnType<typeof createMortiseWalletClient>;

type OfAccount = { account?: Address | undefined };

/**
 * Creates a client of the wallet API. It signs only what it has rebuilt from the caller's own request.
 *
 * @example
 * const client = createMortiseWalletClient({ url, apiKey, chain, signer: privateKeyToAccount(key), policyId });
 * const { status } = await client.waitForCallsStatus(await client.sendCalls({ calls: [{ to, value }] }));
 */
export function createMortiseWalletClient(config: MortiseWalletClientConfig) {
  const {
    url,
    apiKey,
    chain,
    signer,
    policyId,
    account,
    tokenPaymaster,
    stakedFactory,
    maxCost,
    timeout = 30_000,
  } = config;
  assertCount("chain.id", chain?.id, 32);
  assertCount("timeout", timeout, 31);
  if (account !== undefined) assertNonZeroAddress("account", account);
  if (tokenPaymaster !== undefined) assertNonZeroAddress("tokenPaymaster", tokenPaymaster);
  if (stakedFactory !== undefined) assertNonZeroAddress("stakedFactory", stakedFactory);
  const request = createRequest({ url, apiKey, timeout });
  const settings = {
    request,
    chainId: chain.id,
    account,
    policyId,
    tokenPaymaster,
    stakedFactory,
    maxCost,
    memory: {},
  };
  // A wallet may be connected later or switch accounts, so each action asks it anew.
  const run = async <result>(action: (context: WalletContext) => Promise<result>) =>
    action({ ...settings, key: await toWalletKey(signer) });

  return {
    chain,
    account,
    requestAccount: (parameters?: RequestAccountParameters) => run((context) => requestAccount(context, parameters)),
    listAccounts: (parameters?: ListAccountsParameters) => run((context) => listAccounts(context, parameters)),

    prepareCalls: (parameters: PrepareCallsParameters) =>
      run((context) => prepareCalls(context, toCallsRequest(context, parameters))),
    signPreparedCalls: (prepared: PreparedCalls) => run((context) => signPreparedCalls(context, prepared)),
    sendPreparedCalls: (signed: SignedCalls) => sendPreparedCalls(settings, signed),
    sendCalls: (parameters: PrepareCallsParameters) =>
      run((context) => sendCalls(context, toCallsRequest(context, parameters))),
    speedUp: (sent: SentCalls, options?: ReplaceOptions) => run((context) => speedUp(context, sent, options)),
    cancel: (sent: SentCalls, options?: ReplaceOptions) => run((context) => cancel(context, sent, options)),

    getCallsStatus: (parameters: { id: Hex }) => getCallsStatus(request, parameters),
    waitForCallsStatus: (parameters: WaitForCallsStatusParameters) => waitForCallsStatus(request, parameters),

    grantPermissions: (parameters: WalletGrantParameters) => run((context) => grantPermissions(context, parameters)),
    signMessage: ({ account, message }: OfAccount & { message: SignableMessage }) =>
      run((context) => signMessage(context, account, message)),
    signTypedData: <
      const types extends TypedData | Record<string, unknown>,
      primary extends keyof types | "EIP712Domain",
    >({
      account,
      ...typedData
    }: TypedDataDefinition<types, primary> & OfAccount) =>
      run((context) => signTypedData(context, account, typedData as unknown as TypedDataDefinition)),

    /** What the server offers on the client's chain. */
    getCapabilities: ({ account }: OfAccount = {}) =>
      run(async (context) => {
        const chainId = numberToHex(chain.id);
        type Reply = Record<Hex, Record<string, unknown>>;
        const reply = await request<Reply>("wallet_getCapabilities", resolveAccount(context, account), [chainId]);
        return readReply(() => reply[chainId] ?? {});
      }),
  };
}
