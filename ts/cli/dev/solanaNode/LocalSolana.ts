import {
  type Address,
  type EncodedAccount,
  getAddressDecoder,
  getBase58Decoder,
  getCompiledTransactionMessageDecoder,
  getSignatureFromTransaction,
  lamports,
  type Transaction,
} from "@solana/kit";
import { FailedTransactionMetadata, LiteSVM } from "litesvm";
import { toInnerInstructions, toTokenBalances, toTransactionError } from "./replies.js";

const blockMs = 400;
const blockhashLifetime = 150;
const lookupTableHeaderBytes = 56;

export interface Landed {
  slot: number;
  meta: { err: unknown; logMessages: string[]; preBalances: bigint[]; postBalances: bigint[] };
}

/** Gives litesvm what a cluster has and it lacks: a block height, recent blockhashes and receipts. All is final at once. */
export class LocalSolana {
  readonly svm = new LiteSVM();
  readonly landed = new Map<string, Landed>();
  readonly #ticks: boolean;
  /** The last height at which each is valid. */
  readonly #blockhashes = new Map<string, number>();
  #skipped = 0;

  constructor(ticks: boolean) {
    this.#ticks = ticks;
  }

  /** Also the slot. By the clock, it keeps rising over a restart, so that earlier approvals expire. */
  get height(): number {
    return this.#skipped + (this.#ticks ? Math.floor(Date.now() / blockMs) : 0);
  }

  advance(blocks = 1): void {
    this.#skipped += blocks;
    this.svm.expireBlockhash();
    for (const [hash, last] of this.#blockhashes) if (last < this.height) this.#blockhashes.delete(hash);
  }

  latestBlockhash() {
    this.advance(0);
    const [blockhash, lastValidBlockHeight] = [this.svm.latestBlockhash(), this.height + blockhashLifetime];
    this.#blockhashes.set(blockhash, lastValidBlockHeight);
    this.advance(0);
    return { blockhash, lastValidBlockHeight };
  }

  isRecent(blockhash: string): boolean {
    return (this.#blockhashes.get(blockhash) ?? -1) >= this.height;
  }

  airdrop(address: Address, amount: bigint): string {
    const result = this.svm.airdrop(address, lamports(amount));
    if (!result || result instanceof FailedTransactionMetadata) throw new Error("The airdrop failed.");
    const signature = getBase58Decoder().decode(result.signature());
    const meta = { err: null, logMessages: result.logs(), preBalances: [], postBalances: [] };
    this.landed.set(signature, { slot: this.height, meta });
    this.advance();
    return signature;
  }

  simulate(transaction: Transaction, { sigVerify = false, replaceRecentBlockhash = false } = {}) {
    const keys = this.#prepare(transaction, sigVerify);
    if (replaceRecentBlockhash) this.svm.withBlockhashCheck(false);
    const result = this.svm.simulateTransaction(transaction);
    const common = { logs: result.meta().logs(), unitsConsumed: result.meta().computeUnitsConsumed() };
    if (result instanceof FailedTransactionMetadata) return { ...common, err: toTransactionError(result), fee: null };

    const changed = new Map(result.postAccounts().map((account) => [account.address, account]));
    const before = keys.map((key) => this.#find(key));
    const after = keys.map((key, index) => changed.get(key) ?? before[index]);
    const total = (accounts: typeof before) => accounts.reduce((sum, account) => sum + (account?.lamports ?? 0n), 0n);
    return {
      ...common,
      err: null,
      // Programs only move lamports, so what is missing afterwards is the fee.
      fee: total(before) - total(after),
      innerInstructions: toInnerInstructions(result.meta(), keys),
      preTokenBalances: toTokenBalances(before),
      postTokenBalances: toTokenBalances(after),
    };
  }

  /** A transaction that fails still lands if it paid its fee. One that could not even do that throws. */
  send(transaction: Transaction): string {
    const signature = getSignatureFromTransaction(transaction);
    if (this.landed.has(signature)) return signature;
    const keys = this.#prepare(transaction, true);
    const readBalances = () => keys.map((key) => this.svm.getBalance(key) ?? 0n);
    const preBalances = readBalances();
    const result = this.svm.sendTransaction(transaction);
    const postBalances = readBalances();

    const failed = result instanceof FailedTransactionMetadata;
    const err = failed ? toTransactionError(result) : null;
    if (failed && preBalances[0] === postBalances[0]) throw new Error(`It was dropped: ${JSON.stringify(err)}`);
    const logMessages = (failed ? result.meta() : result).logs();
    this.landed.set(signature, { slot: this.height, meta: { err, logMessages, preBalances, postBalances } });
    this.advance();
    return signature;
  }

  /** Sets litesvm's checks for a transaction, and returns its accounts in the order of their indexes. */
  #prepare({ messageBytes }: Transaction, sigVerify: boolean): Address[] {
    const message = getCompiledTransactionMessageDecoder().decode(messageBytes);
    // litesvm knows only the latest blockhash. Its check stays on for all else, as it also covers durable nonces.
    this.svm.withSigverify(sigVerify).withBlockhashCheck(!this.isRecent(message.lifetimeToken));

    const lookups = (message.version === 0 && message.addressTableLookups) || [];
    const load = (kind: "writableIndexes" | "readonlyIndexes") =>
      lookups.flatMap((lookup) => {
        const table = this.#find(lookup.lookupTableAddress)?.data ?? new Uint8Array();
        return lookup[kind].map((index) => getAddressDecoder().decode(table, lookupTableHeaderBytes + 32 * index));
      });
    return [...message.staticAccounts, ...load("writableIndexes"), ...load("readonlyIndexes")];
  }

  #find(address: Address): EncodedAccount | undefined {
    const account = this.svm.getAccount(address);
    return account.exists ? account : undefined;
  }
}
