import { type Address, type Client, isAddressEqual, type Log, parseEventLogs } from "viem";
import { getBlockNumber, readContract } from "viem/actions";
import { getTime } from "../account/getTime.js";
import { assertDeployed, assertNonZeroAddress, assertWholeNumber } from "../errors/assertions.js";
import { toError } from "./errors.js";
import { type PaymentRequestReference, requestModule, toReferenceArgs } from "./module.js";
import { type PaymentRequest, toPaymentRequest } from "./request.js";
import {
  type OneTimePaymentTerms,
  parseOneTimeTerms,
  parseRecurringTerms,
  type RecurringPaymentTerms,
} from "./terms.js";

const pageSize = 100;

type Paging = {
  /** Defaults to 0. */
  offset?: number | undefined;
  /** Defaults to 100. */
  limit?: number | undefined;
};

export type PaymentRequestPage = { requests: PaymentRequest[]; total: number };

type List = "getRequestsByPayer" | "getRequestsByPayee" | "getApprovedRequests";
type Moment = { blockNumber: bigint; now: number };

/** Reads one request, with what is due now and when the next payment is. Throws if there is none. */
export async function getPaymentRequest(client: Client, reference: PaymentRequestReference): Promise<PaymentRequest> {
  const args = toReferenceArgs(reference);
  const { blockNumber, now } = await getMoment(client);
  const view = await readContract(client, { ...requestModule, functionName: "getRequest", args, blockNumber });
  const request = toPaymentRequest(view, now);
  if (request.status === "unknown") throw toError("UnknownRequest", args);
  return request;
}

/** A page of all requests made of a payer, oldest first. Anyone can file one, so treat pending ones as unsolicited. */
export async function getRequestsByPayer(
  client: Client,
  { payer, ...paging }: Paging & { payer: Address },
): Promise<PaymentRequestPage> {
  assertNonZeroAddress("payer", payer);
  return readPage(client, "getRequestsByPayer", payer, { ...paging, ...(await getMoment(client)) });
}

/** A page of all requests in favour of a payee, oldest first. */
export async function getRequestsByPayee(
  client: Client,
  { payee, ...paging }: Paging & { payee: Address },
): Promise<PaymentRequestPage> {
  assertNonZeroAddress("payee", payee);
  return readPage(client, "getRequestsByPayee", payee, { ...paging, ...(await getMoment(client)) });
}

/** All that an account has approved and can still be charged for. It uses views alone, and strangers cannot slow it. */
export async function listStandingPayments(
  client: Client,
  { account }: { account: Address },
): Promise<PaymentRequest[]> {
  assertNonZeroAddress("account", account);
  const moment = await getMoment(client);
  const standing: PaymentRequest[] = [];
  for (let offset = 0; ; offset += pageSize) {
    const { requests, total } = await readPage(client, "getApprovedRequests", account, { offset, ...moment });
    standing.push(...requests.filter(({ status }) => status === "approved"));
    if (offset + pageSize >= total) return standing;
  }
}

/** The requests that a transaction's or an operation's logs show being made. */
export function getCreatedRequests({ logs }: { logs: readonly Log[] }): PaymentRequestReference[] {
  const ours = logs.filter(({ address }) => isAddressEqual(address, requestModule.address));
  const events = parseEventLogs({ abi: requestModule.abi, eventName: "RequestCreated", logs: ours });
  return events.map(({ args: { payer, id } }) => ({ payer, id }));
}

/** The id that a request gets if it is the next that `author` files, so that a later call in the batch can name it. */
export async function getNextRequestId(
  client: Client,
  parameters: (OneTimePaymentTerms | RecurringPaymentTerms) & { author: Address; payer: Address; payee: Address },
): Promise<bigint> {
  const { author, payer, payee } = parameters;
  for (const [name, address] of Object.entries({ author, payer, payee })) assertNonZeroAddress(name, address);
  const terms =
    "period" in parameters && parameters.period !== undefined
      ? parseRecurringTerms(parameters)
      : parseOneTimeTerms(parameters as OneTimePaymentTerms);
  await assertDeployed(client, "RequestModule", requestModule.address);
  const args = [author, payer, { ...terms, payee }] as const;
  return readContract(client, { ...requestModule, functionName: "nextRequestId", args });
}

async function getMoment(client: Client): Promise<Moment> {
  const [blockNumber, { now }] = await Promise.all([
    getBlockNumber(client, { cacheTime: 0 }),
    getTime(client),
    assertDeployed(client, "RequestModule", requestModule.address),
  ]);
  return { blockNumber, now };
}

async function readPage(
  client: Client,
  functionName: List,
  party: Address,
  { offset = 0, limit = pageSize, blockNumber, now }: Paging & Moment,
): Promise<PaymentRequestPage> {
  assertWholeNumber("offset", offset, 48);
  assertWholeNumber("limit", limit, 48);
  const args = [party, BigInt(offset), BigInt(limit)] as const;
  const [page, total] = await readContract(client, { ...requestModule, functionName, args, blockNumber });
  return { requests: page.map((view) => toPaymentRequest(view, now)), total: Number(total) };
}
