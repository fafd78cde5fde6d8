import { toCollectRequestCall } from "../../../sdk/requests/calls.js";
import { toPaymentRequestError } from "../../../sdk/requests/errors.js";
import { requestModule } from "../../../sdk/requests/module.js";
import { toPaymentRequest } from "../../../sdk/requests/request.js";
import type { Kind } from "./kind.js";

/** A subscription or a one-time request, whose payee lets anyone collect for it. */
export const payment: Kind = {
  async read({ chain }, { account, reference }, at) {
    const view = await chain.client.readContract({
      ...requestModule,
      functionName: "getRequest",
      args: [account, BigInt(reference)],
      blockNumber: BigInt(at.number),
    });
    const request = toPaymentRequest(view, at.timestamp);
    const { status, validUntil, payee, period } = request;
    if (status !== "pending" && status !== "approved") return { status: "ended", reason: `The request is ${status}.` };
    if (!request.isOpen) return { status: "ended", reason: "The payee does not let others collect the request." };
    if (status === "pending") {
      return { status: "paused", reason: "The payer has not approved it.", endsAt: validUntil && validUntil + 1 };
    }
    const { dueAt } = view.request;
    if (request.amountDue === 0n) return { status: "scheduled", dueAt };
    return { status: "due", dueAt, period, payee, prepare: async () => toCollectRequestCall(request) };
  },
  explain: toPaymentRequestError,
};
