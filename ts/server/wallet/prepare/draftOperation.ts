import { concat, parseSignature } from "viem";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { estimateGas } from "../../operations/estimate.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import type { Authority } from "./authority.js";
import type { Authorization } from "./items.js";
import { chooseLimits, type Fees, toStateOverride } from "./overrides.js";
import type { Payer } from "./payer.js";
import type { Capabilities } from "./request.js";

export interface Plan {
  account: WalletAccount;
  authority: Authority;
  capabilities: Capabilities;
  authorization: Authorization | undefined;
  fees: Fees;
  payer: Payer;
}

/** The operation with its gas limits. Its paymaster data, if any, is still a stub. */
export async function draftOperation(plan: Plan, carriesFactory: boolean) {
  const { account, authority, capabilities, authorization, fees, payer } = plan;
  const { chain, undeployed, contracts } = account;
  const operation = {
    sender: account.address,
    nonce: authority.nonce,
    ...(carriesFactory && undeployed && { factory: undeployed.factory, factoryData: undeployed.factoryData }),
    callData: authority.callData,
    ...fees,
    ...payer.stub,
  };
  const stub = getEcdsaStub();
  const { r, s, yParity } = parseSignature(stub);
  const estimate = await estimateGas(
    chain,
    contracts.entryPoint.version,
    {
      ...operation,
      signature: concat([authority.frame.prefix, stub, authority.frame.suffix]),
      ...(authorization && { authorization: { ...authorization, r, s, yParity } }),
    },
    toStateOverride(capabilities.stateOverride, carriesFactory ? undefined : undeployed?.override),
  );
  const draft = { ...operation, ...chooseLimits(estimate, capabilities.gasParamsOverride, payer.stub !== undefined) };
  authority.assertAffordable?.(draft);
  return draft;
}

export type Draft = Awaited<ReturnType<typeof draftOperation>>;
