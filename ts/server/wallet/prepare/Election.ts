import { and, eq, lt, or, sql } from "drizzle-orm";
import type { Address } from "viem";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Database } from "../../database/Database.js";
import type { Calls } from "../calls/Calls.js";
import { walletDeployments as table } from "./tables.js";

/** How long a preparation that is under way keeps others out, should its process die. */
const claimSeconds = 60;

/**
 * The EntryPoint refuses a factory for an account that exists, so of parallel first operations only one may carry it.
 * This is one preparation's bid to be that one.
 */
export class Election {
  constructor(
    private readonly db: Database,
    private readonly calls: Calls,
    private readonly bid: { chainId: number; account: Address; nonce: bigint; now: number },
  ) {}

  /** Whether this nonce's operation carries the factory. */
  async claim(): Promise<boolean> {
    const { chainId, account, nonce, now } = this.bid;
    const [holder] = await this.db.select().from(table).where(this.#ofAccount());
    if (holder && holder.nonce !== nonce && holder.expiresAt < now) {
      // What was sent in time can wait at the bundler for longer.
      const sent = await this.calls.findPending({ chainId, sender: account, nonce: holder.nonce });
      if (sent?.isDeploying) return false;
    }
    return this.#holdUntil(now + claimSeconds);
  }

  /** Keeps a claim for as long as the preparation can be sent. */
  async confirm(expiresAt: number): Promise<void> {
    if (await this.#holdUntil(expiresAt)) return;
    const message = "Another operation has taken over the account's deployment. Prepare the calls again.";
    throw new RpcError(rpcCodes.refused, message, { code: "PREPARE_AGAIN" });
  }

  /** Gives up a claim whose preparation failed. A confirmed one on the same nonce has another expiry, and stays. */
  async release(): Promise<void> {
    const { nonce, now } = this.bid;
    await this.db
      .delete(table)
      .where(and(this.#ofAccount(), eq(table.nonce, nonce), eq(table.expiresAt, now + claimSeconds)));
  }

  async #holdUntil(expiresAt: number): Promise<boolean> {
    const { chainId, account, nonce, now } = this.bid;
    const held = await this.db
      .insert(table)
      .values({ chainId, account, nonce, expiresAt })
      .onConflictDoUpdate({
        target: [table.chainId, table.account],
        set: { nonce, expiresAt: sql`greatest(${table.expiresAt}, ${expiresAt})` },
        setWhere: or(eq(table.nonce, nonce), lt(table.expiresAt, now)),
      })
      .returning();
    return held.length > 0;
  }

  #ofAccount() {
    return and(eq(table.chainId, this.bid.chainId), eq(table.account, this.bid.account));
  }
}
