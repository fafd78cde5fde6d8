import { type AnvilClient, addressFor, connect, transact } from "../test/peers/client.js";
import { BENEFICIARY, buildOperation, refusalOf, sendOperation } from "../test/peers/operations.js";
import { type ChainOptions, startChain } from "../test/support/stack.js";
import type { Contender } from "./contender.js";
import type { Scenario, Trial } from "./scenarios.js";
import type { Figures } from "./snapshot.js";
import type { Transaction } from "./transactions/transaction.js";

const SEEDS = ["1", "2", "3", "4", "5"];

export async function onFreshChain<T>(options: ChainOptions, run: (client: AnvilClient) => Promise<T>): Promise<T> {
  const chain = await startChain(options);
  try {
    const client = await connect(chain.rpcUrl);
    // The coinbase is warm in every transaction, and anvil's is address zero, which the create scenario calls.
    await client.setCoinbase({ address: addressFor("coinbase") });
    // Paying an account that does not exist yet would add 25,000 gas.
    await client.setBalance({ address: BENEFICIARY, value: 1n });
    return await run(client);
  } finally {
    await chain.stop();
  }
}

/** The median gas of each scenario. Every run starts from the same state, so no figure depends on another. */
export async function measure(
  client: AnvilClient,
  contender: Contender,
  scenarios: readonly Scenario[],
): Promise<Figures> {
  const accountOf = await contender.deploy(client);
  const figures: Figures = {};
  for (const scenario of scenarios) {
    const runs: number[] = [];
    for (const seed of SEEDS) {
      const run = async () => runTrial(client, await scenario.prepare({ client, accountOf, seed }));
      runs.push(await thenRevert(client, `${contender.name} failed "${scenario.title}".`, run));
    }
    figures[scenario.id] = median(runs);
  }
  return figures;
}

/** The gas of each transaction. One that reverts fails the run. */
export async function measureTransactions(client: AnvilClient, transactions: readonly Transaction[]): Promise<Figures> {
  const figures: Figures = {};
  for (const { id, title, prepare } of transactions) {
    const run = async () => Number((await transact(client, await prepare(client))).gasUsed);
    figures[id] = await thenRevert(client, `"${title}" failed.`, run);
  }
  return figures;
}

async function thenRevert(client: AnvilClient, failure: string, run: () => Promise<number>): Promise<number> {
  const id = await client.snapshot();
  try {
    return await run();
  } catch (cause) {
    throw new Error(failure, { cause });
  } finally {
    await client.revert({ id });
  }
}

/** An account that skipped the signature check or the call would look cheap, so each run proves both. */
async function runTrial(client: AnvilClient, { account, impostor, calls, hasTakenEffect }: Trial): Promise<number> {
  const refusal = await refusalOf(client, await buildOperation(impostor, calls));
  if (!refusal?.startsWith("AA24")) throw new Error(`A wrong signer must get AA24, but got: ${refusal ?? "accepted"}`);

  if (await hasTakenEffect()) throw new Error("The operation's effect was there before it ran.");
  const { gasUsed } = await sendOperation(client, account, calls);
  if (!(await hasTakenEffect())) throw new Error("The operation succeeded without its effect.");
  return Number(gasUsed);
}

function median(values: readonly number[]): number {
  const middle = values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
  if (middle === undefined) throw new Error("There is no median of no runs.");
  return middle;
}
