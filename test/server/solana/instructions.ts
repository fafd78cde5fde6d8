import {
  AccountRole,
  type Address,
  address,
  getAddressDecoder,
  getAddressEncoder,
  getProgramDerivedAddress,
  type Instruction,
} from "@solana/kit";
import { programs } from "../../../ts/server/solana/programs.js";

export const u32 = (value: number) => Buffer.from(Uint32Array.of(value).buffer);
export const u64 = (value: bigint) => Buffer.from(BigUint64Array.of(value).buffer);
export const key = (text: string) => Buffer.from(getAddressEncoder().encode(address(text)));
export const randomAddress = () => getAddressDecoder().decode(crypto.getRandomValues(new Uint8Array(32)));

const as = (role: AccountRole) => (text: string) => ({ address: address(text), role });
export const [reads, writes, signs] = [
  as(AccountRole.READONLY),
  as(AccountRole.WRITABLE),
  as(AccountRole.WRITABLE_SIGNER),
];

export function call(program: string, accounts: ReturnType<typeof reads>[], ...data: Uint8Array[]): Instruction {
  return { programAddress: address(program), accounts, data: Buffer.concat(data) };
}

export const memo = (signer: string, text = "hello") => call(programs.memo, [signs(signer)], Buffer.from(text));

export const transfer = (from: string, to: string, lamports: bigint) =>
  call(programs.system, [signs(from), writes(to)], u32(2), u64(lamports));

export const createAccount = (from: string, created: string, lamports: bigint, space: bigint) =>
  call(programs.system, [signs(from), signs(created)], u32(0), u64(lamports), u64(space), key(programs.system));

const recentBlockhashes = reads("SysvarRecentB1ockHashes11111111111111111111");
const rentSysvar = reads("SysvarRent111111111111111111111111111111111");

export const initializeNonce = (nonce: string, authority: string) =>
  call(programs.system, [writes(nonce), recentBlockhashes, rentSysvar], u32(6), key(authority));

export const advanceNonce = (nonce: string, authority: string, ...trailing: Uint8Array[]) =>
  call(programs.system, [writes(nonce), recentBlockhashes, signs(authority)], u32(4), ...trailing);

export const priority = (units: number, microLamports: bigint) => [
  call(programs.computeBudget, [], Buffer.of(2), u32(units)),
  call(programs.computeBudget, [], Buffer.of(3), u64(microLamports)),
];

export const transferTokens = (from: string, to: string, authority: string, amount: bigint) =>
  call(programs.token, [writes(from), writes(to), signs(authority)], Buffer.of(3), u64(amount));

interface TokenAccount {
  owner: string;
  mint: string;
  tokenProgram?: string;
  program?: string;
}

export async function findTokenAccount(options: TokenAccount): Promise<Address> {
  const { owner, mint, tokenProgram = programs.token, program = programs.associatedToken } = options;
  const seeds = [owner, tokenProgram, mint].map(key);
  return (await getProgramDerivedAddress({ programAddress: address(program), seeds }))[0];
}

export async function createTokenAccount(funder: string, options: TokenAccount, data = [1]): Promise<Instruction> {
  const { owner, mint, tokenProgram = programs.token, program = programs.associatedToken } = options;
  const others = [owner, mint, programs.system, tokenProgram].map(reads);
  return call(program, [signs(funder), writes(await findTokenAccount(options)), ...others], Buffer.from(data));
}
