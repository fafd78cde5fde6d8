import type { Address, Instruction } from "@solana/kit";
import { programs, readSystemCall } from "./programs.js";
import { refusal } from "./refusal.js";
import { type Creation, readCreation } from "./rent.js";
import { accountsOf } from "./transactions.js";

/** Lighthouse's first two instructions spend and refund rent. The others only assert. */
const firstAssertion = 2;

/**
 * The payer signs the whole transaction, so any program that is handed its account can empty it, whatever a simulation
 * showed. It may therefore appear only where the effect is known. Returns the accounts whose rent it pays.
 */
export function checkRoles(instructions: readonly Instruction[], payer: Address): Creation[] {
  return instructions.flatMap((instruction, index) =>
    accountsOf(instruction).flatMap((account, position) => {
      if (account !== payer || isHarmless(instruction, position)) return [];
      const creation = position === 0 && readCreation(instruction);
      if (creation) return [creation];
      throw refusal(
        "FEE_PAYER_MISUSED",
        `Instruction ${index} hands the fee payer's account to ${instruction.programAddress}. It pays only fees and rent.`,
      );
    }),
  );
}

function isHarmless({ programAddress, accounts = [], data }: Instruction, position: number): boolean {
  if (programAddress === programs.system) return position === 1 && readSystemCall(data)?.type === "transfer";
  // An assertion with more accounts than two calls another program.
  return programAddress === programs.lighthouse && (data?.[0] ?? 0) >= firstAssertion && accounts.length <= 2;
}
