import {
  getRequestsByPayee,
  getRequestsByPayer,
  listStandingPayments,
  type PaymentRequestPage,
} from "../../sdk/requests/reads.js";
import { useChainQuery } from "../core/useChainQuery.js";

export type UsePaymentRequestsParameters = {
  /** The open account's side: `payer` lists what it is asked to pay, and `payee` what is owed to it. */
  role: "payer" | "payee";
  /** How many of the newest to read. Defaults to 50. */
  limit?: number | undefined;
};

type ReadPage = (paging: { offset: number; limit: number }) => Promise<PaymentRequestPage>;

const pageSize = 100;

/** Newest first. Anyone can add to either list, so a payer's also has every live approval, however old. */
export function usePaymentRequests({ role, limit = 50 }: UsePaymentRequestsParameters) {
  return useChainQuery(["paymentRequests", role, limit], async ({ client, account }): Promise<PaymentRequestPage> => {
    if (role === "payee") return readNewest((page) => getRequestsByPayee(client, { payee: account, ...page }), limit);
    const { requests, total } = await readNewest(
      (page) => getRequestsByPayer(client, { payer: account, ...page }),
      limit,
    );
    const standing = requests.length < total ? await listStandingPayments(client, { account }) : [];
    const older = standing.filter(({ id }) => !requests.some((request) => request.id === id));
    return { requests: [...requests, ...older], total };
  });
}

async function readNewest(readPage: ReadPage, limit: number): Promise<PaymentRequestPage> {
  // For most accounts the first page is the whole list.
  const { requests: first, total } = await readPage({ offset: 0, limit: Math.min(limit, pageSize) });
  if (first.length === total) return { requests: first.reverse(), total };
  const requests = [];
  for (let offset = Math.max(total - limit, 0); offset < total; offset += pageSize) {
    requests.push(...(await readPage({ offset, limit: Math.min(pageSize, total - offset) })).requests);
  }
  return { requests: requests.reverse(), total };
}
