import { type Address, type Hex, isAddressEqual, type Log, numberToHex, parseEventLogs } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { getReceiptError } from "../../../sdk/index.js";
import type { ServedChain } from "../../chains/connectChain.js";
import { UnavailableError } from "../../chains/UnavailableError.js";
import { toFailure } from "./failures.js";
import type { Outcome, Receipt } from "./types.js";

export interface Inclusion {
  entryPoint: Address;
  userOpHash: Hex;
  transactionHash: Hex;
  blockHash: Hex;
  blockNumber: number;
}

/** Cuts one operation's result out of its bundle's receipt. */
export async function readOutcome(chain: ServedChain, inclusion: Inclusion): Promise<Outcome> {
  const { entryPoint, userOpHash, transactionHash, blockHash, blockNumber } = inclusion;
  const bundle = await chain.client.request({ method: "eth_getTransactionReceipt", params: [transactionHash] });
  const bundleLogs = (bundle?.blockHash === blockHash ? bundle.logs : []).map(
    ({ address, data, topics }, logIndex) => ({ address, data, topics, logIndex }) as Log<bigint, number, false>,
  );

  // The EntryPoint marks where execution begins, and where each operation ends. A callee can imitate those events.
  const marks = parseEventLogs({
    abi: entryPoint07Abi,
    eventName: ["BeforeExecution", "UserOperationEvent"],
    logs: bundleLogs.filter((log) => isAddressEqual(log.address, entryPoint)),
  });
  const position = marks.findIndex(
    (mark) => mark.eventName === "UserOperationEvent" && mark.args.userOpHash === userOpHash,
  );
  const [start, end] = [marks[position - 1], marks[position]];
  if (!start || end?.eventName !== "UserOperationEvent") {
    throw new UnavailableError(`The node of chain ${chain.id}`, "Its logs and its receipts disagree.");
  }

  const logs = bundleLogs.slice(start.logIndex + 1, end.logIndex);
  const { success, actualGasUsed } = end.args;
  const receipt: Receipt = {
    status: success ? "0x1" : "0x0",
    logs: logs.map(({ address, data, topics }) => ({ address, data, topics })),
    blockHash,
    blockNumber: numberToHex(blockNumber),
    gasUsed: numberToHex(actualGasUsed),
    transactionHash,
  };
  const error = getReceiptError({ success, entryPoint, userOpHash, receipt: { logs } });
  return error ? { status: 500, receipts: [receipt], error: toFailure(error) } : { status: 200, receipts: [receipt] };
}
