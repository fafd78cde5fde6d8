import { RpcRequestError } from "viem";
import { z } from "zod";
import { type JsonRpcRequest, toRequest } from "../chains/toRequest.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import type { Upstream } from "../upstream/UpstreamClient.js";
import { invalidTransaction } from "./refusal.js";

const invalidParams = -32602;
const confirmed = { commitment: "confirmed" };
/** A full lookup table. Callers choose the accounts, and one of 10 MiB must not spoil a reply. */
const dataSlice = { offset: 0, length: 56 + 256 * 32 };

const whole = z.int().min(0);
// Above 2^53, which is nine million SOL, JSON has already lost digits.
export const lamports = z.number().min(0).refine(Number.isInteger).transform(BigInt);
const inContext = <T>(value: z.ZodType<T>) =>
  z.object({ context: z.object({ slot: whole }), value }).transform(({ context, value }) => ({ ...context, value }));

const account = z
  .object({ owner: z.string(), data: z.tuple([z.string(), z.literal("base64")]) })
  .transform(({ owner, data }) => ({ owner, data: Buffer.from(data[0], "base64") }));

const tokenBalances = z
  .array(z.object({ accountIndex: whole, uiTokenAmount: z.object({ amount: z.string().regex(/^\d+$/) }) }))
  .nullish();

const simulation = z.object({
  err: z.union([z.null(), z.string(), z.record(z.string(), z.unknown())]),
  logs: z.array(z.string()).nullish(),
  innerInstructions: z.array(z.object({ instructions: z.array(z.unknown()) })).nullish(),
  preTokenBalances: tokenBalances,
  postTokenBalances: tokenBalances,
});

const status = z.object({ confirmationStatus: z.string().nullable() });
const balances = z.tuple([lamports], z.unknown());
const receipt = z.object({ meta: z.object({ preBalances: balances, postBalances: balances }) });

export type Account = z.infer<typeof account>;
export type Simulation = z.infer<typeof simulation> & { slot: number };

/** One chain's node. Every answer is checked for its shape, and any failure is an `UnavailableError`. */
export class SolanaNode {
  readonly #request: JsonRpcRequest;
  readonly #title: string;

  constructor(
    readonly chain: string,
    upstream: Upstream,
  ) {
    this.#title = `The node of chain ${chain}`;
    this.#request = toRequest(upstream, this.#title);
  }

  unavailable(problem: string): UnavailableError {
    return new UnavailableError(this.#title, problem);
  }

  /** At most 100 at a time. */
  getAccounts(addresses: string[], commitment: "confirmed" | "finalized") {
    const accounts = z.array(account.nullable()).length(addresses.length);
    return this.#call(
      "getMultipleAccounts",
      [addresses, { commitment, encoding: "base64", dataSlice }],
      inContext(accounts),
    );
  }

  async getBalance(address: string): Promise<bigint> {
    return (await this.#call("getBalance", [address, confirmed], inContext(lamports))).value;
  }

  getRent(space: bigint): Promise<bigint> {
    return this.#call("getMinimumBalanceForRentExemption", [Number(space)], lamports);
  }

  /** Signature and priority fees together. Null if the message's blockhash is not recent. */
  async getFee(base64Message: string): Promise<bigint | null> {
    return (await this.#call("getFeeForMessage", [base64Message, confirmed], inContext(lamports.nullable()))).value;
  }

  /** That of the newest blockhash, so no earlier than that of any other. */
  async getLastValidBlockHeight(): Promise<number> {
    const latest = inContext(z.object({ lastValidBlockHeight: whole }));
    return (await this.#call("getLatestBlockhash", [confirmed], latest)).value.lastValidBlockHeight;
  }

  async simulate(base64Transaction: string): Promise<Simulation> {
    const options = { ...confirmed, encoding: "base64", sigVerify: false, innerInstructions: true };
    const { slot, value } = await this.#call(
      "simulateTransaction",
      [base64Transaction, options],
      inContext(simulation),
    );
    return { ...value, slot };
  }

  getFinalBlock() {
    const block = z.object({ absoluteSlot: whole, blockHeight: whole });
    return this.#call("getEpochInfo", [{ commitment: "finalized" }], block);
  }

  /** At most 256 at a time. */
  getStatuses(signatures: string[]) {
    const statuses = z.array(status.nullable()).length(signatures.length);
    return this.#call("getSignatureStatuses", [signatures, { searchTransactionHistory: true }], inContext(statuses));
  }

  /** What a final transaction took from its fee payer. Undefined if the node cannot show it. */
  async getPayerLoss(signature: string): Promise<bigint | undefined> {
    const options = { commitment: "finalized", encoding: "base64", maxSupportedTransactionVersion: 0 };
    const found = await this.#call("getTransaction", [signature, options], receipt.nullable());
    if (!found) return undefined;
    const loss = found.meta.preBalances[0] - found.meta.postBalances[0];
    return loss > 0n ? loss : 0n;
  }

  async #call<T>(method: string, params: unknown[], shape: z.ZodType<T>): Promise<T> {
    const result = await this.#request({ method, params }).catch((error) => {
      if (!(error instanceof RpcRequestError)) throw error;
      if (method === "simulateTransaction" && error.code === invalidParams) {
        throw invalidTransaction(`the node rejects it: ${error.details}`);
      }
      throw this.unavailable(`It refused ${method} with code ${error.code}.`);
    });
    const parsed = shape.safeParse(result);
    if (!parsed.success) throw this.unavailable(`Its answer to ${method} makes no sense.`);
    return parsed.data;
  }
}
