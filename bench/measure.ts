import { size, type TransactionReceipt } from "viem";
import { type AnvilClient, addressFor, connect, transact } from "../test/peers/client.js";
import { BENEFICIARY, buildOperation, refusalOf, sendOperation } from "../test/peers/operations.js";
import { type ChainOptions, startChain } from "../test/support/stack.js";
import type { Contender } from "./contenders/contender.js";
import type { Scenario, Trial } from "./scenarios/scenario.js";
import type { Costs, Figures } from "./snapshot.js";
import type { Transaction } from "./transactions/transaction.js";

const SEEDS = ["1", "2", "3", "4", "5"];

type Run = { seed: string; gas: number; calldataBytes: number };

type MeasureOptions = {
  /** One run for each. */
  seeds?: readonly string[];
  /** Is given each scenario's median run, while that is on the chain. */
  inspect?(scenario: Scenario, receipt: TransactionReceipt): Promise<void>;
};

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

/** The costs of each scenario's median run. Every run starts from the same state, so no figure depends on another. */
export function measure(
  client: AnvilClient,
  contender: Contender,
  scenarios: readonly Scenario[],
  { seeds = SEEDS, inspect }: MeasureOptions = {},
): Promise<Costs> {
  return thenRevert(client, async () => {
    const accountOf = await contender.deploy(client);
    const costs: Costs = { gas: {}, calldataBytes: {} };

    async function measureScenario(scenario: Scenario): Promise<void> {
      const stage = await scenario.stage?.(client);
      const run = async (seed: string) => runTrial(client, await scenario.prepare({ client, accountOf, seed }, stage));
      const runs: Run[] = [];
      for (const seed of seeds)
        runs.push({ seed, ...(await thenRevert(client, async () => costsOf(client, await run(seed)))) });

      const { seed, gas, calldataBytes } = medianOf(runs);
      costs.gas[scenario.id] = gas;
      costs.calldataBytes[scenario.id] = calldataBytes;
      if (inspect) await inspect(scenario, await run(seed));
    }

    for (const scenario of scenarios) {
      await thenRevert(client, () => measureScenario(scenario)).catch(
        failWith(`${contender.name} failed "${scenario.title}".`),
      );
    }
    return costs;
  });
}

/** The gas of each transaction. One that reverts fails the run. */
export async function measureTransactions(client: AnvilClient, transactions: readonly Transaction[]): Promise<Figures> {
  const figures: Figures = {};
  for (const { id, title, prepare } of transactions) {
    const run = async () => Number((await transact(client, await prepare(client))).gasUsed);
    figures[id] = await thenRevert(client, run).catch(failWith(`"${title}" failed.`));
  }
  return figures;
}

async function thenRevert<T>(client: AnvilClient, run: () => Promise<T>): Promise<T> {
  const id = await client.snapshot();
  try {
    return await run();
  } finally {
    await client.revert({ id });
  }
}

function failWith(message: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(message, { cause });
  };
}

/** An account that skipped the signature check or the call would look cheap, so each run proves both. */
async function runTrial(
  client: AnvilClient,
  { account, impostor, calls, hasTakenEffect }: Trial,
): Promise<TransactionReceipt> {
  const refusal = await refusalOf(client, await buildOperation(impostor, calls), account.entryPoint?.address);
  if (!refusal?.startsWith("AA24")) throw new Error(`A wrong signer must get AA24, but got: ${refusal ?? "accepted"}`);

  if (await hasTakenEffect()) throw new Error("The operation's effect was there before it ran.");
  const receipt = await sendOperation(client, account, calls);
  if (!(await hasTakenEffect())) throw new Error("The operation succeeded without its effect.");
  return receipt;
}

async function costsOf(client: AnvilClient, { gasUsed, transactionHash: hash }: TransactionReceipt) {
  return { gas: Number(gasUsed), calldataBytes: size((await client.getTransaction({ hash })).input) };
}

function medianOf(runs: readonly Run[]): Run {
  const middle = runs.toSorted((a, b) => a.gas - b.gas)[Math.floor(runs.length / 2)];
  if (middle === undefined) throw new Error("There is no median of no runs.");
  return middle;
}
