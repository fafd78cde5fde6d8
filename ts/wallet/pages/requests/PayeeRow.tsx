import {
  type PaymentRequest,
  useCancelRequest,
  useCollectRequest,
  useSetOpenCollection,
} from "../../../react/index.js";
import { Button, Choice, ErrorNotice } from "../../ui/index.js";
import { ConfirmButton } from "../automation/ConfirmButton.js";
import { KeeperNote } from "../automation/KeeperNote.js";
import { isLive, RequestRow } from "./RequestRow.js";

export function PayeeRow({ request }: { request: PaymentRequest }) {
  const { payer, id, isOpen } = request;
  const isDue = request.amountDue > 0n;
  const collect = useCollectRequest();
  const setOpen = useSetOpenCollection();
  const cancel = useCancelRequest();
  const actions = (
    <>
      {isDue && (
        <Button variant="primary" busy={collect.isPending} onClick={() => collect.mutate(request)}>
          Collect
        </Button>
      )}
      <ConfirmButton
        label="Cancel"
        title="Cancel this request?"
        confirmLabel="Cancel the request"
        mutation={cancel}
        variables={request}
      >
        <p>You will not be able to collect anything more for it.</p>
      </ConfirmButton>
    </>
  );
  return (
    <RequestRow request={request} side="payee" actions={actions}>
      {isLive(request) && (
        <Choice
          label={setOpen.isPending ? "Saving…" : "Collect automatically"}
          checked={setOpen.isPending ? setOpen.variables.isOpen : isOpen}
          onChange={() => setOpen.isPending || setOpen.mutate({ payer, id, isOpen: !isOpen })}
        />
      )}
      {isDue && isOpen && <KeeperNote kind="payment" account={payer} id={id} />}
      <ErrorNotice error={(isDue && collect.error) || setOpen.error} />
    </RequestRow>
  );
}
