import { Counter } from "prom-client";
import type { Backend } from "../backend.js";
import type { Mail } from "../mail/Mail.js";
import type { Sender } from "../sender/Sender.js";
import { SettingsError } from "../settings/SettingsReader.js";
import type { App } from "../shell.js";
import { completeRequests } from "./complete.js";
import type { Context } from "./context.js";
import { createRecordFinder } from "./dkimRecords.js";
import { readInbox } from "./inbox.js";
import { connectProver } from "./prover.js";
import { prune } from "./prune.js";
import { receive } from "./receive.js";
import { addEmailRoutes } from "./routes.js";

export function addEmailRelayer(app: App, backend: Backend, mail: Mail, sender: Sender | undefined): void {
  const context = createContext(backend, mail, sender);
  addEmailRoutes(app, backend.keys, context);
  if (!context) return;

  const { jobs, chains } = backend;
  mail.onReceive((incoming) => receive(context, incoming));
  jobs.repeat("email-inbox", () => readInbox(context, "inbox"));
  jobs.repeat("email-proofs", () => readInbox(context, "proofs"));
  for (const chain of chains.all) {
    jobs.repeat(`email-requests-${chain.id}`, (signal) => completeRequests(context, chain, signal));
  }
  jobs.repeat("email-prune", (signal) => prune(context, signal), 60_000);
}

function createContext(backend: Backend, mail: Mail, sender: Sender | undefined): Context | undefined {
  const { db, chains, logger, metrics } = backend;
  const [settings, inbox] = [backend.settings.emailRelayer, mail.inboxAddress];
  if (!settings) return undefined;
  const missing = (name: string) => new SettingsError(`${name} is not set, and MORTISE_EMAIL_RELAYER needs it.`);
  if (!sender) throw missing("MORTISE_RELAYER_KEY");
  if (!mail.enabled) throw missing("MORTISE_SMTP_URL");
  if (!inbox) throw missing("MORTISE_INBOX_ADDRESS");
  if (chains.all.length === 0) throw missing("MORTISE_NODE_URL_<ID>");

  const messages = new Counter({
    name: "mortise_email_messages_total",
    help: "Messages to the email relayer, by what became of them.",
    labelNames: ["outcome"],
    registers: [metrics],
  });
  const upstreams = { findRecord: createRecordFinder(settings), prove: connectProver(backend, settings) };
  return { db, chains, logger, settings, sender, mail, inbox, messages, ...upstreams };
}
