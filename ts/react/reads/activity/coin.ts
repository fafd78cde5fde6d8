import { getAddress, isAddressEqual, LimitExceededRpcError, parseEventLogs, type Transaction, zeroAddress } from "viem";
import { listCauses } from "../../../sdk/errors/causes.js";
import { entryPoints, operationEvent, readBundle } from "./bundles.js";
import { isNodeRefusal, type OperationLog, type Range, type Scope } from "./logs.js";
import type { Finding } from "./types.js";

type Known = {
  operations: OperationLog[];
  /** What those operations did. */
  findings: Finding[];
  /** The balances before and after the range, where they are known. */
  opening: bigint | undefined;
  closing: bigint;
};

/** A busy account's whole history would take too many requests, so only the latest changes are explained. */
const maxBlocks = 50;

/**
 * Finds the coin that moved without the account's own operations. Such a transfer leaves no log, so this bisects the
 * range for blocks in which the balance changed, and then reads their transactions.
 */
export async function findCoinTransfers(scope: Scope, { fromBlock, toBlock }: Range, known: Known): Promise<Finding[]> {
  const { client, account } = scope;
  const balances = new Map<bigint, Promise<bigint | undefined>>([[toBlock, Promise.resolve(known.closing)]]);
  if (known.opening !== undefined) balances.set(fromBlock - 1n, Promise.resolve(known.opening));
  const balanceAt = (blockNumber: bigint) => {
    const balance =
      balances.get(blockNumber) ?? client.getBalance({ address: account, blockNumber }).catch(ignorePruned);
    balances.set(blockNumber, balance);
    return balance;
  };

  const changed: { blockNumber: bigint; change: bigint }[] = [];
  async function bisect(after: bigint, upTo: bigint): Promise<void> {
    if (changed.length >= maxBlocks) return;
    const [before, now] = await Promise.all([balanceAt(after), balanceAt(upTo)]);
    // The account's own payments can make up for what it received.
    const hasOwn = known.operations.some(({ blockNumber }) => blockNumber > after && blockNumber <= upTo);
    if (now === undefined || (before === now && !hasOwn)) return;
    if (upTo - after === 1n) {
      if (before !== undefined) changed.push({ blockNumber: upTo, change: now - before });
      return;
    }
    const middle = (after + upTo) / 2n;
    await bisect(middle, upTo);
    await bisect(after, middle);
  }
  await bisect(fromBlock - 1n, toBlock);
  return (await Promise.all(changed.map((block) => explain(scope, block, known)))).flat();
}

async function explain(scope: Scope, { blockNumber, change }: { blockNumber: bigint; change: bigint }, known: Known) {
  const sent = known.findings.filter(
    (each) => each.blockNumber === blockNumber && each.kind === "sent" && !each.token && each.status === "success",
  );
  const unexplained = change + sum(sent);
  // Gas that the account paid itself also lowers its balance, by an amount that no log tells.
  const paidGas = known.operations.some((log) => log.blockNumber === blockNumber && log.args.paymaster === zeroAddress);
  if (unexplained === 0n && !paidGas) return [];

  const { transactions } = await scope.client.getBlock({ blockNumber, includeTransactions: true });
  const received = (await Promise.all(transactions.map((each) => listReceived(scope, each, blockNumber)))).flat();
  const rest = unexplained - sum(received);
  if (rest === 0n || paidGas) return received;
  const kind = rest > 0n ? "received" : "sent";
  const amount = rest > 0n ? rest : -rest;
  const id = `${blockNumber}:balance`;
  return [
    ...received,
    { id, kind, amount, status: "success", blockNumber, position: transactions.length } satisfies Finding,
  ];
}

/** A plain transfer to the account, or calls to it in the operations of other ERC-7579 accounts. */
async function listReceived(
  { client, account }: Scope,
  transaction: Transaction,
  blockNumber: bigint,
): Promise<Finding[]> {
  const { hash, from, to, value, transactionIndex } = transaction;
  const isDirect = value > 0n && to !== null && isAddressEqual(to, account);
  const bundled = readBundle(transaction).flatMap(({ sender, nonce, calls }) =>
    calls
      .filter((call) => call.to === account && call.value > 0n && sender !== account)
      .map((call) => ({ sender, nonce, value: call.value })),
  );
  if (!isDirect && bundled.length === 0) return [];

  const receipt = await client.getTransactionReceipt({ hash });
  if (receipt.status !== "success") return [];
  const succeeded = parseEventLogs({ abi: [operationEvent], logs: receipt.logs }).filter(
    ({ address, args }) => args.success && entryPoints.includes(getAddress(address)),
  );
  const payments = isDirect
    ? [{ sender: getAddress(from), value }]
    : bundled.filter(({ sender, nonce }) =>
        succeeded.some(({ args }) => args.sender === sender && args.nonce === nonce),
      );
  return payments.map(({ sender, value }, index) => ({
    id: `${hash}:coin:${index}`,
    kind: "received",
    amount: value,
    counterparty: sender,
    status: "success",
    blockNumber,
    transactionHash: hash,
    position: transactionIndex ?? 0,
  }));
}

function sum(findings: Finding[]): bigint {
  return findings.reduce((total, { amount = 0n }) => total + amount, 0n);
}

function ignorePruned(error: unknown): undefined {
  const isRateLimit = listCauses(error).some(({ code }) => code === LimitExceededRpcError.code);
  if (isRateLimit || !isNodeRefusal(error)) throw error;
}
