import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { App } from "../shell.js";
import { claimRefunds } from "./claim.js";
import type { Keeper } from "./context.js";
import { createMetrics } from "./metrics.js";
import { runPass } from "./pass.js";
import { prune } from "./prune.js";
import { addKeeperRoutes } from "./routes.js";

const hourMs = 3_600_000;

/** Each chain has its own jobs, so a slow node holds up no other. */
export function addKeeper(app: App, backend: Backend, { sender, prices }: Partial<Pick<Keeper, "sender" | "prices">>) {
  const { db, jobs, chains, logger } = backend;
  const settings = backend.settings.keeper;
  if (!settings || !sender) return addKeeperRoutes(app, backend, undefined);

  const { looks, measure } = createMetrics(backend.metrics);
  const keeperOf = (chain: ServedChain): Keeper => ({ chain, db, logger, sender, prices, settings, looks });
  for (const chain of chains.all) {
    jobs.repeat(`keeper-${chain.id}`, (signal) => runPass(keeperOf(chain), signal));
    jobs.repeat(`keeper-claim-${chain.id}`, () => claimRefunds(keeperOf(chain)), hourMs);
  }
  jobs.repeat("keeper-metrics", () => measure(db), 60_000);
  jobs.repeat("keeper-prune", () => prune(db), hourMs);
  addKeeperRoutes(app, backend, keeperOf);
}
