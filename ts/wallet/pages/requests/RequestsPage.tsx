import { type ComponentType, type ReactNode, useState } from "react";
import { type PaymentRequest, usePaymentRequests } from "../../../react/index.js";
import { Button, Card, Empty, LinkButton, List, Page, QueryView, useRoute } from "../../ui/index.js";
import "../automation/automation.css";
import { NewRequest } from "./NewRequest.js";
import { PayeeRow } from "./PayeeRow.js";
import { PayerRow } from "./PayerRow.js";
import { isLive } from "./RequestRow.js";

const pageLength = 50;

export default function RequestsPage() {
  if (useRoute().params.has("new")) return <NewRequest />;
  return (
    <Page
      title="Payment requests"
      intro="Ask to be paid, once or regularly. No money moves until the payer approves."
      actions={
        <LinkButton href="#/requests?new" variant="primary" icon="plus">
          Request a payment
        </LinkButton>
      }
    >
      <Requests side="payer" title="For you to pay" Row={PayerRow}>
        Nobody has asked you to pay.
      </Requests>
      <Requests side="payee" title="For you to collect" Row={PayeeRow}>
        You have not asked anyone to pay.
      </Requests>
    </Page>
  );
}

type RequestsProps = {
  side: "payer" | "payee";
  title: string;
  Row: ComponentType<{ request: PaymentRequest }>;
  /** The empty state. */
  children: ReactNode;
};

function Requests({ side, title, Row, children }: RequestsProps) {
  const [limit, setLimit] = useState(pageLength);
  // Approvals come first, so that strangers' requests cannot bury what can take money.
  const rank = (request: PaymentRequest) => (request.status === "approved" ? 0 : isLive(request) ? 1 : 2);
  return (
    <Card title={title}>
      <QueryView query={usePaymentRequests({ role: side, limit })}>
        {({ requests, total }) => {
          if (total === 0) return <Empty icon="receipt">{children}</Empty>;
          return (
            <>
              <List>
                {[...requests]
                  .sort((one, other) => rank(one) - rank(other))
                  .map((request) => (
                    <Row key={`${request.payer}:${request.id}`} request={request} />
                  ))}
              </List>
              {total > requests.length && <Button onClick={() => setLimit(limit + pageLength)}>Show older</Button>}
            </>
          );
        }}
      </QueryView>
    </Card>
  );
}
