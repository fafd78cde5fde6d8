import { type Address, isAddressEqual } from "viem";
import { getTime } from "../../sdk/account/getTime.js";
import { assertCount } from "../../sdk/errors/assertions.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import {
  toApproveRecurringRequestCall,
  toApproveRequestCall,
  toCancelRequestCall,
  toCollectRequestCall,
  toNewRecurringRequestCall,
  toNewRequestCall,
  toRejectRequestCall,
  toSetOpenCollectionCall,
} from "../../sdk/requests/calls.js";
import { checkPaymentRequestCall } from "../../sdk/requests/errors.js";
import { type PaymentRequestReference, requestModule } from "../../sdk/requests/module.js";
import { getNextRequestId } from "../../sdk/requests/reads.js";
import type { PaymentRequest } from "../../sdk/requests/request.js";
import { noEnd } from "../../sdk/requests/terms.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { withExecutor } from "../extensions/withExecutor.js";

export type RequestPaymentVariables = {
  payer: Address;
  /** Leave it out for the native coin. */
  token?: Address | undefined;
  amount: bigint;
  /** In seconds. It makes the request a subscription. */
  period?: number | undefined;
  /** How long from now the request lasts, by the chain's clock. Without it, until it is cancelled. */
  durationSec?: number | undefined;
  /** Lets anyone, such as the keeper, collect for the payee. */
  isOpen?: boolean | undefined;
};

/** Asks `payer` for a payment or a subscription, in favour of the open account. */
export function useRequestPayment() {
  return useCallsMutation(async (variables: RequestPaymentVariables, { client, account }) => {
    const { payer, token, amount, period, durationSec, isOpen } = variables;
    if (durationSec !== undefined) assertCount("durationSec", durationSec, 32);
    const validUntil = durationSec === undefined ? noEnd : (await getTime(client)).now + durationSec;
    const terms = { payer, token, amount, validUntil, ...(period !== undefined && { period }) };
    const ask = period === undefined ? toNewRequestCall(terms) : toNewRecurringRequestCall({ ...terms, period });
    if (isAddressEqual(payer, account)) throw new InvalidArgumentError("payer", "must not be the open account.");
    await checkPaymentRequestCall(client, { ...ask, from: account });
    if (!isOpen) return [ask];
    const id = await getNextRequestId(client, { ...terms, author: account, payee: account });
    return [ask, toSetOpenCollectionCall({ payer, id, isOpen })];
  });
}

/** For the payer. It installs the module first if the account lacks it. */
export function useApproveRequest() {
  return useCallsMutation((request: Pick<PaymentRequest, "id" | "period">, { client, account }) => {
    const call = request.period ? toApproveRecurringRequestCall(request) : toApproveRequestCall(request);
    return withExecutor(client, { account, module: requestModule.address, call });
  });
}

/** For the payer: turns down a pending request. */
export function useRejectRequest() {
  return useCallsMutation((request: Pick<PaymentRequest, "id">) => [toRejectRequestCall(request)]);
}

/** For either side: ends a request. */
export function useCancelRequest() {
  return useCallsMutation((request: PaymentRequestReference) => [toCancelRequestCall(request)]);
}

/** For the payee: collects `amount`. If that would fail, it throws a `PaymentRequestError` and sends nothing. */
export function useCollectRequest() {
  return useCallsMutation(
    async (request: Pick<PaymentRequest, "payer" | "id" | "amount" | "period">, { client, account }) => {
      const call = toCollectRequestCall(request);
      await checkPaymentRequestCall(client, { ...call, from: account });
      return [call];
    },
  );
}

/** For the payee: lets the keeper collect, or stops it. */
export function useSetOpenCollection() {
  return useCallsMutation((request: PaymentRequestReference & { isOpen: boolean }) => [
    toSetOpenCollectionCall(request),
  ]);
}
