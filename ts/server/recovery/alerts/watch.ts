import { and, eq, inArray, isNull } from "drizzle-orm";
import { Counter } from "prom-client";
import { getAddress } from "viem";
import type { RecoveryNotice } from "../../../sdk/index.js";
import { followLogs } from "../../chains/followLogs.js";
import type { Database } from "../../database/Database.js";
import { composeMail } from "../../mail/composeMail.js";
import { type Alert, recoveryAlerts as alerts } from "../tables.js";
import type { Context } from "./context.js";
import { events, identify, modules, toNotices } from "./notices.js";
import { toMail } from "./wording.js";

/** Follows every recovery module on each chain. A notice is queued in the transaction that moves the cursor. */
export function watchRecoveries(context: Context): void {
  const queued = new Counter({
    name: "mortise_recovery_notices_total",
    help: "Notices that were queued for owners.",
    labelNames: ["type", "channel"],
    registers: [context.metrics],
  });

  async function tell(tx: Database, chainId: number, notices: RecoveryNotice[]): Promise<void> {
    const accounts = [...new Set(notices.map(({ account }) => account))];
    const active = await tx
      .select()
      .from(alerts)
      .where(and(eq(alerts.chainId, chainId), inArray(alerts.account, accounts), isNull(alerts.confirmBy)));
    for (const notice of notices) {
      for (const alert of active.filter(({ account }) => account === notice.account.toLowerCase())) {
        // Each type is a topic with a mail limit of its own, so one guardian's flood of requests delays no start.
        const key = `${notice.type.replace(".", "-")}:${alert.id}:${identify(notice)}`;
        const isNew = await deliver(context, tx, alert, key, notice, toMail(notice));
        if (isNew) queued.inc({ type: notice.type, channel: alert.channel });
      }
    }
  }

  for (const chain of context.chains.all) {
    context.jobs.repeat(`recovery-alerts-${chain.id}`, async (signal) => {
      await followLogs(context, chain, {
        follower: "recovery-alerts",
        address: [...modules.keys()],
        events,
        signal,
        handle: (logs, tx) => tell(tx, chain.id, toNotices(chain.id, logs)),
      });
    });
  }
}

/** Whoever holds a key of the account can remove an alert, but not without its recipient knowing. */
export async function sayFarewell(context: Context, tx: Database, alert: Alert): Promise<void> {
  if (alert.confirmBy) return;
  const [account, chainId] = [getAddress(alert.account), alert.chainId];
  const body = composeMail([
    `The owner of account ${account} on chain ${chainId} has removed this address from its recovery alerts.`,
    "If you own it and did not do this, someone else can sign for it.",
  ]);
  const mail = { subject: `Recovery alerts stopped: ${account}`, ...body };
  await deliver(context, tx, alert, `alert-removed:${alert.id}`, { type: "alert.removed", chainId, account }, mail);
}

async function deliver(
  { mail, webhooks, logger }: Context,
  tx: Database,
  { id, channel, target, secret }: Alert,
  key: string,
  body: object,
  message: ReturnType<typeof toMail>,
): Promise<boolean> {
  if (channel === "webhook") return webhooks.send({ key, url: target, secret, body }, tx);
  if (mail.enabled) return mail.send({ key, to: target, ...message }, tx);
  // Throwing would hold up every webhook too.
  logger.error({ alertId: id }, "an owner was not alerted, because MORTISE_SMTP_URL is not set");
  return false;
}
