import { AccountRole, type Address, getBase58Encoder, type Instruction } from "@solana/kit";
import { z } from "zod";
import { programs, readSystemCall, tokenPrograms } from "./programs.js";
import { refusal } from "./refusal.js";
import { lamports, type Simulation, type SolanaNode } from "./SolanaNode.js";
import { accountsOf, type Resolved } from "./transactions.js";

const maxAccountBytes = 10n * 1024n * 1024n;
const tokenAccountBytes = 165n;
/** A Token-2022 account is longer by the extensions that its mint requires, a few bytes each. */
const maxToken2022AccountBytes = 256n;

/** An instruction whose first account pays rent. An associated token account has no `lamports` until it runs. */
export interface Creation {
  lamports?: bigint;
  maxSpace: bigint;
}

export function readCreation(instruction: Instruction): Creation | undefined {
  const { programAddress, data = new Uint8Array() } = instruction;
  if (programAddress === programs.system) {
    const call = readSystemCall(data);
    return call?.type === "createAccount" ? { lamports: call.lamports, maxSpace: call.space } : undefined;
  }
  // Create is no data or a 0, and CreateIdempotent is a 1.
  if (programAddress !== programs.associatedToken || data.length > 1 || (data[0] ?? 0) > 1) return undefined;
  const tokenProgram = accountsOf(instruction)[5] ?? "";
  if (!tokenPrograms.includes(tokenProgram)) return undefined;
  return { maxSpace: tokenProgram === programs.token ? tokenAccountBytes : maxToken2022AccountBytes };
}

export function withFunder(instruction: Instruction, funder: Address): Instruction {
  if (!readCreation(instruction)) return instruction;
  const others = instruction.accounts?.slice(1) ?? [];
  return { ...instruction, accounts: [{ address: funder, role: AccountRole.WRITABLE_SIGNER }, ...others] };
}

/** What the instructions themselves take from the payer, and the most that they can take in any state of the chain. */
export async function priceCreations(node: SolanaNode, creations: Creation[]) {
  const sum = { stated: 0n, worst: 0n };
  const rents = new Map<bigint, bigint>();
  for (const { lamports, maxSpace } of creations) {
    const rent = rents.get(maxSpace) ?? (maxSpace > maxAccountBytes ? 0n : await node.getRent(maxSpace));
    rents.set(maxSpace, rent);
    if (lamports !== undefined && lamports > rent) {
      const problem = `A createAccount asks for ${lamports} lamports, and rent for its ${maxSpace} bytes is ${rent}.`;
      throw refusal("RENT_ABOVE_MINIMUM", `${problem} Add the rest with a transfer from the user.`);
    }
    sum.stated += lamports ?? 0n;
    sum.worst += lamports ?? rent;
  }
  return sum;
}

/** Lamports that the System program moved for another program. `space` is set if it created an account. */
export interface InnerPayment {
  source: string | undefined;
  lamports: bigint;
  space?: bigint;
}

const parsedPayment = z.object({
  programId: z.literal(programs.system),
  parsed: z.object({ type: z.string(), info: z.object({ source: z.string(), lamports, space: lamports.optional() }) }),
});
const compiledInstruction = z.object({ programIdIndex: z.int(), accounts: z.array(z.int()), data: z.string() });

/** Nodes give inner instructions either parsed or compiled. */
export function readInnerPayments({ innerInstructions }: Simulation, { keys }: Resolved): InnerPayment[] {
  return (innerInstructions ?? [])
    .flatMap(({ instructions }) => instructions)
    .flatMap((instruction): InnerPayment[] => {
      const parsed = parsedPayment.safeParse(instruction).data?.parsed;
      if (parsed) return [{ ...parsed.info, space: parsed.type === "createAccount" ? parsed.info.space : undefined }];

      const compiled = compiledInstruction.safeParse(instruction).data;
      if (!compiled || keys[compiled.programIdIndex] !== programs.system) return [];
      const call = readSystemCall(getBase58Encoder().encode(compiled.data));
      return call && call.type !== "advanceNonce" ? [{ ...call, source: keys[compiled.accounts[0] ?? -1] }] : [];
    });
}
