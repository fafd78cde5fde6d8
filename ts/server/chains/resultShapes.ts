import { z } from "zod";

const quantity = z.string().regex(/^0x[0-9a-f]+$/i);
const bytes = z.string().regex(/^0x[0-9a-f]*$/i);
const hash = z.string().regex(/^0x[0-9a-f]{64}$/i);

const block = z.looseObject({ timestamp: quantity, number: quantity.nullable(), hash: hash.nullable() }).nullable();
const log = z.looseObject({ address: bytes, data: bytes, topics: z.array(hash) });
const place = { blockHash: hash, blockNumber: quantity, transactionHash: hash };

/** What the results that we act on must look like, so that nonsense is blamed on the upstream that sent it. */
export const resultShapes: ReadonlyMap<string, z.ZodType> = new Map<string, z.ZodType>([
  ["eth_blockNumber", quantity],
  ["eth_call", bytes],
  ["eth_chainId", quantity],
  ["eth_estimateGas", quantity],
  ["eth_gasPrice", quantity],
  ["eth_getBalance", quantity],
  ["eth_getBlockByHash", block],
  ["eth_getBlockByNumber", block],
  ["eth_getCode", bytes],
  ["eth_getLogs", z.array(log.extend(place))],
  ["eth_getStorageAt", bytes],
  ["eth_getTransactionCount", quantity],
  [
    "eth_getTransactionReceipt",
    z.looseObject({ ...place, status: quantity, gasUsed: quantity, logs: z.array(log) }).nullable(),
  ],
  ["eth_maxPriorityFeePerGas", quantity],
  ["eth_sendRawTransaction", hash],
  ["eth_sendUserOperation", hash],
  [
    "eth_estimateUserOperationGas",
    z.looseObject({ callGasLimit: quantity, verificationGasLimit: quantity, preVerificationGas: quantity }),
  ],
]);
