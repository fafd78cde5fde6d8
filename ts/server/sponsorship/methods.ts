import { z } from "@hono/zod-openapi";
import { getAddress } from "viem";
import { getSponsorshipGasLimit } from "../../sdk/paymasters/charge.js";
import { bytes, chainId } from "../api/fields.js";
import type { Backend } from "../backend.js";
import { stateOverrideSet } from "../operations/stateOverride.js";
import {
  entryPoint,
  finalUserOperation,
  type PartialUserOperation,
  partialUserOperation,
} from "../operations/userOperation.js";
import type { Policies } from "../policies/Policies.js";
import { PolicyRefusal } from "../policies/PolicyRefusal.js";
import { type FillOptions, fillGas } from "./fillGas.js";
import { context, contextFields, overrides, readContext } from "./params.js";
import { quoteToken } from "./quoteToken.js";
import type { SponsorshipRequest } from "./request.js";
import type { Sponsor } from "./Sponsor.js";

const alchemyFields = { ...contextFields, entryPoint };
const alchemyEstimate = z.strictObject({
  ...alchemyFields,
  userOperation: partialUserOperation,
  dummySignature: bytes.optional(),
  overrides: overrides.optional(),
  stateOverrideSet: stateOverrideSet.optional(),
});

/** ERC-7677's methods, and the two dialects that came before it. */
export function addSponsorshipMethods({ methods, chains }: Backend, sponsor: Sponsor, policies: Policies): void {
  const toRequest = (
    id: number | undefined,
    version: z.output<typeof entryPoint>,
    given: z.output<typeof context>,
  ) => ({
    chain: chains.get(id),
    entryPointVersion: version,
    ...readContext(given),
  });

  /** Alchemy's client learns a permit's spender from a stub for which it names no token. */
  async function getStub(request: SponsorshipRequest, operation: PartialUserOperation) {
    try {
      const stub = await sponsor.getStub(request, operation);
      return request.erc20 ? stub : { ...stub, paymasterVerificationGasLimit: getSponsorshipGasLimit(operation) };
    } catch (error) {
      const wantsToken = error instanceof PolicyRefusal && error.rule === "tokensOnly";
      const token = wantsToken && (await policies.get(error.policyId))?.rules.tokens?.[0];
      if (!token) throw error;
      return sponsor.getStub({ ...request, erc20: { tokenAddress: getAddress(token.address) } }, operation);
    }
  }

  async function fillAndApprove(request: SponsorshipRequest, operation: PartialUserOperation, options?: FillOptions) {
    const gas = await fillGas(sponsor, request, operation, options);
    const { paymaster, paymasterData } = await sponsor.approve(request, { ...operation, ...gas });
    return { ...gas, paymaster, paymasterData };
  }

  /** The account's limits and the fees stay as they are. The paymaster's limits are filled in if they are missing. */
  async function approveFinal(request: SponsorshipRequest, operation: z.output<typeof finalUserOperation>) {
    const { paymasterVerificationGasLimit, paymasterPostOpGasLimit } = operation;
    const given = { paymasterVerificationGasLimit, paymasterPostOpGasLimit };
    const isComplete = paymasterVerificationGasLimit && paymasterPostOpGasLimit !== undefined;
    const filled = isComplete
      ? given
      : await fillGas(sponsor, request, operation, {
          overrides: {
            ...operation,
            paymasterVerificationGasLimit: paymasterVerificationGasLimit || undefined,
            paymasterPostOpGasLimit: paymasterPostOpGasLimit || undefined,
          },
        });
    const limits = {
      paymasterVerificationGasLimit: filled.paymasterVerificationGasLimit,
      paymasterPostOpGasLimit: filled.paymasterPostOpGasLimit,
    };
    const { paymaster, paymasterData } = await sponsor.approve(request, { ...operation, ...limits });
    return { paymaster, paymasterData, ...limits };
  }

  methods.add("pm_getPaymasterStubData", {
    summary: "Paymaster fields for estimating gas (ERC-7677)",
    params: z.tuple([partialUserOperation, entryPoint, chainId, context]),
    run: async ([operation, version, id, given]) => getStub(toRequest(id, version, given), operation),
  });
  methods.add("pm_getPaymasterData", {
    summary: "Signed paymaster fields for a final operation (ERC-7677)",
    params: z.tuple([finalUserOperation, entryPoint, chainId, context]),
    run: async ([operation, version, id, given]) => approveFinal(toRequest(id, version, given), operation),
  });
  methods.add("pm_sponsorUserOperation", {
    summary: "Gas limits, fees and signed paymaster fields",
    params: z.tuple([partialUserOperation, entryPoint, context]),
    run: async ([operation, version, given], caller) =>
      fillAndApprove(toRequest(caller.chainId, version, given), operation),
  });
  methods.add("alchemy_requestGasAndPaymasterAndData", {
    summary: "Gas limits, fees and signed paymaster fields, with overrides",
    params: z.tuple([alchemyEstimate]),
    run: async ([given], caller) =>
      fillAndApprove(toRequest(caller.chainId, given.entryPoint, given), withDummySignature(given), given),
  });
  methods.add("alchemy_requestPaymasterAndData", {
    summary: "Signed paymaster fields for an operation that has its gas",
    params: z.tuple([z.strictObject({ ...alchemyFields, userOperation: finalUserOperation })]),
    run: async ([given], caller) =>
      approveFinal(toRequest(caller.chainId, given.entryPoint, given), given.userOperation),
  });
  methods.add("alchemy_requestPaymasterTokenQuote", {
    summary: "The most that an operation would cost in a token",
    params: z.tuple([alchemyEstimate]),
    run: async ([given], caller) =>
      quoteToken(sponsor, toRequest(caller.chainId, given.entryPoint, given), withDummySignature(given), given),
  });
}

function withDummySignature({ userOperation, dummySignature }: z.output<typeof alchemyEstimate>) {
  return { ...userOperation, signature: dummySignature ?? userOperation.signature };
}
