import { type Address, address, getAddressEncoder, getProgramDerivedAddress, type Instruction } from "@solana/kit";
import { PolicyRefusal } from "../policies/PolicyRefusal.js";
import type { Policy } from "../policies/policy.js";
import { programs, tokenPrograms } from "./programs.js";
import type { Simulation, SolanaNode } from "./SolanaNode.js";
import { accountsOf, type Resolved } from "./transactions.js";

const rateUnit = 10n ** 18n;
/** Where Transfer and TransferChecked have their destination, by their first byte. */
const destinationPositions: Record<number, number> = { 3: 1, 12: 2 };

/** The policy's token in which the transaction repays this cost, if any. Refuses one that must and does not. */
export async function findReimbursement(
  node: SolanaNode,
  { id, rules }: Policy,
  { sponsored, simulation, cost }: { sponsored: Resolved; simulation: Simulation; cost: bigint },
): Promise<string | undefined> {
  const prices = (rules.tokens ?? []).map(({ address: mint, rate }) => ({
    mint,
    due: (cost * BigInt(rate) + rateUnit - 1n) / rateUnit,
  }));
  const transfers = sponsored.instructions.flatMap(readTransfer);

  for (const { mint, due } of prices) {
    for (const program of new Set(transfers.map((transfer) => transfer.program))) {
      const account = await findTokenAccount(sponsored.feePayer, program, address(mint));
      // The stated transfers bind every execution. The net gain shows transfer fees, and what is taken out again.
      const stated = transfers.reduce((sum, { to, amount }) => (to === account ? sum + amount : sum), 0n);
      if (stated >= due && readGain(node, simulation, sponsored.keys.indexOf(account)) >= due) return mint;
    }
  }
  if (!rules.tokensOnly) return undefined;
  const choices = prices.map(({ mint, due }) => `${due} of ${mint}`).join(", or ");
  throw new PolicyRefusal(id, "tokensOnly", `the token account of ${sponsored.feePayer} must gain ${choices}.`);
}

function readTransfer(instruction: Instruction) {
  const data = Buffer.from((instruction.data ?? []) as Uint8Array);
  const position = destinationPositions[data[0] ?? -1];
  if (!tokenPrograms.includes(instruction.programAddress) || position === undefined || data.length < 9) return [];
  return {
    program: instruction.programAddress,
    to: accountsOf(instruction)[position],
    amount: data.readBigUInt64LE(1),
  };
}

async function findTokenAccount(owner: Address, tokenProgram: Address, mint: Address): Promise<Address> {
  const seeds = [owner, tokenProgram, mint].map((seed) => getAddressEncoder().encode(seed));
  const [account] = await getProgramDerivedAddress({ programAddress: address(programs.associatedToken), seeds });
  return account;
}

/** Both balances come from the one simulation. Read apart, they would count what others paid in between. */
function readGain(node: SolanaNode, { preTokenBalances, postTokenBalances }: Simulation, index: number): bigint {
  if (!preTokenBalances || !postTokenBalances) throw node.unavailable("Its simulations show no token balances.");
  const read = (balances: typeof preTokenBalances) =>
    BigInt(balances.find(({ accountIndex }) => accountIndex === index)?.uiTokenAmount.amount ?? 0);
  return read(postTokenBalances) - read(preTokenBalances);
}
