import { dcaExtensionAbi as abi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import { toRunDcaPlanCall } from "../../../sdk/dca/calls.js";
import { toDcaError } from "../../../sdk/dca/errors.js";
import { toPlan } from "../../../sdk/dca/plans.js";
import { awaitPrice } from "../prices.js";
import type { Kind, OnStore } from "./kind.js";

export const dca: Kind = {
  async read(keeper, { account, reference }, at) {
    const view = await keeper.chain.client.readContract({
      abi,
      address: addresses.dca,
      functionName: "getPlan",
      args: [account, BigInt(reference)],
      blockNumber: BigInt(at.number),
    });
    const plan = toPlan(account, view);
    if (!plan) return { status: "ended", reason: "The account has no such plan, or has removed the extension." };
    const { status, dueAt, period, oracle } = plan;
    if (status === "paused") return { status, reason: "The plan is paused.", endsAt: plan.end };
    if (dueAt === undefined) return { status: "ended", reason: `The plan is ${status}.` };
    if (dueAt > at.timestamp) return { status: "scheduled", dueAt };

    async function prepare(onStore: OnStore) {
      const wait = oracle && (await awaitPrice(keeper, oracle, onStore));
      if (wait) return wait;
      return toRunDcaPlanCall({ account, id: view.id, tip: keeper.settings.takesTips ? view.terms.maxTip : 0n });
    }
    return { status: "due", dueAt, period, prepare };
  },
  explain: toDcaError,
};
