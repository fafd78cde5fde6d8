import type { Backend } from "../backend.js";
import type { Sender } from "../sender/Sender.js";
import type { App } from "../shell.js";
import { Prices } from "./Prices.js";

/** Undefined without a market. */
export function addPrices(_app: App, backend: Backend, sender: Sender | undefined): Prices | undefined {
  const settings = backend.settings.prices;
  return settings && new Prices(backend, settings, sender);
}
