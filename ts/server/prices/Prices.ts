import { Counter } from "prom-client";
import { type Address, type Hex, isAddressEqual, type PrivateKeyAccount } from "viem";
import { addresses } from "../../bindings/addresses.js";
import {
  decodePriceValue,
  getFeedTimestamp,
  getOracleFee,
  type PriceSource,
  type SignedOracleData,
  signOraclePrice,
  toUpdatePriceCall,
} from "../../sdk/index.js";
import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { Sender } from "../sender/Sender.js";
import { Clock } from "./clock.js";
import { Market } from "./Market.js";
import { PriceRefusal, refuseAsOff } from "./PriceRefusal.js";
import type { PriceSettings } from "./settings.js";
import { toFeedSource } from "./sources/feed.js";
import { toPoolSource } from "./sources/pool.js";

/** The OracleEntrypoint's `MAX_CLOCK_SKEW`. */
const oracleSkewMs = 30_000;
/** Prices that are this close in time share one store. */
export const storeIntervalMs = 10_000;

/** The markets, and their prices as the OracleEntrypoint and the price feed take them. */
export class Prices {
  readonly markets: readonly Market[];
  readonly clock: Clock;
  readonly settings: PriceSettings;
  readonly #sender: Sender | undefined;

  constructor({ chains, upstreams, metrics }: Backend, settings: PriceSettings, sender: Sender | undefined) {
    this.settings = settings;
    this.clock = new Clock(settings.clock);
    this.#sender = sender;
    const reads = new Counter({
      name: "mortise_price_reads_total",
      help: "Requests for a market's price, by whether its source had one.",
      labelNames: ["market", "outcome"],
      registers: [metrics],
    });
    this.markets = settings.markets.map((market) => {
      const { id, source } = market;
      const reader =
        "url" in source
          ? toFeedSource(upstreams.connect(`price:${id}`, source.url), source)
          : toPoolSource(chains.get(source.chain), this.clock, source);
      return new Market(market, reader, reads);
    });
  }

  get signer(): PrivateKeyAccount {
    return this.settings.signer ?? refuseAsOff("Signing for the OracleEntrypoint", "MORTISE_PRICE_SIGNER_KEY");
  }

  get sender(): Sender {
    return this.#sender ?? refuseAsOff("Storing prices", "MORTISE_RELAYER_KEY");
  }

  list() {
    const provider = this.settings.signer?.address;
    return this.markets.map(({ id, dataKey, description }) => ({ key: dataKey, description, marketId: id, provider }));
  }

  /** By its id or its data key. */
  market(name: string): Market {
    const market = this.markets.find(({ id, dataKey }) => id === name || dataKey === name.toLowerCase());
    if (market) return market;
    throw new PriceRefusal("UNKNOWN_MARKET", "There is no such market here. /keys lists them.");
  }

  /** Whether this server is that provider, and has that market. */
  supplies({ provider, dataKey }: { provider: Address; dataKey: Hex }): boolean {
    const { signer } = this.settings;
    const hasMarket = this.markets.some((market) => market.dataKey === dataKey.toLowerCase());
    return hasMarket && signer !== undefined && isAddressEqual(provider, signer.address);
  }

  /** The present price, for one requester. Its nonce is the one that is never reached, so replicas need not agree. */
  async sign(
    chain: ServedChain,
    { requester, dataKey }: { requester: Address; dataKey: string },
  ): Promise<SignedOracleData> {
    const provider = this.signer;
    const market = this.market(dataKey);
    const { price, timestampMs: observedAtMs } = await market.read();
    const timestampMs = await this.clock.date(chain, observedAtMs, oracleSkewMs);
    return signOraclePrice({ provider, chainId: chain.id, requester, dataKey: market.dataKey, price, timestampMs });
  }

  /**
   * Has the relayer put the present price in the price feed, unless the feed's is within half of `maxAge` of it. Ask
   * `supplies` first. On "pending", ask again later: that sends nothing more until the source's time has moved on.
   * Throws a `PriceRefusal` if the source is down or the market has a fee, and whatever the sender throws.
   */
  async updateFeed(chain: ServedChain, { dataKey, maxAge }: PriceSource): Promise<"fresh" | "pending"> {
    const data = await this.sign(chain, { requester: addresses.priceFeed, dataKey });
    const { timestampMs } = decodePriceValue(data.value);
    const [storedAt = 0, fee] = await Promise.all([
      getFeedTimestamp(chain.client, data),
      getOracleFee(chain.client, data),
    ]);
    if (timestampMs - storedAt <= maxAge * 500) return "fresh";
    if (fee > 0n) {
      throw new PriceRefusal("FEED_HAS_FEE", `A read of ${dataKey} costs ${fee} wei, and the relayer sends no value.`);
    }
    const key = `price-feed:${data.provider}:${data.dataKey}:${Math.floor(timestampMs / storeIntervalMs)}`;
    const call = toUpdatePriceCall({ data });
    const { id } = await this.sender.submit({ chain, service: "price-feed", key, to: call.to, data: call.data });
    return (await this.sender.get(id))?.status === "confirmed" ? "fresh" : "pending";
  }
}
