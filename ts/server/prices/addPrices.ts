import type { Backend } from "../backend.js";
import type { Sender } from "../sender/Sender.js";
import type { App } from "../shell.js";
import { addPriceMethods } from "./methods.js";
import { refuseAsOff } from "./PriceRefusal.js";
import { Prices } from "./Prices.js";
import { addPriceRoutes } from "./routes.js";
import { pruneStores } from "./Stores.js";
import { Subscribers } from "./Subscribers.js";
import { setNextFee } from "./setFees.js";

/** Undefined without a market. The routes and methods then say which variable to set. */
export function addPrices(app: App, backend: Backend, sender: Sender | undefined): Prices | undefined {
  const { db, jobs, chains } = backend;
  const settings = backend.settings.prices;
  const prices = settings && new Prices(backend, settings, sender);
  const subscribers = prices && settings.subscriptions && new Subscribers(backend, prices, settings.subscriptions);

  const getPrices = () => prices ?? refuseAsOff("The price provider", "a market, such as MORTISE_MARKET_ETH_USD");
  addPriceMethods(backend, getPrices);
  addPriceRoutes(app, backend, {
    prices: getPrices,
    subscribers: () =>
      subscribers ?? refuseAsOff("The subscription oracle", "MORTISE_PRICE_BLS_KEY and MORTISE_PRICE_ORACLE"),
  });
  if (!prices) return undefined;

  jobs.repeat("prices-prune", () => pruneStores(db), 3_600_000);
  if (settings.markets.some(({ fee }) => fee !== undefined)) {
    for (const chain of chains.all) jobs.repeat(`prices-fees-${chain.id}`, () => setNextFee(prices, chain), 15_000);
  }
  return prices;
}
