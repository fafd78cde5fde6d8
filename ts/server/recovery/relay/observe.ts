import { getAbiItem, type Hex, isAddressEqual, parseEventLogs } from "viem";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import type { ServedChain } from "../../chains/connectChain.js";
import { maxBlocksPerQuery, maxQueriesPerRun, readLogRange } from "../../chains/readLogRange.js";
import type { Relay, Start } from "../tables.js";
import { moduleAddress as address, type Context, failed, save, startPurpose } from "./context.js";

type Range = { fromBlock: bigint; toBlock: bigint };

/** Brings a request's record up to date with the chain. Sends nothing. */
export async function observe(context: Context, chain: ServedChain, known: Relay): Promise<Relay> {
  if (known.closedAt) return known;
  let relay = known;
  if (!known.start?.isFinal) {
    // If this undoes a faster replica's final start, the search for it must go back too.
    const changes = { searchedTo: known.searchedTo, ...(await observeStart(context, chain, known)) };
    relay = await save(context.db, known, changes);
  }
  if (relay.closedAt || !relay.start) return relay;
  return save(context.db, relay, await observeEnd(chain, relay, relay.start));
}

async function observeStart({ sender }: Context, chain: ServedChain, relay: Relay): Promise<Partial<Relay>> {
  const task = await sender.find({ chain, key: startPurpose(relay) });
  // There is no task before the sender has taken the request, nor a month after that was final.
  const transactionHash = task?.transactionHash ?? null;
  const started = (start: Start) => ({ start, transactionHash: start.transactionHash, error: null });
  const own = task?.status === "confirmed" && (await readStart(chain, relay, task.transactionHash, task.final));
  if (own) return started(own);
  const unstarted = { status: "starting", transactionHash, start: null, endTransactionHash: null } as const;
  if (task?.status === "pending") return { ...unstarted, error: null };

  // Anyone may send the same signatures first. The recovery has then begun, and is still ours to finalize.
  const head = Number(await chain.client.getBlockNumber());
  const spent = { address, event: getAbiItem({ abi, name: "RelayNonceSpent" }) };
  const args = { wallet: relay.account, nonce: relay.nonce };
  const { found, searchedTo } = await search(relay.searchedTo, head, async (range) => {
    return (await chain.client.getLogs({ ...spent, args, ...range }))[0];
  });
  if (!found && searchedTo < head) return { ...unstarted, searchedTo };
  const isFinal = head - Number(found?.blockNumber) >= chain.confirmations;
  const other = found && (await readStart(chain, relay, found.transactionHash, isFinal));
  if (other) return started(other);
  if (!task) return unstarted;
  const failure = failed(task.error ?? "The transaction began no recovery.");
  return { ...unstarted, ...failure, closedAt: task.final ? failure.closedAt : null };
}

/** Undefined unless this transaction began the very recovery that was asked for. */
async function readStart(chain: ServedChain, relay: Relay, hash: Hex, isFinal: boolean): Promise<Start | undefined> {
  const receipt = await chain.client.getTransactionReceipt({ hash });
  const logs = parseEventLogs({ abi, logs: receipt.logs.filter((log) => isAddressEqual(log.address, address)) });
  let round: bigint | undefined;
  for (const { eventName, args, logIndex } of logs) {
    if (!isAddressEqual(args.wallet, relay.account)) continue;
    if (eventName === "ApprovalsVoided") round = args.nonce;
    if (eventName !== "RecoveryExecuted" || args.newOwner.owners.join().toLowerCase() !== relay.newOwner) continue;
    const place = { transactionHash: hash, blockNumber: Number(receipt.blockNumber), logIndex };
    return { ...place, round: Number(round), executeAfter: Number(args.executeAfter), isFinal };
  }
  return undefined;
}

async function observeEnd(chain: ServedChain, relay: Relay, start: Start): Promise<Partial<Relay>> {
  const { client, confirmations } = chain;
  const { number: blockNumber, timestamp } = await client.getBlock();
  const head = Number(blockNumber);
  const round = await client.readContract({ address, abi, functionName: "nonce", args: [relay.account], blockNumber });
  if (round < start.round) {
    // A node that lags will catch up. A chain that waits for no block is one for development, and was reset.
    return confirmations === 0 ? failed("The chain no longer has this recovery.") : { status: relay.status };
  }
  const finalBlock = head - confirmations;
  if (Number(round) === start.round) {
    const status = timestamp < start.executeAfter ? "waiting" : "finalizing";
    // Until the start is final, its own search may have to be made again from the same block.
    return { status, endTransactionHash: null, ...(start.isFinal && { searchedTo: finalBlock }) };
  }

  // The nonce has moved, and only the first of these logs after the start tells which way.
  const after = Math.max(relay.searchedTo, start.blockNumber - 1);
  const { found, searchedTo } = await search(after, head, async (range) => {
    const filter = { address, abi, args: { wallet: relay.account }, ...range };
    const logs = await Promise.all([
      client.getContractEvents({ ...filter, eventName: "RecoveryCanceled" }),
      client.getContractEvents({ ...filter, eventName: "RecoveryFinalized" }),
    ]);
    return logs
      .flat()
      .filter((log) => log.blockNumber > start.blockNumber || log.logIndex > start.logIndex)
      .sort((a, b) => Number(a.blockNumber - b.blockNumber) || a.logIndex - b.logIndex)[0];
  });
  if (!found) return searchedTo < finalBlock ? { searchedTo } : { status: relay.status };
  return {
    status: found.eventName === "RecoveryFinalized" ? "completed" : "cancelled",
    endTransactionHash: found.transactionHash,
    error: null,
    closedAt: found.blockNumber <= finalBlock ? new Date() : null,
  };
}

/** Looks through the blocks above `after` in bounded ranges, and says how far it got without a find. */
async function search<Log>(after: number, head: number, find: (range: Range) => Promise<Log | undefined>) {
  let [searchedTo, span] = [Math.max(after, -1), maxBlocksPerQuery];
  for (let queries = 0; searchedTo < head && queries < maxQueriesPerRun; queries++) {
    const range = await readLogRange(Math.min(span, head - searchedTo), async (blocks) => ({
      found: await find({ fromBlock: BigInt(searchedTo + 1), toBlock: BigInt(searchedTo + blocks) }),
    }));
    if (range.found) return { found: range.found, searchedTo };
    span = range.span;
    searchedTo += span;
  }
  return { found: undefined, searchedTo };
}
