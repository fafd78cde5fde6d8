import { lt } from "drizzle-orm";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import type { Mail } from "../mail/Mail.js";
import type { Sender } from "../sender/Sender.js";
import type { App } from "../shell.js";
import type { UserWebhooks } from "../webhooks/UserWebhooks.js";
import { withRefusals } from "./admit.js";
import { addAlertRoutes } from "./alerts/routes.js";
import { watchRecoveries } from "./alerts/watch.js";
import { addRelayRoutes } from "./relay/routes.js";
import { tend } from "./relay/tend.js";
import { recoveryAlerts, recoveryCharges, recoveryProofs, recoveryRelays } from "./tables.js";

interface Uses {
  sender: Sender | undefined;
  mail: Mail;
  webhooks: UserWebhooks;
}

/** The recovery relayer and owners' alerts. Each works without the other. */
export function addRecovery(app: App, backend: Backend, { sender, mail, webhooks }: Uses): void {
  const { jobs, chains, settings } = backend;
  const relayer = settings.recovery.relays && sender ? { ...backend, sender } : undefined;
  const alerts = { ...backend, mail, webhooks };
  withRefusals(app, backend, (routes) => {
    addRelayRoutes(routes, backend, relayer);
    addAlertRoutes(routes, alerts);
  });

  if (relayer) {
    for (const chain of chains.all) jobs.repeat(`recovery-${chain.id}`, (signal) => tend(relayer, chain, signal));
  }
  if (settings.recovery.alerts) watchRecoveries(alerts);
  if (relayer || settings.recovery.alerts) jobs.repeat("recovery-prune", () => prune(backend.db), 600_000);
}

async function prune(db: Database): Promise<void> {
  const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);
  await db.delete(recoveryRelays).where(lt(recoveryRelays.closedAt, daysAgo(30)));
  await db.delete(recoveryCharges).where(lt(recoveryCharges.day, daysAgo(1).toISOString().slice(0, 10)));
  await db.delete(recoveryProofs).where(lt(recoveryProofs.usedAt, daysAgo(1)));
  await db.delete(recoveryAlerts).where(lt(recoveryAlerts.confirmBy, new Date()));
}
