import { getAbiItem, isAddressEqual } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { getContracts } from "../../../sdk/account/contracts.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Inclusion } from "./readOutcome.js";
import type { CallRow } from "./tables.js";

/** Hosted nodes limit the range of `eth_getLogs`. */
const blocksPerQuery = 500;
const blocksPerSearch = 20 * blocksPerQuery;
const clockSkewSeconds = 60;

const event = getAbiItem({ abi: entryPoint07Abi, name: "UserOperationEvent" });

/**
 * Looks for the operation that used a call's nonce, whether the call's own or another. After a long gap it searches
 * only part of the way, and says where to resume.
 */
export async function findInclusion(
  chain: ServedChain,
  call: CallRow,
  head: number,
): Promise<{ inclusion?: Inclusion; resumeAt?: number }> {
  const entryPoint = getContracts(call.entryPointVersion).entryPoint.address;
  // A development chain may have been reset to before `searchFrom`.
  const first =
    call.searchFrom !== null && call.searchFrom <= head ? call.searchFrom : await findBlockBefore(chain, call, head);

  for (let from = first; from <= head; from += blocksPerQuery) {
    if (from - first >= blocksPerSearch && from <= head - chain.confirmations) return { resumeAt: from };
    const logs = await chain.client.getLogs({
      address: entryPoint,
      event,
      args: { sender: call.sender },
      fromBlock: BigInt(from),
      toBlock: BigInt(Math.min(from + blocksPerQuery - 1, head)),
      strict: true,
    });
    const log = logs.find(
      ({ address, args, removed }) => args.nonce === call.nonce && !removed && isAddressEqual(address, entryPoint),
    );
    if (log) {
      const { args, transactionHash, blockHash } = log;
      const blockNumber = Number(log.blockNumber);
      return { inclusion: { entryPoint, userOpHash: args.userOpHash, transactionHash, blockHash, blockNumber } };
    }
  }
  return {};
}

/** A block older than the preparation, when the nonce was still free. */
async function findBlockBefore({ client }: ServedChain, { preparedAt }: CallRow, head: number): Promise<number> {
  for (let distance = blocksPerQuery - 1; distance < head; distance *= 2) {
    const { timestamp } = await client.getBlock({ blockNumber: BigInt(head - distance) });
    if (Number(timestamp) < preparedAt.getTime() / 1000 - clockSkewSeconds) return head - distance;
  }
  return 0;
}
