import { type Address, erc20Abi, getAbiItem, getAddress } from "viem";
import { listCauses } from "../../../sdk/errors/causes.js";
import type { ChainContext } from "../../core/useChainQuery.js";
import { entryPoints, operationEvent } from "./bundles.js";

export type Scope = { client: ChainContext["client"]; account: Address; tokens: Address[] };
export type Range = { fromBlock: bigint; toBlock: bigint };

export type OperationLog = Awaited<ReturnType<typeof readOperations>>[number];
export type TransferLog = Awaited<ReturnType<typeof readTransfers>>[number];

const transferEvent = getAbiItem({ abi: erc20Abi, name: "Transfer" });

/** The server asks no less of its node. */
const smallestRange = 500n;

/** Whether the node answered and said no, as it does to a wide range or to state that it has pruned. */
export function isNodeRefusal(error: unknown): boolean {
  return listCauses(error).some(({ name }) => name === "RpcRequestError");
}

/** Nodes limit the range of `eth_getLogs`, each in its own way. */
async function inParts<log>(range: Range, read: (range: Range) => Promise<log[]>): Promise<log[]> {
  const { fromBlock, toBlock } = range;
  try {
    return await read(range);
  } catch (error) {
    if (!isNodeRefusal(error) || toBlock - fromBlock < smallestRange) throw error;
    const middle = (fromBlock + toBlock) / 2n;
    const earlier = await inParts({ fromBlock, toBlock: middle }, read);
    return [...earlier, ...(await inParts({ fromBlock: middle + 1n, toBlock }, read))];
  }
}

export function readOperations({ client, account }: Scope, range: Range) {
  return inParts(range, (part) =>
    client.getLogs({ ...part, address: entryPoints, event: operationEvent, args: { sender: account }, strict: true }),
  );
}

export async function readTransfers({ client, account, tokens }: Scope, range: Range) {
  // An empty list of addresses would match every contract.
  if (tokens.length === 0) return [];
  const read = (args: { from: Address } | { to: Address }) =>
    inParts(range, (part) => client.getLogs({ ...part, address: tokens, event: transferEvent, args, strict: true }));
  const [outgoing, incoming] = await Promise.all([read({ from: account }), read({ to: account })]);
  return (
    [...outgoing, ...incoming.filter(({ args }) => args.from !== account)]
      // Anyone can log a transfer of nothing from any account, to plant a look-alike address in its history.
      .filter(({ args }) => args.value > 0n)
      .map((log) => ({ ...log, address: getAddress(log.address) }))
  );
}
