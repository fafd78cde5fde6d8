import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { PGlite } from "@electric-sql/pglite";
import { developmentKey } from "../../../ts/cli/chain/developmentKeys.js";
import { createLocalClients } from "../../../ts/cli/chain/localClients.js";
import { openDataFolder } from "../../../ts/cli/dev/dataFolder.js";
import { implementationSlot } from "../../../ts/sdk/account/predictAccount.js";
import { mortise } from "../../cli/command.js";
import { toCaller } from "../../server/backend.js";
import { masterKey } from "../everyService.js";
import { pack } from "./archive.js";
import { stripChain } from "./stripChain.js";
import { readTables, type Table } from "./tables.js";
import { administer, askForFeePayer, askForPrice, type Stack, signUp, useAccount } from "./useStack.js";

const adminKey = "TEST-ONLY-admin-key-of-a-recorded-folder";

/** recorded.json, which lies beside the folder `data` in an archive. */
export type Recorded = Awaited<ReturnType<typeof use>> & { tables: Table[] };

/** Runs `mortise dev`, uses every service, and packs the folder with a record of what it holds. */
export async function recordFolder(archive: string): Promise<void> {
  const scratch = mkdtempSync(join(tmpdir(), "mortise-record-"));
  const contents = join(scratch, "contents");
  const dataDir = join(contents, "data");
  try {
    mkdirSync(contents);
    const folder = await openDataFolder(dataDir);
    writeFileSync(folder.credentialsFile, JSON.stringify({ adminKey, masterKey }));
    folder.close();
    const facts = await whileRunning(dataDir, (stack) => use(stack, dataDir));
    const codeSamples = stripChain(folder.chainFile, facts.chain.transfer);

    // From a copy, so that the folder stays as the product left it.
    cpSync(folder.databaseFolder, join(scratch, "copy"), { recursive: true });
    const database = await PGlite.create(join(scratch, "copy"));
    const tables = await readTables((text) => database.query(text)).finally(() => database.close());
    writeFileSync(join(contents, "recorded.json"), JSON.stringify({ ...facts, tables } satisfies Recorded));

    assertHoldsNone(contents, [scratch, process.cwd(), ...codeSamples]);
    pack(contents, archive);
    const empty = tables.filter(({ name, rows }) => name.startsWith("public.") && rows.length === 0);
    console.log(`Recorded ${archive}. Tables without rows: ${empty.map(({ name }) => name).join(", ") || "none"}.`);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function whileRunning<T>(dataDir: string, work: (stack: Stack) => Promise<T>): Promise<T> {
  const [node = "", ...args] = [...mortise, "dev", "--port", "0", "--data-dir", dataDir];
  const dev = spawn(node, args, { stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(dev, "exit");
  try {
    const stackFile = join(dataDir, "stack.json");
    for (; !existsSync(stackFile); await sleep(250)) {
      if ((dev.exitCode ?? dev.signalCode) !== null) throw new Error("`mortise dev` did not start.");
    }
    return await work(JSON.parse(readFileSync(stackFile, "utf8")));
  } finally {
    dev.kill();
    await ended;
  }
}

async function use(stack: Stack, dataDir: string) {
  const clients = await createLocalClients(stack.rpcUrl, developmentKey(0));
  await promisify(execFile)(process.execPath, ["--import", "tsx", "examples/services.ts", dataDir]);
  const { revokedKey, cappedPolicyId } = await administer(stack, adminKey);
  const app = await useAccount({ ...stack, policyId: cappedPolicyId }, clients);
  await askForPrice(stack, clients);
  await askForFeePayer(stack);
  const user = await signUp(stack);
  const callsStatus = await toCaller(stack.serverUrl, stack.apiKey).rpc("wallet_getCallsStatus", app.callId);

  const { transactionHash: transfer } = await clients.walletClient.sendTransactionSync({ to: app.account, value: 7n });
  const implementation = await clients.publicClient.getStorageAt({ address: app.account, slot: implementationSlot });
  const chain = { transfer, implementation };
  return { time: Date.now(), revokedKey, cappedPolicyId, app: { ...app, callsStatus }, user, chain };
}

function assertHoldsNone(folder: string, texts: string[]): void {
  for (const entry of readdirSync(folder, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const bytes = readFileSync(join(entry.parentPath, entry.name));
    const found = texts.find((text) => bytes.includes(text));
    if (found) throw new Error(`${entry.name} holds ${found}, which must not be committed.`);
  }
}
