import { eq } from "drizzle-orm";
import type { Logger } from "pino";
import { uuid } from "../api/fields.js";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import { canonical } from "./accounts.js";
import { checkCaps } from "./checkCaps.js";
import { checkRules } from "./checkRules.js";
import { createPolicy, toPolicy, updatePolicy } from "./edit.js";
import { PolicyRefusal } from "./PolicyRefusal.js";
import type { Policy, PolicyInput, PolicyPatch } from "./policy.js";
import { expire, release, settle } from "./release.js";
import type { ReserveRequest, ScreenRequest, Settlement } from "./requests.js";
import { planReservation, type Recorder, reserve } from "./reserve.js";
import { policies } from "./tables.js";
import { Webhooks } from "./Webhooks.js";

/** Decides what the operator pays for, and keeps its budgets. Nothing is cached, so a change holds at once. */
export class Policies {
  readonly #db: Database;
  readonly #logger: Logger;
  readonly #webhooks: Webhooks;

  constructor({ db, logger, upstreams }: Pick<Backend, "db" | "logger" | "upstreams">) {
    this.#db = db;
    this.#logger = logger;
    this.#webhooks = new Webhooks(upstreams);
  }

  create(input: PolicyInput): Promise<Policy> {
    return createPolicy(this.#db, input);
  }

  /** Undefined if there is no such policy. What has been reserved and spent stays as it is. */
  async update(id: string, patch: PolicyPatch): Promise<Policy | undefined> {
    return uuid.safeParse(id).success ? updatePolicy(this.#db, id, patch) : undefined;
  }

  async get(id: string): Promise<Policy | undefined> {
    const row = await this.#find(id);
    return row && toPolicy(row);
  }

  async list(): Promise<Policy[]> {
    return (await this.#db.select().from(policies).orderBy(policies.createdAt, policies.id)).map(toPolicy);
  }

  /** For stubs and estimates: the rules that need no cost. It asks no webhook and writes nothing. */
  async screen(request: ScreenRequest): Promise<Policy> {
    return toPolicy(await this.#admit(request));
  }

  /** Checks every rule and reserves the cost, or throws a `PolicyRefusal`. A signature may leave only after this. */
  async reserve(given: ReserveRequest, record?: Recorder): Promise<void> {
    if (given.cost < 0n) throw new RangeError("A cost cannot be negative.");
    const policy = await this.#admit(given);
    const request = {
      ...given,
      policyId: policy.id,
      sender: canonical(given.sender),
      slot: canonical(given.slot),
      reference: canonical(given.reference),
    };

    if (policy.rules.webhook) {
      if (!policy.webhookSecret) throw new Error("A webhook always has a secret.");
      // Spares the webhook what a cap would refuse anyway. The check that counts comes under the lock.
      await checkCaps(this.#db, policy, (await planReservation(this.#db, request, new Date())).changes);
      await this.#webhooks.ask(policy.rules.webhook, policy.webhookSecret, request);
    }
    await reserve(this.#db, request, new Date(), record);
  }

  /** Records what an operation in a final block cost. A reference that is unknown or already settled is ignored. */
  settle(settlement: Settlement): Promise<void> {
    return settle(this.#db, { ...settlement, reference: canonical(settlement.reference) });
  }

  /**
   * Releases approvals that can no longer land, a bounded number at a time. `before` is the time of a final block, up
   * to which everything has been settled.
   */
  expire({ chain, before }: { chain: string; before: number }): Promise<void> {
    return expire(this.#db, chain, before, this.#logger);
  }

  /** Releases one approval that the chain has shown can never land. For chains whose approvals do not lapse by time. */
  release({ chain, reference }: { chain: string; reference: string }): Promise<void> {
    return release(this.#db, { chain, reference: canonical(reference) });
  }

  async #admit(request: ScreenRequest) {
    const policy = await this.#find(request.policyId);
    if (!policy) throw new PolicyRefusal(request.policyId, "policyId", "there is no policy with this id.");
    checkRules(policy, request, new Date());
    return policy;
  }

  async #find(id: string) {
    if (!uuid.safeParse(id).success) return undefined;
    const [row] = await this.#db.select().from(policies).where(eq(policies.id, id));
    return row;
  }
}
