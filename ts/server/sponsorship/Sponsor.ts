import { type Address, type Hex, zeroAddress } from "viem";
import { getTime } from "../../sdk/account/getTime.js";
import {
  getMaxOperationCost,
  getMaxTokenCharge,
  getOperationDelegate,
  getPaymasterStubFields,
  type OperationGas,
  type OperationToApprove,
  type PaymasterFields,
  signPaymasterFields,
  type TokenPayment,
} from "../../sdk/index.js";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import { findRate } from "../policies/checkRules.js";
import type { Policies } from "../policies/Policies.js";
import { PolicyRefusal } from "../policies/PolicyRefusal.js";
import { latestExpiry, type Policy } from "../policies/policy.js";
import type { ScreenRequest } from "../policies/requests.js";
import { getTargets } from "./getTargets.js";
import { identifyOperation } from "./identifyOperation.js";
import { Paymasters } from "./Paymasters.js";
import { refusal } from "./refusal.js";
import type { FeePayment, SponsorshipRequest } from "./request.js";
import type { Settlement } from "./Settlement.js";
import type { SponsorshipSettings } from "./settings.js";

export type { FeePayment, SponsorshipRequest };

type Calls = { sender: Address; callData: Hex };

/** What one policy offers, once its rules that need no cost have passed. */
type Offer = { policy: Policy; screened: ScreenRequest; payment: TokenPayment | undefined };

/** The one place where the paymasters' key signs, and only for what a policy has reserved. */
export class Sponsor {
  readonly #policies: Policies;
  readonly #settlement: Settlement;
  readonly #setUp: (SponsorshipSettings & { paymasters: Paymasters }) | undefined;

  constructor(settings: SponsorshipSettings | undefined, policies: Policies, settlement: Settlement) {
    this.#policies = policies;
    this.#settlement = settlement;
    this.#setUp = settings && { ...settings, paymasters: new Paymasters(settings) };
  }

  /** Fields for estimating gas, which nobody signed. */
  async getStub(request: SponsorshipRequest, userOperation: Calls) {
    return this.#underFirstPolicy(request, userOperation, async ({ payment }) =>
      getPaymasterStubFields({ paymaster: await this.#getPaymaster(request), payment }),
    );
  }

  /** Stands in for the token paymaster's stub while the account has given no allowance. No policy is asked. */
  async getVerifyingStub(request: SponsorshipRequest) {
    return getPaymasterStubFields({ paymaster: await this.#getPaymaster({ ...request, erc20: undefined }) });
  }

  /** What the account would pay. It reserves nothing, so a cap or a webhook may still refuse. */
  async quote(request: SponsorshipRequest, userOperation: Calls & OperationGas): Promise<FeePayment> {
    return this.#underFirstPolicy(request, userOperation, async ({ payment }) =>
      toFeePayment(request, userOperation, payment),
    );
  }

  /** The token's smallest units for 10^18 wei. Undefined unless the request names a token. */
  async getRate(request: SponsorshipRequest, userOperation: Calls): Promise<bigint | undefined> {
    return this.#underFirstPolicy(request, userOperation, async ({ payment }) => payment?.rate);
  }

  /** @param options.delegate The sender's EIP-7702 delegate when the operation runs, if the caller knows it. */
  async approve(
    request: SponsorshipRequest,
    userOperation: OperationToApprove,
    options: { delegate?: Address | undefined } = {},
  ): Promise<PaymasterFields & { validUntil: number; feePayment: FeePayment }> {
    const { signer, validFor } = this.#requireSetUp();
    const { chain, webhookData } = request;
    const cost = getMaxOperationCost(userOperation);

    return this.#underFirstPolicy(request, userOperation, async ({ policy, screened, payment }) => {
      const feePayment = toFeePayment(request, userOperation, payment);
      const [paymaster, delegate, { now }] = await Promise.all([
        this.#getPaymaster(request, cost),
        options.delegate ?? getOperationDelegate(chain.client, userOperation),
        getTime(chain.client),
      ]);
      const validUntil = Math.min(now + validFor, latestExpiry(policy));
      if (validUntil <= now) throw new PolicyRefusal(policy.id, "endsAt", "the policy has ended by the chain's clock.");

      // The hash that the cost is reserved under covers the signature, so signing comes first.
      const approval = { chainId: chain.id, paymaster, userOperation, delegate, validUntil, payment };
      const fields = await signPaymasterFields({ ...approval, signer });
      const { slot, reference, subject } = identifyOperation(request, { ...userOperation, ...fields }, delegate);
      await this.#settlement.watch(chain, paymaster);
      const webhook = { data: webhookData, subject };
      await this.#policies.reserve({ ...screened, cost, slot, reference, expiresAt: validUntil, webhook });
      return { ...fields, validUntil, feePayment };
    });
  }

  /** If every policy refuses, the first one's refusal is thrown. */
  async #underFirstPolicy<T>(request: SponsorshipRequest, calls: Calls, use: (offer: Offer) => Promise<T>): Promise<T> {
    this.#requireSetUp();
    const { chain, erc20 } = request;
    const token = erc20?.tokenAddress;
    const operation = { chain: String(chain.id), sender: calls.sender, targets: getTargets(calls), token };
    let firstRefusal: PolicyRefusal | undefined;
    for (const policyId of new Set(request.policyIds)) {
      try {
        const screened = { ...operation, policyId };
        const policy = await this.#policies.screen(screened);
        return await use({ policy, screened, payment: erc20 && toPayment(policy, erc20) });
      } catch (error) {
        if (!(error instanceof PolicyRefusal)) throw error;
        firstRefusal ??= error;
      }
    }
    throw firstRefusal ?? new RpcError(rpcCodes.invalidParams, "Name the policy that pays, as policyId.");
  }

  #getPaymaster({ chain, entryPointVersion, erc20 }: SponsorshipRequest, cost?: bigint): Promise<Address> {
    const kind = erc20 ? "token" : "verifying";
    return this.#requireSetUp().paymasters.getReady({ chain, entryPointVersion, kind }, cost);
  }

  #requireSetUp() {
    if (this.#setUp) return this.#setUp;
    const message = "The server sponsors nothing. Set MORTISE_PAYMASTER_SIGNER_KEY and MORTISE_PAYMASTER_OWNER.";
    throw refusal("SPONSORSHIP_NOT_SET_UP", message);
  }
}

function toPayment(policy: Policy, { tokenAddress, permit }: NonNullable<SponsorshipRequest["erc20"]>): TokenPayment {
  const rate = findRate(policy, tokenAddress);
  if (rate === undefined) throw new Error("A policy admits only the tokens that it has a rate for.");
  return { token: tokenAddress, rate, permit };
}

function toFeePayment({ erc20 }: SponsorshipRequest, userOperation: OperationGas, payment?: TokenPayment): FeePayment {
  if (!payment) return { sponsored: true, tokenAddress: zeroAddress, maxAmount: 0n };
  const maxAmount = getMaxTokenCharge({ userOperation, rate: payment.rate });
  const limit = erc20?.maxTokenAmount;
  if (limit !== undefined && maxAmount > limit) {
    const message = `The operation may cost ${maxAmount} token units, over the maxTokenAmount of ${limit}.`;
    throw refusal("CHARGE_ABOVE_MAXIMUM", message);
  }
  return { sponsored: false, tokenAddress: payment.token, maxAmount };
}
