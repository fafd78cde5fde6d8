import { type Address, decodeFunctionData, erc20Abi, getAddress } from "viem";
import { addresses } from "../../../bindings/addresses.js";
import { type BundledOperation, readBundle } from "./bundles.js";
import type { OperationLog, Scope, TransferLog } from "./logs.js";
import type { Finding } from "./types.js";

type Movement = Pick<Finding, "kind" | "token" | "amount" | "counterparty" | "isEmpty">;
type Calls = BundledOperation["calls"];

/** What the account's own operations did, and the token transfers to and from it. */
export async function describeLogs(
  scope: Scope,
  operations: OperationLog[],
  transfers: TransferLog[],
): Promise<Finding[]> {
  const bundles = await Promise.all(
    operations.map(async ({ transactionHash: hash }) => readBundle(await scope.client.getTransaction({ hash }))),
  );
  const unclaimed = new Set(transfers);
  const claim = (isMatch: (transfer: TransferLog) => boolean) => {
    const claimed = [...unclaimed].filter(isMatch);
    for (const transfer of claimed) unclaimed.delete(transfer);
    return claimed;
  };

  const findings = operations.flatMap((operation, index): Finding[] => {
    const { args, blockNumber, transactionHash, logIndex } = operation;
    const isEarlier = (log: TransferLog) => log.transactionHash === transactionHash && log.logIndex < logIndex;
    const fees = claim((log) => isEarlier(log) && [log.args.from, log.args.to].includes(args.paymaster));
    const payments = args.success ? claim((log) => isEarlier(log) && log.args.from === scope.account) : [];
    const calls = bundles[index]?.find(({ sender, nonce }) => sender === args.sender && nonce === args.nonce)?.calls;
    const movements = [
      ...listCoinPayments(scope, calls ?? []),
      // A failed operation leaves no logs, so its calls have to say what was meant.
      ...(args.success ? payments.map((log) => toMovement(scope, log)) : listTokenPayments(scope, calls ?? [])),
    ];
    return (movements.length > 0 ? movements : [describeCalls(scope, calls)]).map((movement, part) => ({
      ...movement,
      id: `${args.userOpHash}:${part}`,
      status: args.success ? "success" : "failure",
      fee: part === 0 ? toFee(scope, fees) : undefined,
      blockNumber,
      transactionHash,
      position: operation.transactionIndex,
    }));
  });

  const others = [...unclaimed].map(
    (log): Finding => ({
      ...toMovement(scope, log),
      id: `${log.transactionHash}:log:${log.logIndex}`,
      status: "success",
      blockNumber: log.blockNumber,
      transactionHash: log.transactionHash,
      position: log.transactionIndex,
    }),
  );
  return [...findings, ...others];
}

function toMovement({ account }: Scope, { address: token, args: { from, to, value: amount } }: TransferLog): Movement {
  return from === account
    ? { kind: "sent", token, amount, counterparty: to }
    : { kind: "received", token, amount, counterparty: from };
}

/** The paymaster takes the most that gas could cost, and refunds the rest. */
function toFee({ account }: Scope, transfers: TransferLog[]): Finding["fee"] {
  const amount = transfers.reduce((sum, { args }) => sum + (args.from === account ? args.value : -args.value), 0n);
  return transfers[0] && { token: transfers[0].address, amount };
}

function listCoinPayments({ account }: Scope, calls: Calls): Movement[] {
  return calls
    .filter(({ to, value }) => value > 0n && to !== account)
    .map(({ to, value }) => ({ kind: "sent", amount: value, counterparty: to }));
}

function listTokenPayments({ tokens }: Scope, calls: Calls): Movement[] {
  return calls.flatMap(({ to, data }): Movement[] => {
    if (!tokens.includes(to)) return [];
    try {
      const { functionName, args } = decodeFunctionData({ abi: erc20Abi, data });
      return functionName === "transfer" ? [{ kind: "sent", token: to, counterparty: args[0], amount: args[1] }] : [];
    } catch {
      return [];
    }
  });
}

/** `calls` are unknown if the bundle went through another contract. */
function describeCalls({ account }: Scope, calls: Calls | undefined): Movement {
  if (!calls) return { kind: "call" };
  if (calls.length === 0) return { kind: "call", isEmpty: true };
  const own: Address[] = [account, ...Object.values(addresses)];
  const foreign = calls.find(({ to }) => !own.includes(getAddress(to)));
  return foreign ? { kind: "call", counterparty: foreign.to } : { kind: "setup" };
}
