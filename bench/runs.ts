// Which accounts run which scenarios, and on what chain.
import { PEER_ANVIL_ARGS } from "../test/peers/peer.js";
import { mortiseDelegate, simple7702Account } from "./contenders/delegates.js";
import { floor } from "./contenders/floor.js";
import { mortise, runtimeSizes } from "./contenders/mortise.js";
import { rivals } from "./contenders/rivals.js";
import { measure, measureTransactions, onFreshChain } from "./measure.js";
import type { Trace } from "./profile/parts.js";
import { TRACING_ANVIL_ARGS, trace } from "./profile/trace.js";
import { scalingScenarios } from "./scaling.js";
import { eip7702Scenarios, mortiseOnlyScenarios, scenarios, sharedScenarios } from "./scenarios/index.js";
import type { MortiseResults, Snapshot } from "./snapshot.js";
import { targets } from "./targets.js";
import { transactions } from "./transactions/index.js";

/** Mortise has a chain of its own, on which the code size limit holds. */
export function measureMortise(): Promise<MortiseResults> {
  return onFreshChain({}, async (client) => {
    const all = [
      await measure(client, mortise, [...sharedScenarios, ...mortiseOnlyScenarios]),
      await measure(client, mortiseDelegate, eip7702Scenarios),
      await measure(client, mortise, scalingScenarios, { seeds: ["1"] }),
    ];
    return {
      gas: Object.assign({}, ...all.map(({ gas }) => gas), await measureTransactions(client, transactions)),
      calldataBytes: Object.assign({}, ...all.map(({ calldataBytes }) => calldataBytes)),
      runtimeSizes: await runtimeSizes(client),
    };
  });
}

export function measureOthers(): Promise<Pick<Snapshot, "floor" | "rivals">> {
  return onFreshChain({ anvilArgs: PEER_ANVIL_ARGS }, async (client) => {
    const results: Pick<Snapshot, "floor" | "rivals"> = {
      floor: await measure(client, floor, sharedScenarios),
      rivals: {},
    };
    for (const rival of rivals) {
      console.error(`Measuring ${rival.name}`);
      results.rivals[rival.name] = await measure(client, rival, sharedScenarios);
    }
    results.rivals[simple7702Account.name] = await measure(client, simple7702Account, eip7702Scenarios);
    return results;
  });
}

/** The median run of each scenario that has a target, by scenario id. */
export function traceMortise(): Promise<Map<string, Trace>> {
  const targeted = scenarios.filter((scenario) => targets.some(({ id }) => id === scenario.id));
  return onFreshChain({ anvilArgs: TRACING_ANVIL_ARGS }, async (client) => {
    const traces = new Map<string, Trace>();
    await measure(client, mortise, targeted, {
      async inspect({ id }, receipt) {
        traces.set(id, await trace(client, receipt));
      },
    });
    return traces;
  });
}
