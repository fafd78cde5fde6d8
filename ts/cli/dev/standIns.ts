import { CliError } from "../CliError.js";
import type { LocalClients } from "../chain/localClients.js";
import type { Lifetime } from "./Lifetime.js";
import { startMailbox } from "./mailbox/startMailbox.js";
import { startPrices } from "./prices.js";
import { startSolana } from "./solana.js";

export interface StandInOptions {
  clients: LocalClients;
  mailboxFolder: string;
  inboxPort(): number | undefined;
  lifetime: Lifetime;
}

export type StandIns = Awaited<ReturnType<typeof startStandIns>>;

/** What the services would otherwise need from outside: a mail provider, a price feed and a Solana node. */
export async function startStandIns({ clients, mailboxFolder, inboxPort, lifetime }: StandInOptions) {
  async function hold<Part extends { stop(): Promise<void> } | undefined>(starting: Promise<Part>): Promise<Part> {
    const part = await lifetime.race(starting);
    lifetime.defer(() => part?.stop());
    return part;
  }
  const mailbox = await hold(startMailbox({ clients, folder: mailboxFolder, inboxPort }));
  const prices = await hold(startPrices(clients));
  const solana = await hold(startSolana().catch(goOnWithout));
  return { mailbox, prices, solana, variables: { ...mailbox.variables, ...prices.variables, ...solana?.variables } };
}

/** litesvm has no build for some machines, and nothing else depends on it. */
function goOnWithout(error: unknown): undefined {
  if (!(error instanceof CliError)) throw error;
  console.error(`warning: There is no Solana fee payer. ${error.message}`);
}

/** Their part of stack.json. */
export function describeStandIns({ mailbox, prices, solana }: StandIns, serverUrl: string) {
  const { domain, curator, inboxAddress } = mailbox;
  return {
    mailbox: { url: `${serverUrl}/mailbox`, domain, curator, inboxAddress },
    prices: { url: prices.url, provider: prices.provider, subscriptionOracle: prices.subscriptionOracle },
    solana: solana && { rpcUrl: solana.url, feePayer: solana.feePayer },
  };
}
