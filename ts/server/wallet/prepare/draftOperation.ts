import { concat, keccak256, parseSignature } from "viem";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { estimateGas } from "../../operations/estimate.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import { getStub, readPasskey } from "../sign/signers.js";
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
  const deployment = undeployed && {
    factory: capabilities.stakedFactory?.address ?? undeployed.factory,
    factoryData: undeployed.factoryData,
  };
  const operation = {
    sender: account.address,
    nonce: authority.nonce,
    ...(carriesFactory && deployment),
    callData: authority.callData,
    ...fees,
    ...payer.stub,
  };
  const { r, s, yParity } = parseSignature(getEcdsaStub());
  // No stub can name the hash, which covers the estimate. The validator runs its whole verification all the same.
  const stub = getStub(authority.signer, keccak256(authority.callData));
  const estimate = await estimateGas(
    chain,
    contracts.entryPoint.version,
    {
      ...operation,
      // Where no override can stand in for the deployment, the estimate includes it. Unused validation gas is free.
      ...(!undeployed?.override && deployment),
      signature: concat([authority.frame.prefix, stub, authority.frame.suffix]),
      ...(authorization && { authorization: { ...authorization, r, s, yParity } }),
    },
    toStateOverride(capabilities.stateOverride, carriesFactory ? undefined : undeployed?.override),
  );
  // Without the precompile, what P-256 costs varies with the signature.
  if (readPasskey(authority.signer)) estimate.verificationGasLimit += estimate.verificationGasLimit / 10n;
  const draft = { ...operation, ...chooseLimits(estimate, capabilities.gasParamsOverride, payer.stub !== undefined) };
  authority.assertAffordable?.(draft);
  return draft;
}

export type Draft = Awaited<ReturnType<typeof draftOperation>>;
