import { type Address, type EncodedAccount, getAddressDecoder, getBase58Decoder } from "@solana/kit";
import type { FailedTransactionMetadata, TransactionMetadata } from "litesvm";
import { programs, readSystemCall, tokenPrograms } from "../../../server/solana/programs.js";

// litesvm's results, in the shapes of a validator's JSON-RPC.

const tokenAccountBytes = 165;

/** litesvm names an error only in its debug text. */
export function toTransactionError(failure: FailedTransactionMetadata): unknown {
  const text = failure.toString();
  const [, index, name, code] = /err: InstructionError\((\d+), (\w+)(?:\((\d+)\))?/.exec(text) ?? [];
  if (index) return { InstructionError: [Number(index), code ? { Custom: Number(code) } : name] };
  const [, error = "Unknown", account] = /err: (\w+)(?: \{ account_index: (\d+))?/.exec(text) ?? [];
  return account ? { [error]: { account_index: Number(account) } } : error;
}

/** A validator parses the instructions of many programs. This parses those that move lamports. */
export function toInnerInstructions(meta: TransactionMetadata, keys: Address[]) {
  const groups = meta.innerInstructions().map((group, index) => ({
    index,
    instructions: group.map((inner) => {
      const instruction = inner.instruction();
      const [programId, data] = [keys[instruction.programIdIndex()], instruction.data()];
      const accounts = Array.from(instruction.accounts(), (position) => keys[position]);
      const common = { programId, stackHeight: inner.stackHeight() };
      const call = programId === programs.system ? readSystemCall(data) : undefined;
      if (!call || call.type === "advanceNonce") return { ...common, accounts, data: getBase58Decoder().decode(data) };

      const { type, ...amounts } = call;
      const info = { source: accounts[0], [type === "transfer" ? "destination" : "newAccount"]: accounts[1] };
      return { ...common, program: "system", parsed: { type, info: { ...info, ...amounts } } };
    }),
  }));
  return groups.filter(({ instructions }) => instructions.length > 0);
}

export function toTokenBalances(accounts: (EncodedAccount | undefined)[]) {
  return accounts.flatMap((account, accountIndex) => {
    if (!account || !tokenPrograms.includes(account.programAddress)) return [];
    const data = Buffer.from(account.data);
    // With extensions, the byte after the base says whether it is a mint or an account.
    if (data.length !== tokenAccountBytes && data[tokenAccountBytes] !== 2) return [];
    const [mint, owner] = [0, 32].map((offset) => getAddressDecoder().decode(data, offset));
    const uiTokenAmount = { amount: String(data.readBigUInt64LE(64)) };
    return { accountIndex, mint, owner, programId: account.programAddress, uiTokenAmount };
  });
}

export function toAccountInfo({ data, executable, lamports, programAddress, space }: EncodedAccount) {
  const encoded = [Buffer.from(data).toString("base64"), "base64"];
  return { data: encoded, executable, lamports, owner: programAddress, rentEpoch: 0, space };
}
