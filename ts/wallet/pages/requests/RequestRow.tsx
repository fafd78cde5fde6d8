import type { ReactNode } from "react";
import type { PaymentRequest, PaymentRequestStatus } from "../../../react/index.js";
import { AddressText, Badge, DateText, Row } from "../../ui/index.js";
import { TokenAmount } from "../automation/assets.js";
import { formatPeriod } from "../automation/periods.js";

const badges: Record<PaymentRequestStatus, ReactNode> = {
  unknown: null,
  pending: <Badge tone="info">Awaiting approval</Badge>,
  approved: <Badge tone="success">Approved</Badge>,
  rejected: <Badge>Rejected</Badge>,
  cancelled: <Badge>Cancelled</Badge>,
  // Not "Paid": whoever collects may take less than the amount, and the payer can collect too.
  completed: <Badge>Collected</Badge>,
  lapsed: <Badge>Stopped</Badge>,
  expired: <Badge>Expired</Badge>,
};

export function isLive({ status }: PaymentRequest): boolean {
  return status === "pending" || status === "approved";
}

export function Terms({ request: { token, amount, period } }: { request: PaymentRequest }) {
  return (
    <>
      <TokenAmount token={token} value={amount} /> {period ? formatPeriod(period) : "once"}
    </>
  );
}

type RequestRowProps = { request: PaymentRequest; side: "payer" | "payee"; actions: ReactNode; children?: ReactNode };

export function RequestRow({ request, side, actions, children }: RequestRowProps) {
  const { period, status, amountDue, nextDueAt, validUntil } = request;
  return (
    <Row
      icon={period ? "repeat" : "receipt"}
      title={
        <>
          <Terms request={request} /> {badges[status]}
        </>
      }
      detail={
        <>
          {side === "payer" ? "To" : "From"} <AddressText address={side === "payer" ? request.payee : request.payer} />
          {amountDue > 0n && " · due now"}
          {amountDue === 0n && nextDueAt !== undefined && <When label="next due" time={nextDueAt} />}
          {isLive(request) && validUntil !== undefined && <When label="ends" time={validUntil} />}
        </>
      }
      actions={isLive(request) && actions}
    >
      <div className="row-extra">{children}</div>
    </Row>
  );
}

function When({ label, time }: { label: string; time: number }) {
  return (
    <>
      {` · ${label} `}
      <DateText time={time} />
    </>
  );
}
