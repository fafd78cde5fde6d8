import { type PaymentRequest, useApproveRequest, useCancelRequest, useRejectRequest } from "../../../react/index.js";
import { AddressText, Button, DateText, ErrorNotice, Fact, Facts, Notice } from "../../ui/index.js";
import { UnknownTokenNotice } from "../automation/assets.js";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { day } from "../automation/periods.js";
import { RequestRow, Terms } from "./RequestRow.js";

export function PayerRow({ request }: { request: PaymentRequest }) {
  const approve = useApproveRequest();
  const reject = useRejectRequest();
  const cancel = useCancelRequest();
  const answers = (
    <>
      <ConfirmButton
        label="Review"
        title={request.period ? "Approve this subscription?" : "Approve this payment?"}
        confirmLabel="Approve"
        variant="primary"
        mutation={approve}
        variables={request}
      >
        <Review request={request} />
      </ConfirmButton>
      <Button busy={reject.isPending} onClick={() => reject.mutate(request)}>
        Reject
      </Button>
    </>
  );
  const cancellation = (
    <ConfirmButton
      label="Cancel"
      title="Stop paying this?"
      confirmLabel="Stop paying"
      mutation={cancel}
      variables={request}
    >
      <p>Nothing more can be taken for it. What was already paid is not returned.</p>
    </ConfirmButton>
  );
  return (
    <RequestRow request={request} side="payer" actions={request.status === "pending" ? answers : cancellation}>
      <ErrorNotice error={reject.error} />
    </RequestRow>
  );
}

function Review({ request }: { request: PaymentRequest }) {
  const { payee, token, period, validAfter, validUntil } = request;
  return (
    <>
      <p>
        Anyone can send you a request, so check the address. Once you approve, they can take the money from your account
        without asking again.
      </p>
      <Facts>
        <Fact label="Up to">
          <Terms request={request} />
        </Fact>
        <Fact label="To">
          <AddressText address={payee} full />
        </Fact>
        <Fact label="Starting">{validAfter ? <DateText time={validAfter} /> : "Now"}</Fact>
        <Fact label="Until">{validUntil ? <DateText time={validUntil} /> : "You cancel it"}</Fact>
      </Facts>
      {period !== undefined && period < day && (
        <Notice tone="danger" title="This repeats more than once a day">
          Even a small amount could empty your account quickly.
        </Notice>
      )}
      <UnknownTokenNotice token={token} />
    </>
  );
}
