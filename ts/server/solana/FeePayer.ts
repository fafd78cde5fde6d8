import { createHash } from "node:crypto";
import {
  type Address,
  createKeyPairFromBytes,
  getAddressDecoder,
  getSignatureFromTransaction,
  partiallySignTransaction,
} from "@solana/kit";
import type { FeePayerReply } from "../../sdk/index.js";
import type { Policies } from "../policies/Policies.js";
import { PolicyRefusal } from "../policies/PolicyRefusal.js";
import type { Policy } from "../policies/policy.js";
import type { ScreenRequest } from "../policies/requests.js";
import { checkRoles } from "./checkRoles.js";
import { findSender } from "./findSender.js";
import { readLifetime } from "./lifetime.js";
import { prefund } from "./prefund.js";
import { programs } from "./programs.js";
import { refusal } from "./refusal.js";
import { findReimbursement } from "./reimbursement.js";
import { priceCreations, readInnerPayments } from "./rent.js";
import { rewrite } from "./rewrite.js";
import type { SolanaNode } from "./SolanaNode.js";
import { expired, simulate } from "./simulate.js";
import { solanaTransactions } from "./tables.js";
import { type Resolved, readTransaction, serialize, toBase64 } from "./transactions.js";

export interface FeePayerRequest {
  policy: Policy;
  transaction: Uint8Array;
  prefundRent: boolean;
  webhookData?: string;
  /** Billionths of a dollar for one SOL. Set if the policy has a cap in dollars. */
  solPrice?: bigint;
}

const lamportsPerSol = 10n ** 9n;
/** What a policy without `allowedTargets` allows. */
const standardPrograms: string[] = Object.values(programs);

/** Pays for Solana transactions within a policy. It signs, and the app sends. */
export class FeePayer {
  readonly address: Address;
  readonly #keyPair: CryptoKeyPair;
  readonly #policies: Policies;

  static async create(key: Uint8Array, policies: Policies): Promise<FeePayer> {
    const bytes = Uint8Array.from(key);
    return new FeePayer(getAddressDecoder().decode(bytes, 32), await createKeyPairFromBytes(bytes), policies);
  }

  private constructor(address: Address, keyPair: CryptoKeyPair, policies: Policies) {
    this.address = address;
    this.#keyPair = keyPair;
    this.#policies = policies;
  }

  async sponsor(node: SolanaNode, request: FeePayerRequest): Promise<FeePayerReply> {
    const { policy, prefundRent, solPrice } = request;
    const original = await readTransaction(request.transaction, node);
    const { sponsored: rewritten, wallet } = rewrite(original, this.address, !policy.rules.feesOnly);
    const screened = await this.#screen(policy, original, rewritten);
    const creations = checkRoles(rewritten.instructions, this.address);
    if (policy.rules.feesOnly && creations.length > 0)
      throw new PolicyRefusal(policy.id, "feesOnly", "it pays no rent.");
    const rent = await priceCreations(node, creations);

    // The server's own transfer is the only change after the checks.
    const prefunded = prefundRent && wallet ? await prefund(node, rewritten, wallet) : undefined;
    const { sponsored = rewritten, lamports: prefundLamports = 0n } = prefunded ?? {};
    const simulation = await simulate(node, sponsored);
    const { messageBytes } = sponsored.transaction;
    const [fee, lifetime] = await Promise.all([node.getFee(toBase64(messageBytes)), readLifetime(node, sponsored)]);
    if (fee === null) throw expired();

    const expectedRent = readInnerPayments(simulation, sponsored)
      .filter(({ source }) => source === this.address)
      .reduce((sum, { lamports }) => sum + lamports, rent.stated);
    if (expectedRent > rent.worst) throw refusal("RENT_ABOVE_MINIMUM", "It takes more than the rent of its accounts.");
    const cost = fee + prefundLamports + rent.worst;
    const token = await findReimbursement(node, policy, { sponsored, simulation, cost });

    // Not the signature, which a webhook would then hold before the approval.
    const reference = createHash("sha256").update(toBase64(messageBytes), "base64").digest("hex");
    const { lifetimeToken } = sponsored;
    const { nonceAccount, horizon, expiresAt, lastValidBlockHeight } = lifetime;
    const signed = await partiallySignTransaction([this.#keyPair], sponsored.transaction);
    const row = { reference, signature: getSignatureFromTransaction(signed), lifetimeToken, nonceAccount, horizon };
    await this.#policies.reserve(
      {
        ...screened,
        token,
        cost,
        costUsd: solPrice === undefined ? undefined : (cost * solPrice + lamportsPerSol - 1n) / lamportsPerSol,
        slot: nonceAccount ? `${nonceAccount}:${lifetimeToken}` : reference,
        reference,
        expiresAt,
        webhook: { data: request.webhookData, subject: { serializedTransaction: sponsored.base64 } },
      },
      (tx) =>
        tx
          .insert(solanaTransactions)
          .values({ chain: node.chain, ...row })
          .onConflictDoNothing(),
    );

    return {
      serializedTransaction: serialize(signed),
      estimatedFeeLamports: Number(fee),
      estimatedRentLamports: Number(expectedRent + prefundLamports),
      ...(prefunded && { prefundLamports: Number(prefundLamports), simulationSlot: simulation.slot }),
      usesDurableNonce: nonceAccount !== undefined,
      lastValidBlockHeight,
    };
  }

  /** The rules that need no simulation. */
  async #screen({ id, chain, rules }: Policy, original: Resolved, sponsored: Resolved): Promise<ScreenRequest> {
    const called = new Set<string>(sponsored.instructions.map(({ programAddress }) => programAddress));
    // Wallets add it unasked. It only sets the fee, which is capped.
    called.delete(programs.computeBudget);
    const targets = [...called];
    const unknown = !rules.allowedTargets && targets.find((program) => !standardPrograms.includes(program));
    if (unknown) throw new PolicyRefusal(id, "allowedTargets", `${unknown} is not a standard program, so list it.`);
    if (rules.allowedTargets && targets.length === 0) {
      throw new PolicyRefusal(id, "allowedTargets", "the transaction calls no listed program.");
    }

    const request = { policyId: id, chain, sender: findSender(rules, original, sponsored), targets };
    // What it pays in is known only after the simulation.
    await this.#policies.screen({ ...request, token: rules.tokens?.[0]?.address });
    return request;
  }
}
