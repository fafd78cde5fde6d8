import { useState } from "react";
import { type PendingCalls, usePendingCalls } from "../../../react/index.js";
import {
  AddressText,
  Amount,
  Badge,
  Button,
  Card,
  describeError,
  ErrorNotice,
  List,
  Row,
  useSite,
} from "../../ui/index.js";
import { findAsset, toPayment } from "../assets.js";

const badges = {
  pending: <Badge tone="warning">Pending</Badge>,
  cancelling: <Badge tone="warning">Cancelling</Badge>,
  cancelled: <Badge>Cancelled</Badge>,
  failure: <Badge tone="danger">Failed</Badge>,
};

/** What was sent from this device and has not arrived. Shows nothing when there is none. */
export function PendingPayments() {
  const { pending } = usePendingCalls();
  if (pending.length === 0) return null;
  const isAnyWaiting = pending.some(({ state }) => state === "pending" || state === "cancelling");
  return (
    <Card title={isAnyWaiting ? "On its way" : "Not sent"}>
      <List>
        {pending.map((entry) => (
          <PendingRow key={entry.sent.id} entry={entry} />
        ))}
      </List>
    </Card>
  );
}

function PendingRow({ entry }: { entry: PendingCalls }) {
  const { sent, state } = entry;
  const site = useSite();
  const { speedUp, cancel, dismiss } = usePendingCalls();
  const [lastAction, setLastAction] = useState<"speedUp" | "cancel">();
  const payment = toPayment(sent.request.calls);
  const asset = payment && findAsset(site, payment.token);
  const isBusy = speedUp.isPending || cancel.isPending;

  function act(action: "speedUp" | "cancel") {
    if (isBusy) return;
    setLastAction(action);
    ({ speedUp, cancel })[action].mutate(sent);
  }
  const actions = {
    pending: (
      <>
        <Button busy={speedUp.isPending} onClick={() => act("speedUp")}>
          Speed up
        </Button>
        <Button variant="danger" busy={cancel.isPending} onClick={() => act("cancel")}>
          Cancel
        </Button>
      </>
    ),
    cancelling: null,
    cancelled: <Button onClick={() => dismiss(sent)}>Dismiss</Button>,
    failure: <Button onClick={() => dismiss(sent)}>Dismiss</Button>,
  };
  return (
    <Row
      icon={state === "pending" || state === "cancelling" ? "clock" : "close"}
      title={
        <>
          {payment && asset ? (
            <>
              <Amount value={payment.amount} asset={asset} /> to <AddressText address={payment.to} />
            </>
          ) : (
            "A change to your account"
          )}{" "}
          {badges[state]}
        </>
      }
      detail={<span role="status">{explain(entry)}</span>}
      actions={actions[state]}
    >
      {state === "pending" && <ErrorNotice error={lastAction && { speedUp, cancel }[lastAction].error} />}
    </Row>
  );
}

function explain({ state, status, replacements }: PendingCalls): string {
  if (state === "cancelling") return "It can still go through if the network takes it before the cancellation.";
  if (state === "cancelled") return "It was stopped in time.";
  if (state === "failure") {
    // The server has stopped trying, but cannot take back a signature.
    const mayStillRun = status?.statusCode === 400 && !status.final;
    const warning = mayStillRun ? " Check your activity before you send it again: it could still go through." : "";
    return describeError(status?.error) + warning;
  }
  return replacements.length > 0
    ? "Sped up with a higher fee."
    : "Waiting for the network. Speeding up or cancelling offers a higher fee.";
}
