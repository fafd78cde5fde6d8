import { rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { BaseError } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { CliError } from "../CliError.js";
import { findAlto, startAlto } from "../chain/alto.js";
import { findAnvil } from "../chain/anvil.js";
import { developmentKey, keyIndexes } from "../chain/developmentKeys.js";
import { createLocalClients } from "../chain/localClients.js";
import { deployAll } from "../deploy/deployAll.js";
import { openDataFolder } from "./dataFolder.js";
import { sendFirstOperation } from "./firstOperation.js";
import { Lifetime } from "./Lifetime.js";
import { startPersistentChain } from "./persistentChain.js";
import { startServer } from "./server.js";
import { onStopRequest } from "./stopRequests.js";
import { summarize } from "./summarize.js";
import { writeAtomically } from "./writeAtomically.js";

export interface DevOptions {
  port: number;
  dataDir: string;
}

const crashNoticeMs = 500;

/** `mortise dev` */
export async function dev(options: DevOptions): Promise<void> {
  const lifetime = new Lifetime();
  onStopRequest(() => lifetime.stop());
  try {
    await start(options, lifetime);
    await lifetime.ended;
  } catch (error) {
    // A request often fails just before its server's death is noticed, and that log says more.
    if (error instanceof BaseError) await Promise.race([lifetime.ended, sleep(crashNoticeMs)]);
    lifetime.fail(error instanceof BaseError ? new CliError(`The stack did not start: ${summarize(error)}`) : error);
  }
  await lifetime.release();
  // Abandoned start-up work may still be polling the stopped chain.
  process.stderr.write("Stopped.\n", () => process.exit(0));
}

async function start({ port, dataDir }: DevOptions, lifetime: Lifetime): Promise<void> {
  const { signal } = lifetime;
  const progress = (line: string) => signal.aborted || console.error(line);

  // What fails at once comes before what takes seconds.
  findAnvil();
  findAlto();
  const server = await startServer(port);
  lifetime.defer(server.stop);
  const folder = await openDataFolder(dataDir);
  lifetime.defer(folder.close);

  progress("[1/4] Starting the chain");
  const chain = await startPersistentChain(folder.chainFile, signal);
  lifetime.defer(chain.stop);
  chain.crashed.then((error) => lifetime.fail(error));
  const clients = await lifetime.race(createLocalClients(chain.url, developmentKey(keyIndexes.deployer)));

  progress("[2/4] Deploying the contracts");
  await lifetime.race(deployAll(clients.walletClient, (line) => progress(`      ${line}`)));

  progress("[3/4] Starting the bundler");
  const bundler = await startAlto({ rpcUrl: chain.url, signal });
  lifetime.defer(bundler.stop);
  bundler.crashed.then((error) => lifetime.fail(error));

  progress("[4/4] Creating an account and sending a transfer");
  const receipt = await lifetime.race(sendFirstOperation(clients, bundler.url));
  await chain.save();
  signal.throwIfAborted();

  const stack = {
    chainId: clients.chain.id,
    rpcUrl: chain.url,
    bundlerUrl: bundler.url,
    serverUrl: server.url,
    contracts: addresses,
  };
  server.open(stack, () => !signal.aborted);
  lifetime.defer(() => rm(folder.stackFile, { force: true }));
  await writeAtomically(folder.stackFile, `${JSON.stringify(stack, null, 2)}\n`);

  printTable("The user operation landed.", receipt);
  printTable("Mortise is ready. Press Ctrl-C to stop.", {
    Chain: `${stack.rpcUrl} (id ${stack.chainId})`,
    Bundler: stack.bundlerUrl,
    Server: stack.serverUrl,
    Details: folder.stackFile,
  });
}

function printTable(title: string, rows: Record<string, string>): void {
  const lines = Object.entries(rows).map(([label, value]) => `  ${label.padEnd(13)}${value}`);
  console.log(["", title, ...lines].join("\n"));
}
