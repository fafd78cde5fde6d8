export const programs = {
  system: "11111111111111111111111111111111",
  computeBudget: "ComputeBudget111111111111111111111111111111",
  token: "TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA",
  token2022: "TokenzQdBNbLqP5VEhdkAS6EPFLC1PHnBqCXEpPxuEb",
  associatedToken: "ATokenGPvbdGVxr1b2hvZbsiqW5xWH25efTNsLJA8knL",
  memo: "MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr",
  /** Wallets append its assertions to what they sign. */
  lighthouse: "L2TExMFKdjpN9kozasaurPirfHy9P8sbXoAN1qA3S95",
} as const;

export const tokenPrograms: string[] = [programs.token, programs.token2022];

export type SystemCall =
  | { type: "createAccount"; lamports: bigint; space: bigint }
  | { type: "transfer"; lamports: bigint }
  | { type: "advanceNonce" };

const systemTags = { createAccount: 0, transfer: 2, advanceNonce: 4 };

/** The System program's instructions that matter here. Like the runtime, it ignores trailing bytes. */
export function readSystemCall(bytes: ArrayLike<number> = []): SystemCall | undefined {
  const data = Buffer.from(Uint8Array.from(bytes));
  const is = (type: SystemCall["type"], length: number) =>
    data.length >= length && data.readUInt32LE(0) === systemTags[type];

  if (is("createAccount", 52)) {
    return { type: "createAccount", lamports: data.readBigUInt64LE(4), space: data.readBigUInt64LE(12) };
  }
  if (is("transfer", 12)) return { type: "transfer", lamports: data.readBigUInt64LE(4) };
  return is("advanceNonce", 4) ? { type: "advanceNonce" } : undefined;
}

export function toTransferData(lamports: bigint): Uint8Array {
  const data = Buffer.alloc(12);
  data.writeUInt32LE(systemTags.transfer);
  data.writeBigUInt64LE(lamports, 4);
  return data;
}
