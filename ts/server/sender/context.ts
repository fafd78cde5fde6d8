import type { Logger } from "pino";
import type { Counter } from "prom-client";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import type { Ledger, Standing } from "./Ledger.js";
import type { SenderSettings } from "./settings.js";
import type { Attempt } from "./tables.js";

/** What each part of the sender is given. */
export interface Context {
  db: Database;
  ledger: Ledger;
  settings: SenderSettings;
  logger: Logger;
  broadcasts: Counter<"chain" | "outcome">;
}

export async function readStanding({ ledger, settings }: Context, { client }: ServedChain): Promise<Standing> {
  const { address } = settings.account;
  const askedAt = await ledger.now();
  const [balance, minedCount, pendingCount] = await Promise.all([
    client.getBalance({ address }),
    client.getTransactionCount({ address }),
    client.getTransactionCount({ address, blockTag: "pending" }),
  ]);
  return { askedAt, balance, minedCount, pendingCount };
}

/** Whether the node took a recorded attempt. A failure ends nothing: it may have gone out, and the job tries again. */
export async function broadcast(
  { logger, broadcasts }: Context,
  chain: ServedChain,
  { hash, serialized }: Pick<Attempt, "hash" | "serialized">,
): Promise<boolean> {
  try {
    await chain.client.sendRawTransaction({ serializedTransaction: serialized });
    broadcasts.inc({ chain: chain.id, outcome: "taken" });
    return true;
  } catch (err) {
    broadcasts.inc({ chain: chain.id, outcome: "failed" });
    logger.warn({ err, chainId: chain.id, hash }, "transaction not taken");
    return false;
  }
}
