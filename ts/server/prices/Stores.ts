import { setTimeout as sleep } from "node:timers/promises";
import { and, eq, lt, lte, sql } from "drizzle-orm";
import { keccak256, stringToHex } from "viem";
import {
  decodePriceValue,
  getOracleDataTimestamp,
  type SignedOracleData,
  toOfferOracleDataCall,
} from "../../sdk/index.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import type { ApiKey } from "../keys/ApiKeys.js";
import { SenderRefusal } from "../sender/SenderRefusal.js";
import { PriceRefusal } from "./PriceRefusal.js";
import { type Prices, storeIntervalMs } from "./Prices.js";
import { priceStores } from "./tables.js";

type Use = typeof priceStores.$inferSelect;

const pollMs = 250;

const today = () => new Date().toISOString().slice(0, 10);
const timeOf = ({ value }: SignedOracleData) => decodePriceValue(value).timestampMs;

/** Puts values in the OracleEntrypoint at the relayer's cost, within each API key's daily limit. */
export class Stores {
  readonly #db: Database;
  readonly #prices: Prices;

  constructor(db: Database, prices: Prices) {
    this.#db = db;
    this.#prices = prices;
  }

  /** Those of the values for which the oracle has nothing nearly as new. */
  async findMissing({ client }: ServedChain, values: SignedOracleData[]): Promise<SignedOracleData[]> {
    const storedAt = await Promise.all(values.map((value) => getOracleDataTimestamp(client, value)));
    return values.filter((value, index) => timeOf(value) - (storedAt[index] ?? 0) >= storeIntervalMs);
  }

  /** Returns once the values are in a block. Callers that need the same values at the same time share a transaction. */
  async store(chain: ServedChain, values: SignedOracleData[], apiKey: ApiKey): Promise<void> {
    const { sender, settings } = this.#prices;
    const names = values.map(
      (value) => `${value.provider}:${value.requester}:${value.dataKey}:${Math.floor(timeOf(value) / storeIntervalMs)}`,
    );
    const key = `price-store:${keccak256(stringToHex(names.sort().join()))}`;
    let task = await sender.find({ chain, key });
    if (!task || task.status === "failed") {
      const use = { day: today(), keyId: apiKey.id, used: values.length };
      await this.#takeQuota(use);
      const { to, data } = toOfferOracleDataCall({ data: values });
      task = await sender.submit({ chain, service: "prices", key, to, data }).catch(async (error) => {
        // A refusal costs the relayer nothing, and an app's retries through an hour of dear gas must not use up its day.
        if (error instanceof SenderRefusal) await this.#returnQuota(use);
        throw error;
      });
      task = await sender.get(task.id);
    }

    const deadline = performance.now() + settings.storeWaitMs;
    while (task?.status === "pending" && performance.now() < deadline) {
      await sleep(pollMs);
      task = await sender.get(task.id);
    }
    if (task?.status === "confirmed") return;
    throw task?.status === "pending"
      ? new PriceRefusal("STORE_PENDING", "The data is not mined yet, so the operation was not sent. Send it again.")
      : new PriceRefusal("STORE_FAILED", "The data could not be stored, so the operation was not sent.");
  }

  async #takeQuota({ day, keyId, used: count }: Use): Promise<void> {
    const limit = this.#prices.settings.storesPerDay;
    if (count <= limit) {
      const taken = await this.#db
        .insert(priceStores)
        .values({ day, keyId, used: count })
        .onConflictDoUpdate({
          target: [priceStores.day, priceStores.keyId],
          set: { used: sql`${priceStores.used} + ${count}` },
          setWhere: lte(priceStores.used, limit - count),
        })
        .returning();
      if (taken.length > 0) return;
    }
    throw new PriceRefusal(
      "DAILY_LIMIT_REACHED",
      `The relayer stores ${limit} values a day for one API key. An operation can carry its own: see oracle_getSignedData.`,
    );
  }

  async #returnQuota({ day, keyId, used: count }: Use): Promise<void> {
    await this.#db
      .update(priceStores)
      .set({ used: sql`${priceStores.used} - ${count}` })
      .where(and(eq(priceStores.day, day), eq(priceStores.keyId, keyId)));
  }
}

export async function pruneStores(db: Database): Promise<void> {
  await db.delete(priceStores).where(lt(priceStores.day, today()));
}
