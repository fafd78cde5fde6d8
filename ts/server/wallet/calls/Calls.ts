import { type Address, type Hex, numberToHex } from "viem";
import { formatUserOperationRequest } from "viem/account-abstraction";
import type { MortiseEntryPointVersion } from "../../../sdk/account/contracts.js";
import type { Database } from "../../database/Database.js";
import type { SignerId } from "../sign/signers.js";
import { getFingerprint } from "./ids.js";
import { listAttempts } from "./rows.js";
import { preparations } from "./tables.js";
import type { Authorization, Deployment, Frame, StoredOperation, UnsignedOperation } from "./types.js";

export interface Preparation {
  chainId: number;
  entryPointVersion: MortiseEntryPointVersion;
  hash: Hex;
  /** Final. */
  userOperation: UnsignedOperation;
  calls: readonly { to: Address; data?: Hex | undefined; value?: bigint | undefined }[];
  /** Whose signature is due. */
  signer: SignerId;
  /** What that signature must be over. */
  digest: Hex;
  frame: Frame;
  /** The sender must sign this too. */
  authorization?: Authorization | undefined;
  /** The operation is held until its account has code. This is what would deploy it. */
  awaitsDeployment?: Deployment | undefined;
  /** The Unix second after which it is not submitted. */
  expiresAt: number;
  /** The id of the pending call on the same nonce. */
  replaces?: Hex | undefined;
}

export interface PendingCall {
  id: Hex;
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
  /** It carries the factory, and the server is still submitting it. */
  isDeploying: boolean;
}

/** What `wallet_prepareCalls` needs from the record of preparations and calls. */
export class Calls {
  readonly #db: Database;

  constructor(db: Database) {
    this.#db = db;
  }

  /** Only what is saved here can be sent. */
  async savePreparation({ userOperation, calls, ...preparation }: Preparation): Promise<void> {
    const unsigned = { ...userOperation, authorization: undefined, signature: "0x" } as const;
    const row = {
      ...preparation,
      fingerprint: getFingerprint(preparation.chainId, userOperation),
      operation: formatUserOperationRequest(unsigned) as StoredOperation,
      calls: calls.map(({ to, data = "0x", value = 0n }) => ({ to, data, value: numberToHex(value) })),
      authorization: preparation.authorization ?? null,
      awaitsDeployment: preparation.awaitsDeployment ?? null,
      replaces: preparation.replaces ?? null,
      deploys: userOperation.factory ? userOperation.sender : null,
    };
    await this.#db
      .insert(preparations)
      .values({ ...row, preparedAt: new Date() })
      .onConflictDoUpdate({ target: [preparations.fingerprint, preparations.signer], set: row });
  }

  /** The dearest attempt on a nonce that the chain has not used yet. A new operation has to outbid it. */
  async findPending(slot: { chainId: number; sender: Address; nonce: bigint }): Promise<PendingCall | undefined> {
    const attempts = await listAttempts(this.#db, slot);
    const call = attempts.find(
      // Only a paymaster's deadline removes an operation from a bundler. Ours does not.
      ({ dropped, acknowledged, operation }) =>
        !dropped || (dropped.code === "EXPIRED" && acknowledged && !operation.paymaster),
    );
    return (
      call && {
        id: call.id,
        maxFeePerGas: call.maxFeePerGas,
        maxPriorityFeePerGas: BigInt(call.operation.maxPriorityFeePerGas),
        isDeploying: call.operation.factory !== undefined && !call.dropped,
      }
    );
  }
}
