import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { createTestClient, http, publicActions } from "viem";
import { CliError } from "../CliError.js";
import { startAnvil } from "../chain/anvil.js";
import { type Service, ServiceError } from "../process/startService.js";
import { summarize } from "./summarize.js";
import { writeAtomically } from "./writeAtomically.js";

const shortestPauseMs = 1000;
/** A save seems slow whenever the process is busy, as when it creates the database. */
const longestPauseMs = 10_000;
/** The state grows with the chain, so the pause grows too, to keep saving to a tenth of the time. */
const pausePerSaveTime = 9;

export interface PersistentChain extends Service {
  save(): Promise<void>;
}

/**
 * Anvil, resumed from `file` and saved to it after new blocks and on stopping. Anvil's own `--state` rewrites its file
 * in place, so a crash in mid-write would cost the whole chain.
 */
export async function startPersistentChain(file: string, signal: AbortSignal): Promise<PersistentChain> {
  const anvil = await resume(file, signal);
  const transport = http(anvil.url, { timeout: 60_000, retryCount: 0, maxResponseBodySize: false });
  const client = createTestClient({ mode: "anvil", transport }).extend(publicActions);
  try {
    // Anvil resumes at the wall clock, which would turn back a chain whose time was advanced.
    const { timestamp } = await client.getBlock();
    if (timestamp > Date.now() / 1000) await client.setNextBlockTimestamp({ timestamp: timestamp + 1n });
  } catch (error) {
    await anvil.stop();
    throw error;
  }

  const ended = new AbortController();
  let crashed = false;
  anvil.crashed.then(() => {
    crashed = true;
    ended.abort();
  });

  async function write() {
    try {
      const compressed = Buffer.from((await client.dumpState()).slice(2), "hex");
      await writeAtomically(file, await promisify(gunzip)(compressed));
    } catch (cause) {
      throw new CliError(`Cannot save the chain to ${file}: ${summarize(cause)}`, { cause });
    }
  }

  let lastWrite = Promise.resolve();
  function save() {
    lastWrite = lastWrite.then(write, write);
    return lastWrite;
  }

  async function saveNewBlocks() {
    let savedBlock: string | undefined;
    let pauseMs = shortestPauseMs;
    while (await sleep(pauseMs, true, { signal: ended.signal }).catch(() => false)) {
      const startedAt = performance.now();
      try {
        const { hash } = await client.getBlock();
        if (hash !== savedBlock) await save();
        savedBlock = hash;
      } catch (error) {
        if (!ended.signal.aborted) console.error(`warning: ${summarize(error)}`);
      }
      const fairPauseMs = (performance.now() - startedAt) * pausePerSaveTime;
      pauseMs = Math.min(Math.max(shortestPauseMs, fairPauseMs), longestPauseMs);
    }
  }
  const saving = saveNewBlocks();

  async function stop() {
    ended.abort();
    try {
      await saving;
      if (!crashed) await save();
    } finally {
      await anvil.stop();
    }
  }
  return { ...anvil, save, stop };
}

async function resume(file: string, signal: AbortSignal): Promise<Service> {
  try {
    return await startAnvil({ args: existsSync(file) ? ["--load-state", file] : [], signal });
  } catch (error) {
    const reason = error instanceof ServiceError && /'--load-state <PATH>': (.*)/.exec(error.log)?.[1];
    if (!reason) throw error;
    throw new CliError(
      `The saved chain ${file} is damaged, and was left as it is (${reason}). ` +
        "Restore it from a copy, or move it away to start a new chain.",
    );
  }
}
