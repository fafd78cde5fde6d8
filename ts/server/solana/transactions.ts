import {
  type Address,
  type Blockhash,
  compileTransaction,
  decompileTransactionMessage,
  getAddressDecoder,
  getCompiledTransactionMessageCodec,
  getTransactionCodec,
  type Instruction,
  type ReadonlyUint8Array,
  type Transaction,
} from "@solana/kit";
import { invalidTransaction, refusal } from "./refusal.js";
import type { SolanaNode } from "./SolanaNode.js";

const maxTransactionBytes = 1232;
const lookupTableProgram = "AddressLookupTab1e1111111111111111111111111";
const lookupTableHeaderBytes = 56;

const [transactionCodec, messageCodec] = [getTransactionCodec(), getCompiledTransactionMessageCodec()];

export type LookupTables = Record<Address, Address[]>;

/** A transaction, and what its bytes say once its lookup tables are resolved. */
export interface Resolved {
  transaction: Transaction;
  base64: string;
  version: "legacy" | 0;
  feePayer: Address;
  /** The fee payer first. */
  signers: Address[];
  /** Every account, by the index that the runtime gives it. */
  keys: Address[];
  lifetimeToken: string;
  instructions: readonly Instruction[];
  tables: LookupTables;
}

export function toBase64(bytes: ReadonlyUint8Array): string {
  return Buffer.from(bytes as Uint8Array).toString("base64");
}

export function serialize(transaction: Transaction): string {
  return toBase64(transactionCodec.encode(transaction));
}

export function accountsOf({ accounts = [] }: Instruction): Address[] {
  return accounts.map(({ address }) => address);
}

/** Reads what an app sent, and fetches its lookup tables. */
export async function readTransaction(bytes: Uint8Array, node: SolanaNode): Promise<Resolved> {
  if (bytes.length > maxTransactionBytes) throw invalidTransaction(`must be at most ${maxTransactionBytes} bytes`);
  const transaction = attempt(() => transactionCodec.decode(bytes));
  const addresses = readMessage(transaction).lookups.map(({ lookupTableAddress }) => lookupTableAddress);
  const accounts = addresses.length > 0 ? (await node.getAccounts(addresses, "confirmed")).value : [];

  const tables = addresses.map((address, index) => {
    const table = accounts[index];
    if (table?.owner !== lookupTableProgram) throw invalidTransaction(`there is no lookup table at ${address}`);
    const entries = table.data.subarray(lookupTableHeaderBytes);
    const length = Math.floor(entries.length / 32);
    return [address, Array.from({ length }, (_, entry) => getAddressDecoder().decode(entries, 32 * entry))];
  });
  return resolve(transaction, Object.fromEntries(tables));
}

/** The same transaction with another fee payer and other instructions. It is read back from its bytes, unsigned. */
export function rebuild(original: Resolved, feePayer: Address, instructions: readonly Instruction[]): Resolved {
  // A durable nonce takes the blockhash's place in the bytes, and the height is not among them.
  const lifetimeConstraint = { blockhash: original.lifetimeToken as Blockhash, lastValidBlockHeight: 0n };
  const message = { version: original.version, feePayer: { address: feePayer }, instructions, lifetimeConstraint };
  const transaction = attempt(() => compileTransaction(message));
  const { length } = transactionCodec.encode(transaction);
  if (length > maxTransactionBytes) {
    const problem = `With the fee payer it is ${length} bytes, and Solana allows ${maxTransactionBytes}.`;
    throw refusal("TRANSACTION_TOO_LARGE", `${problem} Shorten it, or use a lookup table.`);
  }
  return resolve(transaction, original.tables);
}

function readMessage({ messageBytes }: Transaction) {
  const message = attempt(() => messageCodec.decode(messageBytes));
  if (message.version !== "legacy" && message.version !== 0) throw invalidTransaction("must be legacy or version 0");
  // The signature covers every byte, so none may escape the checks.
  if (toBase64(attempt(() => messageCodec.encode(message))) !== toBase64(messageBytes)) {
    throw invalidTransaction("has bytes that are no part of its message");
  }
  return { message, lookups: (message.version === 0 && message.addressTableLookups) || [] };
}

function resolve(transaction: Transaction, tables: LookupTables): Resolved {
  const { message, lookups } = readMessage(transaction);
  const load = (kind: "writableIndexes" | "readonlyIndexes") =>
    lookups.flatMap(({ lookupTableAddress, [kind]: indexes }) =>
      indexes.map((index) => {
        const entry = tables[lookupTableAddress]?.[index];
        if (!entry) throw invalidTransaction(`the lookup table ${lookupTableAddress} has no entry ${index}`);
        return entry;
      }),
    );
  const { version, staticAccounts, header, lifetimeToken } = message;
  const keys = [...staticAccounts, ...load("writableIndexes"), ...load("readonlyIndexes")];
  const signers = staticAccounts.slice(0, header.numSignerAccounts);
  const [feePayer] = signers;
  if (!feePayer) throw invalidTransaction("has no fee payer");
  if (new Set(keys).size < keys.length) throw invalidTransaction("lists one account twice");
  if (message.instructions.some(({ accountIndices = [] }) => accountIndices.some((index) => index >= keys.length))) {
    throw invalidTransaction("has an instruction whose account is not listed");
  }

  const { instructions } = attempt(() =>
    decompileTransactionMessage(message, { addressesByLookupTableAddress: tables }),
  );
  const base64 = serialize(transaction);
  return { transaction, base64, version, feePayer, signers, keys, lifetimeToken, instructions, tables };
}

function attempt<T>(run: () => T): T {
  try {
    return run();
  } catch {
    throw invalidTransaction("is not a well-formed Solana transaction, with room for its signatures");
  }
}
