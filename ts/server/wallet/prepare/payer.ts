import { type Address, type Hex, zeroAddress } from "viem";
import { getMaxOperationCost } from "../../../sdk/index.js";
import type { Sponsor, SponsorshipRequest } from "../../sponsorship/Sponsor.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import type { Draft } from "./draftOperation.js";
import { readPermit } from "./permit.js";
import type { PrepareRequest } from "./request.js";

export interface FeePayment {
  sponsored: boolean;
  tokenAddress: Address;
  maxAmount: bigint;
}

/** Whoever pays for an operation's gas. */
export interface Payer {
  stub?: { paymaster: Address; paymasterData: Hex; paymasterPostOpGasLimit: bigint };
  /** Promises nothing. */
  quote(draft: Draft): Promise<FeePayment>;
  approve(
    draft: Draft,
  ): Promise<{ feePayment: FeePayment; paymaster?: Address; paymasterData?: Hex; validUntil?: number }>;
}

async function quoteEther(draft: Draft): Promise<FeePayment> {
  const maxAmount = getMaxOperationCost({ ...draft, paymasterVerificationGasLimit: 0n, paymasterPostOpGasLimit: 0n });
  return { sponsored: false, tokenAddress: zeroAddress, maxAmount };
}

const theAccount: Payer = { quote: quoteEther, approve: async (draft) => ({ feePayment: await quoteEther(draft) }) };

export async function findPayer(
  sponsor: Sponsor,
  request: PrepareRequest,
  account: WalletAccount,
  callData: Hex,
): Promise<Payer> {
  const service = request.capabilities.paymasterService;
  if (!service) return theAccount;
  const { policyId, policyIds = policyId ? [policyId] : [], webhookData, erc20 } = service;
  const { chain, address: sender, contracts, isEoa } = account;
  const sponsorship: SponsorshipRequest = {
    chain,
    entryPointVersion: contracts.entryPoint.version,
    policyIds,
    webhookData,
    erc20: erc20 && { tokenAddress: erc20.tokenAddress, maxTokenAmount: erc20.maxTokenAmount },
  };

  let stub = await sponsor.getStub(sponsorship, { sender, callData });
  // A permit names the paymaster, which the first stub tells us, and is then part of the paymaster's data.
  const permit = await readPermit(request, { account, paymaster: stub.paymaster });
  if (permit && sponsorship.erc20) {
    sponsorship.erc20.permit = permit;
    stub = await sponsor.getStub(sponsorship, { sender, callData });
  }
  const { paymaster, paymasterData, paymasterPostOpGasLimit } = stub;
  return {
    stub: { paymaster, paymasterData, paymasterPostOpGasLimit },
    quote: (draft) => sponsor.quote(sponsorship, draft),
    approve: (draft) =>
      sponsor.approve(sponsorship, draft, { delegate: isEoa ? contracts.implementation : zeroAddress }),
  };
}
