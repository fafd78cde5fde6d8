// The types of the names that the docs' samples use without declaring them. Nothing here runs.
import type * as viem from "viem";
import type { Address, Chain, Hash, Hex, LocalAccount, PublicClient, Transport } from "viem";
import type * as abstraction from "viem/account-abstraction";
import type { z } from "zod";
import type * as hooks from "../../ts/react/index.js";
import type * as sdk from "../../ts/sdk/index.js";
import type { Database } from "../../ts/server/database/Database.js";
import type { ServerOptions } from "../../ts/server/index.js";
import type { Submission } from "../../ts/server/sender/Sender.js";
import type { Services } from "../../ts/server/services.js";
import type { toStatus } from "../../ts/server/wallet/calls/methods.js";
import type { sendRequest } from "../../ts/server/wallet/calls/sendRequest.js";

export type { Address } from "viem";
export type { ApprovalRequest } from "../../ts/react/index.js";
export type { User, UserOp } from "../../ts/sdk/index.js";
export type { MfaFactor } from "../../ts/sdk/login/types.js";

/** A page's own meaning of a name outranks the usual one, which outranks a library's. */
export type Given<page, name extends keyof Own<page> | keyof Usual | keyof typeof sdk | keyof typeof viem> = Find<
  name,
  [Own<page>, Usual, typeof sdk, typeof viem]
>;

// Looked up in turn, which spares the compiler an intersection of whole libraries.
type Find<name, scopes> = scopes extends [infer first, ...infer rest]
  ? name extends keyof first
    ? first[name]
    : Find<name, rest>
  : never;
type Own<page> = page extends keyof Pages ? Pages[page] : unknown;

type Wallet = viem.WalletClient<Transport, Chain, LocalAccount>;
type Client = PublicClient<Transport, Chain>;
type SendRequest = z.input<typeof sendRequest>;
type Hooks = typeof hooks & Pick<typeof import("react"), "useState">;
type Kms = (keyId: string, bytes: Uint8Array, context: string) => Promise<Uint8Array>;

type Usual = Pick<typeof abstraction, "createBundlerClient" | "createPaymasterClient" | "toWebAuthnAccount"> &
  Pick<typeof import("viem/accounts"), "privateKeyToAccount"> &
  Pick<typeof import("../../ts/bindings/index.js"), "addresses"> &
  Record<"apiKey" | "policyId" | "url" | "rpcUrl" | "bundlerUrl" | "serverUrl" | "email", string> &
  Record<"address" | "to" | "token" | "usdc" | "weth" | "router" | "provider" | "curator" | "shop", Address> &
  Record<"carol" | "carolAddress", Address> &
  Record<"owner" | "signer" | "key" | "sessionKey" | "alice" | "bob", LocalAccount> &
  Record<"walletClient" | "anyone" | "keeper" | "payeeWallet", Wallet> & {
    account: sdk.MortiseAccount;
    bundlerClient: abstraction.BundlerClient;
    calls: sdk.Call[];
    chain: Chain;
    chainId: number;
    client: Client;
    data: Hex;
    dataKey: Hash;
    newOwner: Address;
    value: bigint;
  };

type Pages = {
  "call-status": {
    prepared: Extract<SendRequest, { type: "user-operation-v070" }> & { signatureRequest: { rawPayload: Hash } };
    owner: viem.PrivateKeyAccount;
    rpc: {
      (method: "wallet_sendPreparedCalls", request: SendRequest): Promise<{ id: Hex }>;
      (method: "wallet_getCallsStatus", id: Hex): Promise<ReturnType<typeof toStatus>>;
    };
  };
  dca: { account: Address; now: number; data: sdk.SignedOracleData; maxFee: bigint };
  "email-recovery": Pick<
    Required<Extract<sdk.GetGuardianEmailCallParameters, { eml: unknown }>>,
    "eml" | "resolveKey"
  > & {
    txtRecord: string;
  };
  "email-relayer": { account: Address; invitations: sdk.EmailInvitation[] };
  extensions: { signer: Address };
  hooks: { agent: LocalAccount; validUntil: number };
  keeper: { request: sdk.PaymentRequestReference; terms: sdk.StopLossParameters };
  mail: Pick<typeof import("../../ts/server/mail/composeMail.js"), "composeMail"> &
    Record<"name" | "mailto" | "id" | "to" | "subject" | "secret", string> & {
      services: Services;
      tx: Database;
      event: object;
      store(raw: Uint8Array, from: string | undefined): Promise<void>;
    };
  oracle: {
    askProvider(provider: Address, requester: Address, dataKey: Hash): Promise<sdk.SignedOracleData>;
    key: Hex;
    requester: Address;
    price: bigint;
    timestampMs: number;
  };
  passkeys: Record<"publicKey" | "pubKeyX" | "pubKeyY" | "maxFeePerGas" | "maxPriorityFeePerGas", Hex> & {
    known: NonNullable<sdk.SignInWithPasskeyParameters["known"]>;
    otherPasskey: abstraction.WebAuthnAccount;
  };
  paymasters: { ownerWallet: Wallet };
  "payment-requests": { payer: Address; payee: LocalAccount };
  react: Hooks;
  "react-recovery": Hooks &
    Pick<ReturnType<Hooks["useAuthenticate"]>, "authenticate"> & { account: Address; query: string };
  recovery: { credential: abstraction.P256Credential };
  "recovery-relayer": { account: Address; smartAccount: sdk.MortiseAccount; code: string };
  sdk: { privateKey: Hex; ownerAddress: Address; stakedFactory: Address; simpleAccount: abstraction.SmartAccount };
  "second-factor": { signer: sdk.MortiseSigner; otpCode: string; multiFactorCode: string };
  sender: { services: { sender: NonNullable<Services["sender"]> }; chain: Submission["chain"]; account: Address };
  sessions: Pick<sdk.PrepareGrantParameters, "key" | "expirySec" | "permissions"> & { sessions: sdk.Session[] };
  signer: Pick<ServerOptions, "settings" | "logger" | "connection"> & { yourKms: { encrypt: Kms; decrypt: Kms } };
  "social-recovery": Pick<typeof import("abstractionkit"), "SocialRecoveryModule"> & { account: Address };
  solana: { serializedTransaction: string };
  strategies: { auditor: Wallet; signedPrice: sdk.SignedOracleData };
  "subscription-oracle": { owner: Address; holderKey: Hex; tokenId: bigint; providerUrl: string };
  "wallet-client": { publicClient: Client };
  "zk-email": sdk.ZkProverOutput & { key: sdk.SnarkjsVerifyingKey; modulus: Hex; account: Address; recoveryData: Hex };
};
