import {
  type Address,
  address,
  getBase58Encoder,
  getCompiledTransactionMessageDecoder,
  getTransactionDecoder,
  type Transaction,
} from "@solana/kit";
import { Hono } from "hono";
import { cors } from "hono/cors";
import { z } from "zod";
import { RpcError, rpcCodes } from "../../../server/api/RpcError.js";
import type { LocalSolana } from "./LocalSolana.js";
import { toAccountInfo } from "./replies.js";

const preflightFailure = -32002;
const lamportsPerSignature = 5000;

const text = z.string();
const account = text.transform((given) => address(given));
const amount = z.int().min(0).transform(BigInt);
const callSchema = z.object({ id: z.unknown(), method: text, params: z.array(z.unknown()).default([]) });
const optionsSchema = z
  .object({ encoding: text, sigVerify: z.boolean(), replaceRecentBlockhash: z.boolean(), skipPreflight: z.boolean() })
  .partial()
  .default({});

type Options = z.infer<typeof optionsSchema>;

function decode(given: unknown, { encoding }: Options): Transaction {
  const encoded = text.parse(given);
  const bytes = encoding === "base64" ? Buffer.from(encoded, "base64") : getBase58Encoder().encode(encoded);
  return getTransactionDecoder().decode(bytes);
}

function toMethods(node: LocalSolana): Record<string, (first: unknown, second: unknown) => unknown> {
  const inContext = (value: unknown) => ({ context: { slot: node.height }, value });
  function readAccount(at: Address) {
    const found = node.svm.getAccount(at);
    return found.exists ? toAccountInfo(found) : null;
  }

  return {
    getHealth: () => "ok",
    getSlot: () => node.height,
    getBlockHeight: () => node.height,
    getEpochInfo: () => ({ absoluteSlot: node.height, blockHeight: node.height, epoch: 0 }),
    getLatestBlockhash: () => inContext(node.latestBlockhash()),
    isBlockhashValid: (hash) => inContext(node.isRecent(text.parse(hash))),
    getBalance: (at) => inContext(node.svm.getBalance(account.parse(at)) ?? 0),
    getAccountInfo: (at) => inContext(readAccount(account.parse(at))),
    getMultipleAccounts: (list) => inContext(z.array(account).parse(list).map(readAccount)),
    getMinimumBalanceForRentExemption: (space) => node.svm.minimumBalanceForRentExemption(amount.parse(space)),
    requestAirdrop: (to, lamports) => node.airdrop(account.parse(to), amount.parse(lamports)),
    getTransaction: (signature) => node.landed.get(text.parse(signature)) ?? null,

    getSignatureStatuses(signatures) {
      const statuses = z
        .array(text)
        .parse(signatures)
        .map((signature) => node.landed.get(signature))
        .map((it) => it && { slot: it.slot, err: it.meta.err, confirmations: null, confirmationStatus: "finalized" });
      return inContext(statuses);
    },

    /** litesvm shows a fee only by charging it, so a message that would fail is quoted its signatures alone. */
    getFeeForMessage(message) {
      const bytes = Buffer.from(text.parse(message), "base64");
      const signers = getCompiledTransactionMessageDecoder().decode(bytes).header.numSignerAccounts;
      const unsigned = Buffer.concat([Buffer.of(signers), Buffer.alloc(64 * signers), bytes]);
      const { err, fee } = node.simulate(getTransactionDecoder().decode(unsigned));
      return inContext(err === "BlockhashNotFound" ? null : (fee ?? signers * lamportsPerSignature));
    },

    simulateTransaction(encoded, given) {
      const options = optionsSchema.parse(given);
      return inContext(node.simulate(decode(encoded, options), options));
    },

    sendTransaction(encoded, given) {
      const options = optionsSchema.parse(given);
      const transaction = decode(encoded, options);
      const trial = options.skipPreflight ? undefined : node.simulate(transaction, { sigVerify: true });
      if (trial?.err) throw new RpcError(preflightFailure, `Simulation failed: ${JSON.stringify(trial.err)}`, trial);
      return node.send(transaction);
    },
  };
}

/** The part of Solana's JSON-RPC that the fee payer needs, and that an app needs to build and send a transaction. */
export function toHandler(node: LocalSolana) {
  const methods = new Map(Object.entries(toMethods(node)));

  function answer(body: unknown) {
    const call = callSchema.safeParse(body).data;
    const envelope = { jsonrpc: "2.0", id: call?.id ?? null };
    try {
      if (!call) throw new RpcError(rpcCodes.invalidRequest, "The body is not a JSON-RPC call.");
      const method = methods.get(call.method);
      if (!method) throw new RpcError(rpcCodes.methodNotFound, `The local node does not serve ${call.method}.`);
      return { ...envelope, result: method(call.params[0], call.params[1]) };
    } catch (error) {
      const { code, message, data } =
        error instanceof RpcError ? error : new RpcError(rpcCodes.invalidParams, (error as Error).message);
      return { ...envelope, error: { code, message, data } };
    }
  }

  return new Hono().use(cors()).post("/", async ({ req, body }) => {
    const calls: unknown = await req.json().catch(() => undefined);
    const answers = Array.isArray(calls) ? calls.map(answer) : answer(calls);
    const json = JSON.stringify(answers, (_, value) => (typeof value === "bigint" ? Number(value) : value));
    return body(json, 200, { "content-type": "application/json" });
  }).fetch;
}
