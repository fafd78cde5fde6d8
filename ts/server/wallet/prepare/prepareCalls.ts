import { assertFronts } from "../../../sdk/account/getProxyOrigin.js";
import { getTime } from "../../../sdk/account/getTime.js";
import { toOperationToSign } from "../../../sdk/account/operation.js";
import type { OperationToSign, Signable } from "../../../sdk/index.js";
import type { Backend } from "../../backend.js";
import { getFees } from "../../operations/estimate.js";
import type { Sponsor } from "../../sponsorship/Sponsor.js";
import { resolveAccount, type WalletAccount } from "../accounts/resolveAccount.js";
import type { Calls } from "../calls/Calls.js";
import { asSession } from "../sessions/asSession.js";
import { toSignatureRequest } from "../sign/signatures.js";
import { type Authority, asRoot, type Intent } from "./authority.js";
import { draftOperation, type Plan } from "./draftOperation.js";
import { Election } from "./Election.js";
import { type Authorization, withAuthorization } from "./items.js";
import { chooseFees } from "./overrides.js";
import { findPayer } from "./payer.js";
import { askForPermit } from "./permit.js";
import { assertDelegationFits, assertServable, type PrepareRequest } from "./request.js";

export interface Wallet extends Backend {
  calls: Calls;
  sponsor: Sponsor;
}

/** For how long an operation that no paymaster limits can be sent. */
const lifetimeSeconds = 600;

/** Clients know no label for EntryPoint 0.8, whose operations have the same fields. */
const type = "user-operation-v070";

export async function prepareCalls(wallet: Wallet, request: PrepareRequest) {
  const { db, settings } = wallet;
  const chain = wallet.chains.get(request.chainId);
  assertServable(request);
  const { capabilities, from: sender } = request;
  const calls = request.calls.map(({ to, data, value }) => ({ to, data, value }));

  const [{ pending, ...parties }, market, { now }] = await Promise.all([
    resolveAccount(db, chain, sender, capabilities.passkey).then((account) =>
      findParties(wallet, request, account, calls),
    ),
    getFees(chain),
    getTime(chain.client),
  ]);
  const { account, authority, authorization, payer } = parties;
  const permitItem = payer.stub && (await askForPermit(request, { account, paymaster: payer.stub.paymaster }, now));
  if (permitItem) return permitItem;

  const fees = chooseFees(market, capabilities.gasParamsOverride, pending, settings.wallet.replacementPercent);
  const plan: Plan = { ...parties, capabilities, fees };
  const chainId = BigInt(chain.id);
  const replaces = pending?.id;
  if (capabilities.paymasterService?.onlyEstimation) {
    const data = await draftOperation(plan, true);
    return { type, chainId, data, feePayment: await payer.quote(data), replaces };
  }

  const { undeployed, contracts } = account;
  const bid = { chainId: chain.id, account: sender, nonce: authority.nonce, now };
  const election = undeployed && new Election(db, wallet.calls, bid);
  const carriesFactory = (await election?.claim()) ?? false;
  const { data, feePayment, expiresAt } = await complete(plan, carriesFactory, now).catch(async (error) => {
    if (carriesFactory) await election?.release();
    throw error;
  });
  if (carriesFactory) await election?.confirm(expiresAt);

  const { hash, typedData } = toOperationToSign(data, { chainId: chain.id, contracts, sender });
  const signatureRequest = toSignatureRequest(toSignable(authority, { hash, typedData }), authority.signer);
  await wallet.calls.savePreparation({
    chainId: chain.id,
    entryPointVersion: contracts.entryPoint.version,
    hash,
    userOperation: data,
    calls,
    signer: authority.signer,
    digest: signatureRequest.rawPayload,
    frame: authority.frame,
    authorization,
    awaitsDeployment:
      undeployed && !carriesFactory ? { factory: undeployed.factory, factoryData: undeployed.factoryData } : undefined,
    expiresAt,
    replaces,
  });
  return {
    ...withAuthorization({ type, chainId, data, signatureRequest, feePayment }, authorization),
    replaces,
    details: { type: "user-operation", data: { hash, calls } },
  };
}

function toSignable({ signs }: Authority, { hash, typedData }: OperationToSign): Signable {
  if (signs === "hash") return { type: "hash", hash };
  return signs === "typedData" && typedData
    ? { type: "typedData", typedData }
    : { type: "message", message: { raw: hash } };
}

/** Who signs, who pays, and what is already waiting on the nonce. */
async function findParties(wallet: Wallet, request: PrepareRequest, account: WalletAccount, calls: Intent["calls"]) {
  const { permissions, passkey, stakedFactory, nonceOverride, experimental_dataSuffix } = request.capabilities;
  assertDelegationFits(request.capabilities, account);
  const intent = { calls, lane: nonceOverride?.nonceKey ?? 0n, dataSuffix: experimental_dataSuffix?.value ?? "0x" };
  const [authority, authorization] = await Promise.all([
    permissions ? asSession(wallet.db, account, permissions, intent) : asRoot(account, passkey, intent),
    findAuthorization(account),
    stakedFactory && account.undeployed && assertFronts(account.chain.client, stakedFactory.address, account.contracts),
  ]);
  const [pending, payer] = await Promise.all([
    wallet.calls.findPending({ chainId: account.chain.id, sender: account.address, nonce: authority.nonce }),
    findPayer(wallet.sponsor, request, account, authority.callData),
  ]);
  return { account, authority, authorization, pending, payer };
}

async function findAuthorization(account: WalletAccount): Promise<Authorization | undefined> {
  const { chain, address, contracts, needsDelegation } = account;
  if (!needsDelegation) return undefined;
  // Not the pending count, which may include the authorization of the very operation that this one replaces.
  const nonce = await chain.client.getTransactionCount({ address, blockTag: "latest" });
  return { address: contracts.implementation, chainId: chain.id, nonce };
}

async function complete(plan: Plan, carriesFactory: boolean, now: number) {
  const draft = await draftOperation(plan, carriesFactory);
  const { feePayment, paymaster, paymasterData, validUntil } = await plan.payer.approve(draft);
  return { data: { ...draft, paymaster, paymasterData }, feePayment, expiresAt: validUntil ?? now + lifetimeSeconds };
}
