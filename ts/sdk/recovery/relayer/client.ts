import { type Address, bytesToHex, type Hash, type Hex, type TypedDataDefinition } from "viem";
import { assertNonZeroAddress } from "../../errors/assertions.js";
import type { RelayedRecoveryRequest } from "../social/relayed.js";
import { getRecoveryAlertTypedData, type RecoveryAlert, type RecoveryAlertOrder } from "./alerts.js";
import { connect, type RecoveryRelayerConnection } from "./connect.js";

export type RecoveryTask = {
  taskId: string;
  chainId: number;
  walletAddress: Address;
  newOwner: Address;
  status: "starting" | "waiting" | "finalizing" | "completed" | "cancelled" | "failed";
  /** Until then a reorganisation can change the status. */
  final: boolean;
  /** Of the transaction that starts the grace period. It can change while the task is starting. */
  transactionHash?: Hash | undefined;
  /** When the grace period ends, in the chain's Unix seconds. */
  executeAfter?: number | undefined;
  /** Of the transaction that completed or cancelled it. */
  endTransactionHash?: Hash | undefined;
  /** Why it failed, or why the relayer's latest attempt did. */
  error?: string | undefined;
};

/** Gives signatures that the account at `address` accepts, as a viem smart account does. */
export type AlertAccount = { address: Address; signTypedData(typedData: TypedDataDefinition): Promise<Hex> };

export type RecoveryRelayerClient = ReturnType<typeof createRecoveryRelayerClient>;

const proofLifetime = 1800;

/** The routes of a Mortise server's recovery relayer. A refusal is a `RecoveryRelayerError`. */
export function createRecoveryRelayerClient({
  chainId,
  ...connection
}: RecoveryRelayerConnection & { chainId: number }) {
  const ask = connect(connection);

  async function prove(account: AlertAccount, action: RecoveryAlertOrder["action"], target = "") {
    assertNonZeroAddress("account.address", account.address);
    const nonce = bytesToHex(crypto.getRandomValues(new Uint8Array(32)));
    const proof = {
      chainId,
      account: account.address,
      nonce,
      expiresAt: Math.floor(Date.now() / 1000) + proofLifetime,
    };
    return {
      ...proof,
      signature: await account.signTypedData(getRecoveryAlertTypedData({ ...proof, action, target })),
    };
  }

  return {
    /** `signature` is from `packRelayedSignatures`. Sending the same request again gives the same task. */
    relay({ request, signature }: { request: RelayedRecoveryRequest; signature: Hex }) {
      const { account: walletAddress, module: moduleAddress, newOwner, deadline } = request;
      return ask<{ taskId: string; transactionHash: Hash }>("/recovery-account", {
        ...{ chainId: request.chainId, walletAddress, moduleAddress, newOwner, signature, deadline },
        nonce: String(request.nonce),
      });
    },

    getTask: ({ taskId }: { taskId: string }) => ask<RecoveryTask>(`/recovery-account/${encodeURIComponent(taskId)}`),

    /** The account's latest 20 tasks, newest first. */
    async listTasks({ account }: { account: Address }) {
      const query = new URLSearchParams({ walletAddress: account, chainId: String(chainId) });
      return (await ask<{ tasks: RecoveryTask[] }>(`/recovery-account?${query}`)).tasks;
    },

    /** Mails a code for `confirmAlert`. */
    async addEmailAlert({ account, email }: { account: AlertAccount; email: string }) {
      const proof = await prove(account, "add email", email.trim());
      return ask<RecoveryAlert>("/recovery-alerts", { ...proof, channel: "email", target: email });
    },

    confirmAlert: ({ id, code }: { id: string; code: string }) =>
      ask<RecoveryAlert>("/recovery-alerts/confirm", { id, code }),

    /** The secret that signs the notices is shown this once. Adding the same URL again replaces it. */
    async addWebhookAlert({ account, url }: { account: AlertAccount; url: string }) {
      const proof = await prove(account, "add webhook", url.trim());
      return ask<RecoveryAlert & { secret: string }>("/recovery-alerts", { ...proof, channel: "webhook", target: url });
    },

    async listAlerts({ account }: { account: AlertAccount }) {
      return (await ask<{ alerts: RecoveryAlert[] }>("/recovery-alerts/list", await prove(account, "list"))).alerts;
    },

    async removeAlert({ account, id }: { account: AlertAccount; id: string }) {
      const proof = await prove(account, "remove", id.toLowerCase());
      return ask<RecoveryAlert>("/recovery-alerts/remove", { ...proof, id });
    },
  };
}
