import { rm } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { BaseError, parseEther } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { addresses } from "../../bindings/addresses.js";
import { DatabaseError, openDatabase } from "../../server/index.js";
import { CliError } from "../CliError.js";
import { findAlto, startAlto } from "../chain/alto.js";
import { findAnvil } from "../chain/anvil.js";
import { developmentKey, keyIndexes } from "../chain/developmentKeys.js";
import { createLocalClients } from "../chain/localClients.js";
import { deployAll } from "../deploy/deployAll.js";
import { completeCredentials, openCredentials } from "./credentials.js";
import { openDataFolder } from "./dataFolder.js";
import { sendFirstOperation } from "./firstOperation.js";
import { forgetLostCalls } from "./forgetLostCalls.js";
import { keepTimeMoving } from "./heartbeat.js";
import { Lifetime } from "./Lifetime.js";
import { loginVariables } from "./login.js";
import { setUpPaymasters } from "./paymasters.js";
import { startPersistentChain } from "./persistentChain.js";
import { firstPrices } from "./prices.js";
import { logger, startServer } from "./server.js";
import { describeStandIns, startStandIns } from "./standIns.js";
import { onStopRequest } from "./stopRequests.js";
import { summarize } from "./summarize.js";
import { describeSite } from "./wallet/describeSite.js";
import { describeMarket, openMarket } from "./wallet/market.js";
import { createDevRoutes } from "./wallet/routes.js";
import { acceptTestDollar } from "./wallet/tokens.js";
import { writePrivately } from "./writeAtomically.js";

export interface DevOptions {
  port: number;
  dataDir: string;
}

const crashNoticeMs = 500;
const relayerBalance = parseEther("10000");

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
    const isExpected = error instanceof BaseError || error instanceof DatabaseError;
    lifetime.fail(isExpected ? new CliError(`The stack did not start: ${summarize(error)}`) : error);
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
  const saved = await openCredentials(folder.credentialsFile);

  progress("[1/4] Starting the chain");
  const chain = await startPersistentChain(folder.chainFile, signal);
  lifetime.defer(chain.stop);
  chain.crashed.then((error) => lifetime.fail(error));
  const clients = await lifetime.race(createLocalClients(chain.url, developmentKey(keyIndexes.deployer)));
  const lastSavedBlock = await clients.publicClient.getBlockNumber();

  progress("[2/4] Deploying the contracts");
  await lifetime.race(deployAll(clients.walletClient, (line) => progress(`      ${line}`)));
  const paymasters = await lifetime.race(setUpPaymasters(clients));
  const relayer = privateKeyToAddress(developmentKey(keyIndexes.relayer));
  await clients.testClient.setBalance({ address: relayer, value: relayerBalance });
  const { mailboxFolder } = folder;
  const standIns = await startStandIns({ clients, mailboxFolder, inboxPort: server.inboxPort, lifetime });

  progress("[3/4] Starting the bundler and the server");
  // Each takes seconds, so the database and the market open while the bundler's process starts.
  const startingBundler = lifetime.hold(startAlto({ rpcUrl: chain.url, signal }), (bundler) => bundler.stop());
  const opening = lifetime.hold(openDatabase({ folder: folder.databaseFolder }, logger), (open) => open.close());
  const openingMarket = lifetime.race(openMarket(clients, standIns.prices));
  const [bundler, connection, market] = await Promise.all([startingBundler, opening, openingMarket]);
  bundler.crashed.then((error) => lifetime.fail(error));
  await forgetLostCalls(connection, lastSavedBlock);
  signal.throwIfAborted();

  let ready = false;
  const isReady = () => ready && !signal.aborted;
  const upstreams = { chainId: clients.chain.id, rpcUrl: chain.url, bundlerUrl: bundler.url };
  const devRoutes = createDevRoutes({ clients, transact: market.transact, bundlerUrl: bundler.url });
  lifetime.defer(server.close);
  const opened = await server.open({
    ...upstreams,
    connection,
    adminKey: saved.adminKey,
    isReady,
    variables: { ...standIns.variables, ...loginVariables(server.url, saved.masterKey) },
    intercept: (request) => standIns.mailbox.fetch(request) ?? devRoutes(request),
  });
  const credentials = await completeCredentials(opened, saved, {
    evm: upstreams.chainId,
    solana: standIns.solana?.chain,
  });
  // Only once, so that a token which the user took off the policy stays off.
  if (market.isNew || credentials.policyId !== saved.policyId) {
    await acceptTestDollar(opened, credentials.policyId, firstPrices.ETH_USD);
  }
  await writePrivately(folder.credentialsFile, credentials);
  const { tokenPaymaster } = paymasters;
  opened.services.site.show(
    describeSite({ chain: clients.chain, credentials, tokenPaymaster, standIns, uniswap: market.uniswap }),
  );

  progress("[4/4] Creating an account and sending a sponsored transfer");
  const apiUrl = `${server.url}/v2/${credentials.apiKey}`;
  const receipt = await lifetime.race(sendFirstOperation(clients, apiUrl, credentials.policyId));
  await chain.save();
  signal.throwIfAborted();

  const { masterKey: _, ...appCredentials } = credentials;
  const stack = {
    ...upstreams,
    serverUrl: server.url,
    // Browsers make no passkey for an IP address.
    walletUrl: server.url.replace("127.0.0.1", "localhost"),
    ...appCredentials,
    ...describeStandIns(standIns, server.url),
    ...describeMarket(market),
    paymasters,
    contracts: addresses,
  };
  void keepTimeMoving(clients, signal);
  ready = true;
  lifetime.defer(() => rm(folder.stackFile, { force: true }));
  await writePrivately(folder.stackFile, stack);

  printTable("The user operation landed.", receipt);
  printTable("Mortise is ready. Press Ctrl-C to stop.", {
    Wallet: stack.walletUrl,
    Chain: `${stack.rpcUrl} (id ${stack.chainId})`,
    Bundler: stack.bundlerUrl,
    Server: stack.serverUrl,
    Mailbox: stack.mailbox.url,
    "API key": stack.apiKey,
    Policy: stack.policyId,
    Details: folder.stackFile,
  });
}

function printTable(title: string, rows: Record<string, string>): void {
  const lines = Object.entries(rows).map(([label, value]) => `  ${label.padEnd(13)}${value}`);
  console.log(["", title, ...lines].join("\n"));
}
