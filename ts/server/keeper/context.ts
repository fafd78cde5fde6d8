import type { Logger } from "pino";
import type { Counter } from "prom-client";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import type { Prices } from "../prices/Prices.js";
import type { Sender } from "../sender/Sender.js";
import type { KeeperSettings } from "./settings.js";

/** The keeper of one chain. */
export interface Keeper {
  chain: ServedChain;
  db: Database;
  logger: Logger;
  sender: Sender;
  prices: Prices | undefined;
  settings: KeeperSettings;
  looks: Counter<"chain" | "kind" | "status">;
}

/** Whose share of the sender's budget pays. */
export const service = "keeper";
