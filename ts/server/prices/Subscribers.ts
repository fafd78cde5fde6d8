import { randomBytes } from "node:crypto";
import { and, eq, lt, sql } from "drizzle-orm";
import {
  checkPriceRequest,
  getOracleSubscription,
  getSubscriptionOracle,
  type PriceReply,
  type PriceRequest,
  SubscriptionOracleError,
  signPriceMessage,
  toPriceReply,
} from "../../sdk/index.js";
import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import { PriceRefusal } from "./PriceRefusal.js";
import type { Prices } from "./Prices.js";
import type { SubscriptionSettings } from "./settings.js";
import { priceRequests } from "./tables.js";

/** Answers the holders of a subscription oracle's tokens, and counts the answers. */
export class Subscribers {
  readonly #db: Database;
  readonly #chain: ServedChain;
  readonly #prices: Prices;
  readonly #settings: SubscriptionSettings;

  constructor({ db, chains }: Backend, prices: Prices, settings: SubscriptionSettings) {
    this.#db = db;
    this.#chain = chains.get(settings.chainId);
    this.#prices = prices;
    this.#settings = settings;
  }

  /** Throws a `SubscriptionOracleError` or a `PriceRefusal`. Only a price that is given counts against the quota. */
  async answer(request: PriceRequest): Promise<PriceReply> {
    const { oracle, privateKey } = this.#settings;
    const market = this.#prices.market(request.marketId);
    const served = await this.#served(request.tokenId);
    const { quota } = await checkPriceRequest(this.#chain.client, { oracle, request, served });
    const [{ price, timestampMs }] = await Promise.all([market.read(), this.#assertKeyIsCurrent()]);

    const { clock } = this.#prices;
    // Only the present is held back for a lagging block. Holding back the observation alone would make it look stale.
    const [leadMs, nowMs] = await Promise.all([clock.leadMs(this.#chain), clock.date(this.#chain, Date.now(), 0)]);
    const [observedAt, now] = [Math.floor((timestampMs + leadMs) / 1000), Math.floor(nowMs / 1000)];
    const entry = {
      version: 2,
      marketId: market.id,
      price,
      // Chance needs no agreement between replicas, and repeats nothing after a database is restored.
      nonce: randomBytes(8).readBigUInt64BE(),
      dataTimestamp: BigInt(Math.min(observedAt, now)),
      oracleTimestamp: BigInt(now),
      // A market with a fresh price is open. Dating that now lets the consumer judge the price's age.
      marketStatusTimestamp: BigInt(now),
      marketStatus: "open",
    } as const;
    await this.#count(request.tokenId, quota);
    return toPriceReply(signPriceMessage({ privateKey, prices: [entry] }));
  }

  async usage(tokenId: bigint) {
    const subscription = await getOracleSubscription(this.#chain.client, { oracle: this.#settings.oracle, tokenId });
    if (!subscription) {
      const message = `There is no subscription ${tokenId}.`;
      throw new SubscriptionOracleError({ code: "SUBSCRIPTION_UNKNOWN", message });
    }
    return { served: await this.#served(tokenId), quota: subscription.quota, expiresAt: subscription.expiresAt };
  }

  async #assertKeyIsCurrent(): Promise<void> {
    const { publicKey } = await getSubscriptionOracle(this.#chain.client, this.#settings);
    if (publicKey === this.#settings.publicKey) return;
    throw new PriceRefusal("WRONG_PROVIDER_KEY", "The oracle's key is not this server's MORTISE_PRICE_BLS_KEY.");
  }

  async #served(tokenId: bigint): Promise<bigint> {
    const { chainId, oracle } = this.#settings;
    const isOurs = and(eq(priceRequests.chainId, chainId), eq(priceRequests.oracle, oracle));
    const [row] = await this.#db
      .select()
      .from(priceRequests)
      .where(and(isOurs, eq(priceRequests.tokenId, tokenId)));
    return row?.served ?? 0n;
  }

  /** One statement checks and raises the count, so replicas cannot both take the last request. */
  async #count(tokenId: bigint, quota: bigint): Promise<void> {
    const { chainId, oracle } = this.#settings;
    const counted = await this.#db
      .insert(priceRequests)
      .values({ chainId, oracle, tokenId, served: 1n })
      .onConflictDoUpdate({
        target: [priceRequests.chainId, priceRequests.oracle, priceRequests.tokenId],
        set: { served: sql`${priceRequests.served} + 1` },
        setWhere: lt(priceRequests.served, quota),
      })
      .returning();
    if (counted.length > 0) return;
    const message = `Subscription ${tokenId} has used all ${quota} requests.`;
    throw new SubscriptionOracleError({ code: "QUOTA_USED_UP", message });
  }
}
