import type { Backend } from "../backend.js";
import { Ledger } from "./Ledger.js";
import { createMetrics } from "./metrics.js";
import { Sender } from "./Sender.js";
import { prune, tend } from "./tend.js";

/** Undefined without MORTISE_RELAYER_KEY. Each chain has its own jobs, so a slow node holds up no other. */
export function addSender({ db, jobs, chains, logger, metrics, settings: all }: Backend): Sender | undefined {
  const settings = all.sender;
  if (!settings) return undefined;
  const { broadcasts, measure } = createMetrics(metrics);
  const context = { db, ledger: new Ledger(db, settings), settings, logger, broadcasts };
  for (const chain of chains.all) {
    jobs.repeat(`sender-${chain.id}`, (signal) => tend(context, chain, signal));
    jobs.repeat(`sender-metrics-${chain.id}`, () => measure(context, chain), 30_000);
  }
  jobs.repeat("sender-prune", () => prune(db), 60_000);
  return new Sender(context, chains);
}
