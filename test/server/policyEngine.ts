import { randomBytes } from "node:crypto";
import type { ReserveRequest } from "../../ts/server/policies/requests.js";
import type { Rules } from "../../ts/server/policies/rules.js";
import type { TestServer } from "./backend.js";

export const alice = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
export const bob = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";
export const shop = "0x90F79bf6EB2c4f870365E785982E1f101E93b906";

const randomHash = () => `0x${randomBytes(32).toString("hex")}`;

/** Expiry acts on a whole chain, so each test has its own. */
let lastChain = 0;

/** A new policy, and short ways to use it. */
export async function withPolicy(server: TestServer, rules: Rules = {}, chain = String(++lastChain)) {
  const { policies } = server.services;
  const policy = await policies.create({ name: "test", chain, rules });
  const base = { policyId: policy.id, chain, sender: alice, targets: [shop] };
  const spending = async (query = "") => (await server.admin("GET", `/policies/${policy.id}/spending${query}`)).json;
  return {
    ...policy,
    spending,
    total: async () => (await spending()).total,
    screen: (request: Partial<ReserveRequest> = {}) => policies.screen({ ...base, ...request }),
    async reserve(cost: bigint, request: Partial<ReserveRequest> = {}) {
      const fresh = { slot: randomHash(), reference: randomHash(), expiresAt: 1000, webhook: { subject: {} } };
      const whole = { ...base, ...fresh, cost, ...request };
      await policies.reserve(whole);
      return whole;
    },
    settle: ({ reference }: { reference: string }, cost: bigint) => policies.settle({ chain, reference, cost }),
    expire: (before: number) => policies.expire({ chain, before }),
    change: (changes: object) => policies.update(policy.id, { rules: changes }),
  };
}

export function usage(reserved: number, reservedCount: number, spent = 0, spentCount = 0) {
  return { reserved: String(reserved), reservedCount, spent: String(spent), spentCount };
}

/** The rule that refused, or "approved". */
export function outcome(attempt: Promise<unknown>): Promise<string> {
  return attempt.then(
    () => "approved",
    (error) => (error.data?.code === "POLICY_REFUSED" ? error.data.rule : Promise.reject(error)),
  );
}
