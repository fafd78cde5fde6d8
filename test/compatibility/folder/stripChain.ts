import { readFileSync, writeFileSync } from "node:fs";
import type { Hash } from "viem";

interface AnvilState {
  accounts: Record<string, { code: string }>;
  blocks: { header: { number: string } }[];
  transactions: { info: { transaction_hash: Hash }; block_number: number }[];
}

/**
 * The EntryPoints' and Uniswap's bytecode may not be committed. It is in the accounts' code and in the transactions
 * that deployed it, so this keeps only balances, nonces, storage, the genesis, and the blocks from `transfer` on.
 * Returns a piece of each contract that it removed, to search for.
 */
export function stripChain(file: string, transfer: Hash): string[] {
  const state: AnvilState = JSON.parse(readFileSync(file, "utf8"));
  const first = state.transactions.find(({ info }) => info.transaction_hash === transfer)?.block_number;
  if (!first) throw new Error(`${file} lacks the transaction ${transfer}.`);
  const samples = Object.values(state.accounts).flatMap(({ code }) => code.slice(1000, 1200) || []);
  for (const account of Object.values(state.accounts)) account.code = "0x";
  state.blocks = state.blocks.filter(({ header }) => Number(header.number) === 0 || Number(header.number) >= first);
  state.transactions = state.transactions.filter(({ block_number }) => block_number >= first);
  writeFileSync(file, JSON.stringify(state));
  return samples;
}
