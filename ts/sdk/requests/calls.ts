import { type Address, type EncodeFunctionDataParameters, encodeFunctionData, zeroAddress } from "viem";
import type { ContractCall } from "../account/calls.js";
import { assertAddress, assertAmount, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { type PaymentRequestReference, requestModule, toReferenceArgs } from "./module.js";
import {
  type OneTimePaymentTerms,
  parseOneTimeTerms,
  parseRecurringTerms,
  type RecurringPaymentTerms,
} from "./terms.js";

const { abi } = requestModule;

type Grant = {
  payee: Address;
  /** Pass false to file the request now and approve it later. */
  isApproved?: boolean | undefined;
};

/** For the payee: asks `payer` for one payment. `getCreatedRequests` finds its id in the receipt. */
export function toNewRequestCall({ payer, ...terms }: OneTimePaymentTerms & { payer: Address }): ContractCall {
  assertNonZeroAddress("payer", payer);
  const { validUntil, validAfter, amount, token } = parseOneTimeTerms(terms);
  return toCall({ abi, functionName: "newRequest", args: [validUntil, validAfter, amount, payer, token] });
}

/** For the payee: asks `payer` for a subscription, whose first period starts when it is approved. */
export function toNewRecurringRequestCall({
  payer,
  ...terms
}: Omit<RecurringPaymentTerms, "validAfter"> & { payer: Address }): ContractCall {
  assertNonZeroAddress("payer", payer);
  const { amount, period, validAfter, validUntil, token } = parseRecurringTerms(terms);
  if (validAfter !== 0) throw new InvalidArgumentError("validAfter", "is for the payer to set, in a direct grant.");
  return toCall({ abi, functionName: "newRecurringRequest", args: [amount, period, validUntil, payer, token] });
}

/** For the payer: grants one payment, unasked. */
export function toSetRequestSessionCall({
  payee,
  isApproved = true,
  ...terms
}: OneTimePaymentTerms & Grant): ContractCall {
  assertNonZeroAddress("payee", payee);
  const { validUntil, validAfter, amount, token } = parseOneTimeTerms(terms);
  const data = { isApproved, validUntil, validAfter, maxAmount: amount, receiver: payee, tokenAddr: token };
  return toCall({ abi, functionName: "setRequestSession", args: [data] });
}

/** For the payer: grants a subscription, unasked. */
export function toSetRecurringRequestSessionCall({
  payee,
  isApproved = true,
  ...terms
}: RecurringPaymentTerms & Grant): ContractCall {
  assertNonZeroAddress("payee", payee);
  const { amount, period, validAfter, validUntil, token } = parseRecurringTerms(terms);
  const data = {
    isApproved,
    allowedAmount: amount,
    timePeriod: period,
    timeLimit: validUntil,
    nextInterval: validAfter,
    receiver: payee,
    tokenAddr: token,
  };
  return toCall({ abi, functionName: "setRecurringRequestSession", args: [data] });
}

/** For the payer, once it has the module as an executor. */
export function toApproveRequestCall({ id }: { id: bigint }): ContractCall {
  assertUint("id", id, 256);
  return toCall({ abi, functionName: "approveRequest", args: [id] });
}

/** For the payer, once it has the module as an executor. */
export function toApproveRecurringRequestCall({ id }: { id: bigint }): ContractCall {
  assertUint("id", id, 256);
  return toCall({ abi, functionName: "approveRecurringRequest", args: [id] });
}

/** For the payer: turns down a pending request of either kind. */
export function toRejectRequestCall({ id }: { id: bigint }): ContractCall {
  assertUint("id", id, 256);
  return toCall({ abi, functionName: "rejectRequest", args: [id] });
}

/** For the payer or the payee: ends a request of either kind. */
export function toCancelRequestCall(request: PaymentRequestReference): ContractCall {
  return toCall({ abi, functionName: "cancelRequest", args: toReferenceArgs(request) });
}

/** For the payer: ends all that it has approved. */
export function toCancelAllRequestsCall(): ContractCall {
  return toCall({ abi, functionName: "cancelAllRequests" });
}

/** For the payee, or for anyone after `toSetOpenCollectionCall`: collects a one-time request. */
export function toExecRequestCall(request: PaymentRequestReference & { amount: bigint }): ContractCall {
  assertAmount("amount", request.amount, 256);
  return toCall({ abi, functionName: "execRequest", args: [...toReferenceArgs(request), request.amount] });
}

/** For the payee, or for anyone after `toSetOpenCollectionCall`: collects the present period of a subscription. */
export function toExecRecurringRequestCall(request: PaymentRequestReference & { amount: bigint }): ContractCall {
  assertAmount("amount", request.amount, 256);
  return toCall({ abi, functionName: "execRecurringRequest", args: [...toReferenceArgs(request), request.amount] });
}

/** Collects a `PaymentRequest` of either kind. To take less than its amount, pass `{ ...request, amount }`. */
export function toCollectRequestCall(
  request: PaymentRequestReference & { amount: bigint; period: number | undefined },
): ContractCall {
  return request.period ? toExecRecurringRequestCall(request) : toExecRequestCall(request);
}

/** For the payee: lets anyone, such as a keeper, collect the full amount for it. */
export function toSetOpenCollectionCall(request: PaymentRequestReference & { isOpen: boolean }): ContractCall {
  if (typeof request.isOpen !== "boolean") throw new InvalidArgumentError("isOpen", "must be true or false.");
  return toCall({ abi, functionName: "setOpenCollection", args: [...toReferenceArgs(request), request.isOpen] });
}

/** For the payer: says what the payee's user operations may cost it. Both settings replace the earlier ones. */
export function toSetRequestGasTermsCall(terms: {
  id: bigint;
  /** In wei, for all operations together. Defaults to none. */
  allowance?: bigint | undefined;
  /** A paymaster that never charges the sender. */
  sponsor?: Address | undefined;
}): ContractCall {
  const { id, allowance = 0n, sponsor = zeroAddress } = terms;
  assertUint("id", id, 256);
  assertUint("allowance", allowance, 128);
  assertAddress("sponsor", sponsor);
  return toCall({ abi, functionName: "setGasTerms", args: [id, allowance, sponsor] });
}

/** For anyone: sends `value` to the payer, to pay for the payee's user operations. Nothing is refunded. */
export function toPrepayRequestGasCall(request: PaymentRequestReference & { value: bigint }): ContractCall {
  assertUint("value", request.value, 128);
  return { ...toCall({ abi, functionName: "prepayGas", args: toReferenceArgs(request) }), value: request.value };
}

function toCall(parameters: EncodeFunctionDataParameters<typeof abi>): ContractCall {
  return { to: requestModule.address, data: encodeFunctionData(parameters) };
}
